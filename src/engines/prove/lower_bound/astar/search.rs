//! The loop of A*, which spends a part of its work on a better estimate for the state whose turn it is.

use super::symmetry::Symmetry;
use crate::analysis::Mutexes;
use crate::encode::Model;
use crate::engines::Progress;
use crate::engines::prove::lower_bound::abstractions::{Collection, Heuristic};
use crate::engines::prove::lower_bound::method::{Meter, Method};
use crate::engines::states::{Registry, Successors};
use crate::run::{Result, Settings, Work};
use crate::task::certificate::{Argument, CheapStates, PackedStates};
use crate::task::{Bound, Cost, FactorId, Label, Packing, State, Task};
use fastrand::Rng;
use fixedbitset::FixedBitSet;
use std::collections::BTreeMap;

/// One state may have too many successors to list.
const MAX_SUCCESSORS: usize = 1 << 20;
/// The estimate gets its share of the search's work, and of this much more.
const HEAD_START: Work = if cfg!(test) { 10_000 } else { 3_000_000 };
/// An attempt that has raised an estimate is charged this fraction of its work.
const SUCCESS_DISCOUNT: Work = 3;
const LOOKUPS_PER_WORK: usize = 6;

pub(in crate::engines::prove::lower_bound) struct AStar<'a> {
    task: &'a Task,
    mutexes: Option<&'a Mutexes>,
    successors: Successors<'a>,
    packing: Packing,
    goals: Vec<FactorId>,
    heuristic: Heuristic,
    collection: Collection<'a>,
    symmetry: Option<Symmetry<'a>>,
    states: Registry,
    /// Of the cheapest way to each.
    costs: Vec<Cost>,
    expanded: FixedBitSet,
    /// By cost plus estimate, and then by estimate.
    open: BTreeMap<(Cost, u64), Vec<u32>>,
    bound: Bound,
    /// The work for the estimate may be this many percent of that for the search.
    improving_share: Work,
    searching: Work,
    improving: Work,
}

impl<'a> AStar<'a> {
    pub fn new(
        task: &'a Task,
        mutexes: Option<&'a Mutexes>,
        settings: &Settings,
        meter: &mut Meter,
    ) -> Result<Option<Self>> {
        if !Successors::fit(task) {
            return Ok(None);
        }
        meter.spend(20 * task.part_count())?;
        let (packing, symmetry) = (Packing::new(task), Symmetry::find(task, &settings.tune, meter)?);
        let mut states = Registry::new(packing.words, symmetry.is_some());
        let start = packing.pack(&task.initial_state());
        let mut key = start.clone();
        if let Some(symmetry) = &symmetry {
            symmetry.make_key(&task.initial_state(), &[], &packing, &mut key);
        }
        let first = states.add(Some(&key));
        states.set_way(first, &start, first, Label::default());
        Ok(Some(Self {
            task,
            mutexes,
            successors: Successors::new(task),
            packing,
            goals: task.factors_with_goal(),
            heuristic: Heuristic::new(task),
            collection: Collection::new(task, mutexes, Rng::with_seed(settings.random_seed.0 as u64)),
            symmetry,
            states,
            costs: vec![Cost(0)],
            expanded: FixedBitSet::new(),
            open: BTreeMap::from([((Cost(0), 0), vec![first])]),
            bound: Bound::ZERO,
            improving_share: settings.tune.abstractions as Work,
            searching: 0,
            improving: 0,
        }))
    }

    fn state_of(&self, node: u32) -> Vec<State> {
        let mut state = vec![State(0); self.task.factor_count()];
        self.packing.unpack(self.task, self.states.state(node), &mut state);
        state
    }

    /// The estimate may have risen since the node was opened with a `known` one. If not, it is given a try now and then.
    fn best_estimate(&mut self, state: &[State], known: u64, meter: &mut Meter) -> Result<Option<u64>> {
        let is_due = 100 * self.improving < self.improving_share * (HEAD_START + self.searching);
        match self.heuristic.estimate(state) {
            Some(estimate) if estimate <= known && is_due => {
                let before = meter.work;
                let is_better = self.collection.improve(&mut self.heuristic, state, estimate, meter)?;
                self.improving += (meter.work - before) / if is_better { SUCCESS_DISCOUNT } else { 1 };
                Ok(self.heuristic.estimate(state))
            }
            estimate => Ok(estimate),
        }
    }

    /// For the heuristic's current `state`.
    fn expand(&mut self, node: u32, state: &[State], ceiling: Bound, meter: &mut Meter) -> Result<Progress> {
        self.expanded.grow_and_insert(node as usize);
        let Self { task, packing, heuristic, symmetry, states, costs, open, .. } = self;
        let (packed, cost_so_far) = (states.state(node).to_vec(), costs[node as usize]);
        let mut allows = self.mutexes.map(|mutexes| mutexes.moves_from(task, state));
        let (mut count, mut work, mut next, mut key) = (0, 0, Vec::new(), Vec::new());
        let tests = self.successors.visit(state, &mut |label, changes| {
            count += 1;
            let cost = cost_so_far + task.label_cost(label).into();
            if !changes.is_empty()
                && let Some(estimate) = heuristic.estimate_after(state, changes)
                && ceiling.is_above(cost + Cost(estimate))
            {
                next.clear();
                packing.push_successor(&mut next, &packed, changes);
                key.clear();
                packing.push_successor(&mut key, states.key(node), changes);
                work += 12 + key.len();
                let symmetry = symmetry.as_ref().filter(|own| own.concerns(changes));
                work += symmetry.map_or(0, |symmetry| symmetry.make_key(state, changes, packing, &mut key));
                let known = states.find(&key);
                let is_cheaper = known.is_none_or(|known| cost < costs[known as usize]);
                if is_cheaper && allows.as_mut().is_none_or(|allows| allows(changes)) {
                    let successor = known.unwrap_or_else(|| states.add(Some(&key)));
                    states.set_way(successor, &next, node, label);
                    costs.resize(states.len(), cost);
                    costs[successor as usize] = cost;
                    open.entry((cost + Cost(estimate), estimate)).or_default().push(successor);
                    work += 20;
                }
            }
            count < MAX_SUCCESSORS
        });
        meter.spend(30 + state.len() + task.logic().axioms.size() + tests / 3 + 4 * count + work)?;
        Ok(if count < MAX_SUCCESSORS { Progress::Running } else { Progress::GaveUp })
    }
}

impl Method for AStar<'_> {
    fn advance(&mut self, ceiling: Bound, meter: &mut Meter) -> Result<Progress> {
        let Some(mut lowest) = self.open.first_entry().filter(|lowest| ceiling.is_above(lowest.key().0)) else {
            self.bound = self.bound.max(ceiling);
            return Ok(Progress::GaveUp);
        };
        let ((total, known), node) = (*lowest.key(), lowest.get_mut().pop().expect("no list is empty"));
        if lowest.get().is_empty() {
            lowest.remove();
        }
        self.bound = self.bound.max(Bound::At(total));
        let cost = self.costs[node as usize];
        if cost + Cost(known) < total {
            // It was opened again by a cheaper way.
            return meter.spend(5).map(|()| Progress::Running);
        }
        let state = self.state_of(node);
        if self.task.holds_goals(&self.goals, &state) {
            return Ok(Progress::Found(Model::without_formula(self.states.path_to(node))));
        }
        let estimate = self.best_estimate(&state, known, meter)?;
        let (before, mut progress) = (meter.work, Progress::Running);
        match estimate {
            Some(estimate) if estimate <= known => progress = self.expand(node, &state, ceiling, meter)?,
            Some(estimate) => self.open.entry((cost + Cost(estimate), estimate)).or_default().push(node),
            None => {}
        }
        meter.spend(15 + std::mem::take(&mut self.heuristic.lookups) / LOOKUPS_PER_WORK)?;
        self.searching += meter.work - before;
        Ok(progress)
    }

    fn bound(&self) -> Bound {
        self.bound
    }

    fn argument(&self, ceiling: Bound) -> Option<Argument> {
        // A state that was not expanded may stand for a symmetric one whose own estimate is lower.
        let is_listed = |&node: &usize| self.symmetry.is_some() || self.expanded.contains(node);
        let listed = (0..self.costs.len()).filter(is_listed);
        Some(Argument::Costs(CheapStates {
            bound: ceiling.finite(),
            sums: self.heuristic.distance_tables(),
            objects: self.symmetry.as_ref().map_or(Vec::new(), |own| own.orbits.objects.as_lists()),
            costs: listed.clone().map(|node| self.costs[node].0).collect(),
            states: PackedStates(listed.flat_map(|node| self.states.state(node as u32)).copied().collect()),
        }))
    }

    fn bytes(&self) -> u64 {
        self.states.bytes() + self.collection.bytes + 4 * self.heuristic.size as u64
    }
}
