//! A* over states with their exact values. Where a label can make a path better, it has to see all states before it proves anything.

use super::cuts::Cuts;
use super::estimate::Estimate;
use super::tallies::Tallies;
use crate::analysis::{Combine, RelaxedGraph, UNREACHED};
use crate::encode::Model;
use crate::engines::prove::lower_bound::method::{Meter, Method};
use crate::engines::states::{Registry, Successors};
use crate::engines::{Problem, Progress};
use crate::run::Result;
use crate::task::{Bound, Cost, FactorId, Label, Packing, State, Task};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The relaxation is asked about so many states, and about so many more for each dead end that it has found.
const FIRST_TESTS: usize = 200;
const TESTS_PER_DEAD_END: usize = 8;

pub(in crate::engines::prove::lower_bound) struct NumericSearch<'a> {
    task: &'a Task,
    successors: Successors<'a>,
    packing: Packing,
    /// The bits of a packed state that are no tally's.
    key_mask: Vec<u64>,
    estimate: Estimate<'a>,
    /// They take far longer, so a node is given them only when its turn comes.
    cuts: Option<Cuts<'a>>,
    graph: RelaxedGraph<'a>,
    tests_left: usize,
    prices: Prices,
    states: Registry,
    /// For each node its parent, the label from there and its state. A better way to a state is a new node, and leaves the old
    /// one's children their path.
    nodes: Vec<(u32, Label, u32)>,
    /// For each state, the cost of the best way and its node.
    best: Vec<(Cost, u32)>,
    open: BinaryHeap<Reverse<Waiting>>,
    bound: Bound,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// Of a plan through it, at least; and of its rest.
    total: Cost,
    estimate: Cost,
    node: Reverse<u32>,
    has_cuts: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engines::prove::lower_bound) enum Guide {
    /// It only looks for a plan.
    WithoutCosts,
    Goals,
    Cuts,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Prices {
    /// Each label counts as 1.
    Ignored,
    OfLabels,
    OfLastState {
        only_worsen: bool,
    },
}

impl<'a> NumericSearch<'a> {
    /// Nothing if the task is too large to try.
    pub fn new(Problem { task, analyses, .. }: Problem<'a>, guide: Guide, meter: &mut Meter) -> Result<Option<Self>> {
        let Some(rates) = analyses.rates(task).filter(|_| Successors::fit(task)) else { return Ok(None) };
        meter.spend(20 * task.part_count())?;
        let counts_costs = guide != Guide::WithoutCosts;
        let metric = task.metric().of_last_state().filter(|_| counts_costs);
        let (Tallies { is_tally, only_worsen }, packing) =
            (Tallies::new(task, &rates.numbers, metric), Packing::new(task));
        let mut key_mask = vec![u64::MAX; packing.words];
        let tallies = (0..is_tally.len()).filter(|&variable| is_tally[variable]);
        for word in tallies.flat_map(|variable| rates.numbers.words_of(variable, task.state_length())) {
            packing.set(&mut key_mask, FactorId::new(word), State(0));
        }
        let mut search = Self {
            task,
            successors: Successors::new(task),
            states: Registry::new(packing.words, is_tally.contains(&true)),
            packing,
            key_mask,
            estimate: Estimate::new(task, rates),
            cuts: (guide == Guide::Cuts && metric.is_none()).then(|| Cuts::new(task, rates)),
            graph: RelaxedGraph::new(analyses.plain_view(task)),
            tests_left: FIRST_TESTS,
            prices: match metric {
                Some(_) => Prices::OfLastState { only_worsen },
                None if counts_costs => Prices::OfLabels,
                None => Prices::Ignored,
            },
            nodes: Vec::new(),
            best: Vec::new(),
            open: BinaryHeap::new(),
            bound: Bound::ZERO,
        };
        let start = task.initial_state();
        let cost = metric.and_then(|_| task.cost_of_ending_in(&start)).unwrap_or_default();
        search.arrive(&start, &search.packing.pack(&start), cost, (0, Label::default()), Bound::Infinite);
        Ok(Some(search))
    }

    /// Whether every plan through a node costs at least what the open list has for it.
    fn is_ordered(&self) -> bool {
        matches!(self.prices, Prices::OfLabels | Prices::OfLastState { only_worsen: true })
    }

    fn arrive(&mut self, state: &[State], packed: &[u64], cost: Cost, (parent, label): (u32, Label), ceiling: Bound) {
        let Some(estimate) = self.estimate.from(state) else { return };
        // No plan costs less than the bound, which the parent's cuts may have raised.
        let inherited = self.bound.finite().filter(|_| self.cuts.is_some()).map_or(0, |own| own.saturating_sub(cost.0));
        let estimate = estimate.max(Cost(inherited));
        let total = if matches!(self.prices, Prices::OfLastState { .. }) { cost } else { cost + estimate };
        if self.is_ordered() && !ceiling.is_above(total) {
            return;
        }
        let key = Vec::from_iter(packed.iter().zip(&self.key_mask).map(|(word, mask)| word & mask));
        let known = self.states.find(&key);
        if known.is_some_and(|known| self.prices == Prices::Ignored || self.best[known as usize].0 <= cost) {
            return;
        }
        let (number, node) = (known.unwrap_or_else(|| self.states.add(Some(&key))), self.nodes.len() as u32);
        self.states.set_way(number, packed, 0, label);
        self.nodes.push((parent, label, number));
        self.best.resize(self.states.len(), (cost, node));
        self.best[number as usize] = (cost, node);
        self.open.push(Reverse(Waiting { total, estimate, node: Reverse(node), has_cuts: false }));
    }

    fn is_a_dead_end(&mut self, state: &[State], meter: &mut Meter) -> Result<bool> {
        let Some(tests_left) = self.tests_left.checked_sub(1) else { return Ok(false) };
        let distances = self.graph.explore(&self.graph.view_of(&state[..self.task.factor_count()]), Combine::Max);
        let is_dead =
            self.task.factors_with_goal().into_iter().any(|goal| distances.goal_distance(self.task, goal) == UNREACHED);
        self.tests_left = tests_left + if is_dead { TESTS_PER_DEAD_END } else { 0 };
        meter.spend(distances.work).map(|()| is_dead)
    }

    fn expand(&mut self, node: u32, state: &mut [State], ceiling: Bound, meter: &mut Meter) -> Result<()> {
        let (number, mut edges, mut changes) = (self.nodes[node as usize].2, Vec::new(), Vec::new());
        let (packed, (cost, _)) = (self.states.state(number).to_vec(), self.best[number as usize]);
        let tests = self.successors.visit(state, &mut |label, own| {
            changes.extend_from_slice(own);
            edges.push((label, changes.len() - own.len()..changes.len()));
            true
        });
        meter.spend(
            30 + state.len()
                + self.task.logic().size()
                + tests / 3
                + edges.len() * (30 + packed.len() + self.estimate.size()),
        )?;
        let mut next = Vec::new();
        for (label, range) in edges {
            let own = &mut changes[range];
            next.clear();
            self.packing.push_successor(&mut next, &packed, own);
            own.iter_mut().for_each(|(position, new)| std::mem::swap(new, &mut state[position.index()]));
            let cost = match self.prices {
                Prices::Ignored => cost + Cost(1),
                Prices::OfLabels => cost + self.task.label_cost(label).into(),
                Prices::OfLastState { .. } => self.task.cost_of_ending_in(state).expect("it has such a metric"),
            };
            self.arrive(state, &next, cost, (node, label), ceiling);
            own.iter().for_each(|&(position, old)| state[position.index()] = old);
        }
        Ok(())
    }

    fn path_to(&self, node: u32) -> Vec<Label> {
        let way = std::iter::successors(Some(node), |&own| Some(self.nodes[own as usize].0)).take_while(|&own| own > 0);
        let mut labels = Vec::from_iter(way.map(|own| self.nodes[own as usize].1));
        labels.reverse();
        labels
    }
}

impl Method for NumericSearch<'_> {
    fn advance(&mut self, ceiling: Bound, meter: &mut Meter) -> Result<Progress> {
        if let Err(overflow) = self.successors.check_complete() {
            meter.monitor.log(format!("Nothing more can be proved: {overflow}."));
            return Ok(Progress::GaveUp);
        }
        let is_ordered = self.is_ordered();
        let Some(Reverse(waiting @ Waiting { total, node: Reverse(node), .. })) =
            self.open.pop().filter(|own| !is_ordered || ceiling.is_above(own.0.total))
        else {
            self.bound = self.bound.max(ceiling);
            return Ok(Progress::GaveUp);
        };
        self.bound = self.bound.max(if is_ordered { Bound::At(total) } else { Bound::ZERO });
        let number = self.nodes[node as usize].2;
        let (cost, best_node) = self.best[number as usize];
        meter.spend(15)?;
        if best_node != node {
            return Ok(Progress::Running);
        }
        let mut state = vec![State(0); self.task.state_length()];
        self.packing.unpack(self.task, self.states.state(number), &mut state);
        if let Some(cuts) = self.cuts.as_mut().filter(|_| !waiting.has_cuts) {
            let rest = cuts.from(&state);
            meter.spend(std::mem::take(&mut cuts.work))?;
            if rest.is_none_or(|rest| cost + rest > total) {
                let later = rest.map(|rest| Waiting { total: cost + rest, estimate: rest, has_cuts: true, ..waiting });
                self.open.extend(later.map(Reverse));
                return Ok(Progress::Running);
            }
        }
        let is_a_plan = self.task.is_goal_state(&state) && ceiling.is_above(cost);
        if (!is_a_plan || !is_ordered) && !self.is_a_dead_end(&state, meter)? {
            self.expand(node, &mut state, ceiling, meter)?;
        }
        Ok(if is_a_plan { Progress::Found(Model::without_formula(self.path_to(node))) } else { Progress::Running })
    }

    fn bound(&self) -> Bound {
        self.bound
    }

    fn bytes(&self) -> u64 {
        self.states.bytes() + 64 * self.nodes.len() as u64
    }
}
