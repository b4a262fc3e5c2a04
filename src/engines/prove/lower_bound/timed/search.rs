//! A* over states with their zones. The zones may admit too much, so the first goal ends what can be proved.

use super::estimate::Estimate;
use super::zone::{Fine, Zone, fine, in_ticks};
use crate::encode::Model;
use crate::engines::prove::lower_bound::method::{Meter, Method};
use crate::engines::prove::lower_bound::numeric::Tallies;
use crate::engines::states::Successors;
use crate::engines::{Problem, Progress};
use crate::run::Result;
use crate::task::timing::{Event, Span};
use crate::task::{Bound, Cost, Label, State, Task, Timing, state_after};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engines::prove::lower_bound) enum Aim {
    /// However small its gaps are.
    AnyPlan,
    /// Of those that keep `epsilon`.
    BestPlan,
}

struct Node {
    parent: usize,
    label: Label,
    state: Vec<State>,
    /// Nothing once another node includes it.
    zone: Option<Zone>,
    prices: u64,
    /// Of the part of the metric that is not about time.
    untimed_cost: Cost,
    literal_count: usize,
}

pub(in crate::engines::prove::lower_bound) struct TimedSearch<'a> {
    task: &'a Task,
    timing: &'a Timing,
    aim: Aim,
    gap: Fine,
    successors: Successors<'a>,
    estimate: Estimate<'a>,
    /// The positions in a state that only keep count for the metric.
    tallies: Vec<usize>,
    /// Whether every plan through a node costs at least what the open list has for it.
    is_ordered: bool,
    nodes: Vec<Node>,
    by_state: FxHashMap<Vec<State>, Vec<usize>>,
    open: BinaryHeap<(Reverse<Cost>, Fine, usize)>,
    bound: Bound,
    /// No more can be proved: a node of this cost was a goal, or may lead to schedules that the zones lack.
    most_provable: Bound,
    cells: usize,
}

impl<'a> TimedSearch<'a> {
    /// Nothing if the task is too large to try, or has whole actions.
    pub fn new(Problem { task, analyses, .. }: Problem<'a>, aim: Aim, meter: &mut Meter) -> Result<Option<Self>> {
        let is_split = |timing: &&Timing| timing.labels.iter().all(|own| own.event != Event::Whole);
        let Some(timing) = task.timing().filter(is_split).filter(|_| Successors::fit(task)) else { return Ok(None) };
        meter.spend(20 * task.part_count())?;
        let (mut tallies, mut only_worsen) = (Vec::new(), true);
        if let Some(numbers) = task.numbers() {
            let mut own = Tallies::new(task, numbers, timing.final_metric().filter(|_| aim == Aim::BestPlan));
            let in_durations = Vec::from_iter(timing.varying.iter().flat_map(|bounds| bounds.variables()));
            // What a duration reads may come from any other variable.
            own.is_tally.iter_mut().for_each(|is_tally| *is_tally &= in_durations.is_empty());
            let variables = (0..own.is_tally.len()).filter(|&variable| own.is_tally[variable]);
            (tallies, only_worsen) =
                (variables.flat_map(|own| numbers.words_of(own, task.state_length())).collect(), own.only_worsen);
        }
        let mut search = Self {
            task,
            timing,
            aim,
            gap: if aim == Aim::BestPlan { fine(timing.gap()) } else { 1 },
            successors: Successors::new(task),
            estimate: Estimate::new(task, analyses.plain_view(task), timing),
            tallies,
            is_ordered: aim == Aim::BestPlan && only_worsen,
            nodes: Vec::new(),
            by_state: FxHashMap::default(),
            open: BinaryHeap::new(),
            bound: Bound::ZERO,
            most_provable: Bound::Infinite,
            cells: 0,
        };
        let (state, zone, (parent, label, prices, untimed_cost, literal_count)) =
            (task.initial_state(), Some(Zone::at_the_start()), Default::default());
        search.arrive(
            Node { parent, label, state, zone, prices, untimed_cost, literal_count },
            Bound::Infinite,
            meter,
        )?;
        Ok(Some(search))
    }

    fn arrive(&mut self, mut node: Node, ceiling: Bound, meter: &mut Meter) -> Result<()> {
        let (&Self { task, timing, aim, .. }, Some(zone)) = (&*self, &node.zone) else { return Ok(()) };
        let cost_with = |makespan| {
            if aim == Aim::BestPlan {
                timing.cost(makespan, node.prices, task.numbers(), &node.state)
            } else {
                Cost(makespan as u64)
            }
        };
        let (untimed_cost, mut key) = (cost_with(0), node.state.clone());
        self.tallies.iter().for_each(|&position| key[position] = State(0));
        let rivals = self.by_state.get(&key).map_or(&[][..], Vec::as_slice);
        meter.spend(60 + 2 * zone.size() + key.len() + 4 * rivals.len())?;
        let is_as_good = |rival: &Node| {
            rival.untimed_cost <= untimed_cost && rival.zone.as_ref().is_some_and(|own| own.includes(zone))
        };
        if rivals.iter().any(|&rival| is_as_good(&self.nodes[rival])) {
            return Ok(());
        }
        let makespan = self.estimate.makespan(&node.state[..task.factor_count()], zone);
        meter.spend(std::mem::take(&mut self.estimate.work))?;
        let Some(total) =
            makespan.map(in_ticks).map(cost_with).filter(|&total| !self.is_ordered || ceiling.is_above(total))
        else {
            return Ok(());
        };
        let rivals = self.by_state.entry(key).or_default();
        rivals.retain(|&rival| {
            let rival = &mut self.nodes[rival];
            rival.zone.take_if(|own| untimed_cost <= rival.untimed_cost && zone.includes(own)).is_none()
        });
        rivals.push(self.nodes.len());
        self.open.push((Reverse(total), zone.now(), self.nodes.len()));
        self.cells += zone.size();
        node.untimed_cost = untimed_cost;
        self.nodes.push(node);
        Ok(())
    }

    /// `total` is the node's place in the open list.
    fn expand(&mut self, parent: usize, zone: &Zone, total: Cost, ceiling: Bound, meter: &mut Meter) -> Result<()> {
        let (Self { task, timing, gap, .. }, Node { state, prices, literal_count, .. }) = (&*self, &self.nodes[parent]);
        let (mut children, mut is_complete) = (Vec::new(), true);
        let due =
            timing.deadlines.iter().filter(|(goal, _)| !task.holds_goals(&[*goal], state)).map(|&(_, time)| time).min();
        let tests = self.successors.visit(state, &mut |label, changes| {
            let (timed, exact) = (timing.label(label), timing.span(label, task.numbers(), state));
            let span = if timed.event.is_a_start() { exact.stretched(timing.gap()) } else { exact };
            let span = if self.aim == Aim::BestPlan { span } else { Span { least: exact.least, ..span } };
            let literal_count = literal_count + usize::from(timed.event == Event::Literals);
            let deadline = timing.literals.get(literal_count).map(|&next| timing.label(next).span.most);
            let zone = zone.after(timed, span, deadline.into_iter().chain(due).min(), *gap, timing);
            // Copies with other durations need not end in the order of their starts.
            is_complete &= !(zone.is_some() && timed.event == Event::FurtherStart && timed.varying.is_some());
            let mut state = state_after(state, changes);
            task.logic().evaluate(&mut state);
            children.push(Node {
                parent,
                label,
                state,
                zone,
                prices: prices + u64::from(timed.price),
                untimed_cost: Cost(0),
                literal_count,
            });
            true
        });
        meter.spend(tests / 3 + children.len() * (zone.size() + task.logic().size()))?;
        if !is_complete {
            self.most_provable = self.most_provable.min(if self.is_ordered { Bound::At(total) } else { Bound::ZERO });
        }
        children.into_iter().try_for_each(|child| self.arrive(child, ceiling, meter))
    }

    fn path_to(&self, node: usize) -> Vec<Label> {
        let way = std::iter::successors(Some(node), |&own| Some(self.nodes[own].parent)).take_while(|&own| own > 0);
        Vec::from_iter(way.map(|own| self.nodes[own].label)).into_iter().rev().collect()
    }
}

impl Method for TimedSearch<'_> {
    fn advance(&mut self, ceiling: Bound, meter: &mut Meter) -> Result<Progress> {
        if self.successors.check_complete().is_err() {
            return Ok(Progress::GaveUp);
        }
        let is_ordered = self.is_ordered;
        let Some((Reverse(total), _, node)) = self.open.pop().filter(|own| !is_ordered || ceiling.is_above(own.0.0))
        else {
            // Without any plan that keeps epsilon, there may still be one with smaller gaps.
            if self.aim == Aim::AnyPlan || ceiling.is_finite() {
                self.bound = self.bound.max(ceiling);
            }
            return Ok(Progress::GaveUp);
        };
        self.bound = self.bound.max(if is_ordered { Bound::At(total) } else { Bound::ZERO });
        meter.spend(15)?;
        let Some(zone) = self.nodes[node].zone.clone() else { return Ok(Progress::Running) };
        self.expand(node, &zone, total, ceiling, meter)?;
        if !self.task.is_goal_state(&self.nodes[node].state) {
            return Ok(Progress::Running);
        }
        self.most_provable =
            self.most_provable.min(if self.aim == Aim::BestPlan { Bound::At(total) } else { Bound::ZERO });
        let plan = self
            .task
            .check(self.path_to(node))
            .ok()
            .filter(|plan| self.task.is_on_time(plan) && ceiling.is_above(plan.cost));
        meter.spend(1000)?;
        Ok(plan.map_or(Progress::Running, |plan| Progress::Found(Model::without_formula(plan.labels().to_vec()))))
    }

    fn bound(&self) -> Bound {
        self.bound.min(self.most_provable)
    }

    fn bytes(&self) -> u64 {
        (self.nodes.len() * (200 + 8 * self.task.state_length()) + 24 * self.cells) as u64
    }
}
