//! Which states are expanded, and what is proved once none is left.
//!
//! If the task turns out large, the enumeration starts anew with a simulation for each factor. A state may then be left
//! out for one that is at least as good in all factors, since that one is no further from a goal.

use super::store::Store;
use crate::analysis::Simulation;
use crate::encode::Model;
use crate::engines::prove::fewest_goals::fewest_goals;
use crate::engines::states::{Changes, FEW_STATES, Successors};
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::run::{ProvedBy, Result, Work};
use crate::task::certificate::Argument;
use crate::task::{FactorId, Label, Packing, Proof, State, Task};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// The work on the first few states is charged by a fraction: by the first for a moment, in which formulas solve most
/// easy tasks, and then by the second, which gives it about as much time as they have.
const FIRST_DISCOUNT: Work = 4;
const FIRST_MOMENT: Work = 500_000;
const LATER_DISCOUNT: Work = 60;
const SLICE: usize = 100_000;
const MAX_STATES: usize = 1 << 31;
/// More would make the chains of the store long.
const MAX_AMOUNTS: usize = 4;

pub(crate) struct Enumeration<'a> {
    problem: Problem<'a>,
    slot: Slot<'a>,
    successors: Successors<'a>,
    goals: Vec<FactorId>,
    /// Nothing while states are expanded.
    store: Option<Store>,
    /// By factor, as far as they are computed.
    simulations: Vec<Option<Simulation>>,
    charged: Work,
    work: Work,
}

fn store_with_start(task: &Task, simulations: &[Option<Simulation>]) -> Store {
    let orders = FactorId::all(simulations.len()).zip(simulations).filter_map(|(id, order)| Some((id, order.clone()?)));
    let mut amounts: Vec<_> = orders.filter(|(_, order)| order.is_nearly_total()).collect();
    amounts.sort_by_key(|&(id, _)| Reverse(task.factor(id).size));
    amounts.truncate(MAX_AMOUNTS);
    let mut store = Store::new(Packing::new(task), amounts);
    store.insert(&store.packing.pack(&task.initial_state()), 0, Label::default());
    store
}

impl<'a> Enumeration<'a> {
    pub fn new(problem: Problem<'a>, slot: Slot<'a>) -> Option<Self> {
        let task = problem.task;
        Successors::fit(task).then(|| Self {
            problem,
            slot,
            successors: Successors::new(task),
            goals: task.factors_with_goal(),
            store: Some(store_with_start(task, &[])),
            simulations: Vec::new(),
            charged: 20 * task.part_count() as Work / FIRST_DISCOUNT,
            work: 20 * task.part_count() as Work,
        })
    }

    /// The planning strategies keep most of the memory.
    fn is_full(&self, store: &Store) -> bool {
        store.states.len() >= MAX_STATES || store.states.bytes() > self.slot.memory / 2
    }

    fn has_few_states(&self, store: &Store) -> bool {
        store.states.len() < FEW_STATES && !self.uses_simulations()
    }

    fn uses_simulations(&self) -> bool {
        self.simulations.len() == self.problem.task.factor_count() && self.simulations.iter().any(Option::is_some)
    }

    fn simulate_next_factor(&mut self) -> Result<()> {
        let (task, factor) = (self.problem.task, FactorId::new(self.simulations.len()));
        let (simulation, work) = Simulation::of(task, factor, self.slot.monitor)?;
        self.simulations.push(simulation);
        self.charged += work as Work;
        self.work += work as Work;
        if self.uses_simulations() {
            self.store = Some(store_with_start(task, &self.simulations));
        }
        Ok(())
    }

    /// Whether the changes leave every factor at least as good, and whether they leave every one at most as good.
    fn compare(&self, state: &[State], changes: &Changes) -> (bool, bool) {
        let (mut is_as_good, mut is_as_bad) = (true, true);
        for &(factor, new) in changes {
            let Some(order) = self.simulations.get(factor.index()).and_then(Option::as_ref) else {
                return (false, false);
            };
            is_as_good &= order.is_as_good(new, state[factor.index()]);
            is_as_bad &= order.is_as_good(state[factor.index()], new);
        }
        (is_as_good, is_as_bad)
    }

    /// Adds the successors to `fresh`, packed, and their `labels`. Returns the work; nothing if they do not fit.
    fn expand(
        &self,
        store: &Store,
        number: u32,
        state: &[State],
        fresh: &mut Vec<u64>,
        labels: &mut Vec<Label>,
    ) -> Option<usize> {
        let Problem { task, mutexes, .. } = self.problem;
        let (packed, room) = (store.states.state(number), (self.slot.memory / 64) as usize);
        let mut allows = mutexes.map(|mutexes| mutexes.moves_from(task, state));
        let mut work = 2 * state.len() + 2 * task.logic().axioms.size();
        let tests = self.successors.visit(state, &mut |label, changes| {
            work += 4 + changes.len() * (2 + mutexes.map_or(0, |_| task.fact_count() / 512));
            let (is_as_good, is_as_bad) = self.compare(state, changes);
            if is_as_bad || allows.as_mut().is_some_and(|allows| !allows(changes)) {
                return work < 1000 * SLICE;
            }
            // A successor that is better can do all that the others can.
            if is_as_good {
                fresh.clear();
                labels.clear();
            }
            labels.push(label);
            store.packing.push_successor(fresh, packed, changes);
            !is_as_good && fresh.len() < room
        });
        (fresh.len() < room && work < 1000 * SLICE).then_some(work + tests / 2)
    }

    fn expand_some(&mut self, store: &mut Store) -> Result<Progress> {
        let task = self.problem.task;
        let (mut state, mut fresh, mut labels, mut work) = (task.initial_state(), Vec::new(), Vec::new(), 0);
        while work < SLICE {
            let Some(number) = store.pop() else { return Ok(Progress::Refuted(self.proof(store))) };
            store.packing.unpack(task, store.states.state(number), &mut state);
            if task.holds_goals(&self.goals, &state) {
                let model = Model::without_formula(store.states.path_to(number));
                return Ok(if self.problem.allows_steps(model.horizon) {
                    Progress::Found(model)
                } else {
                    Progress::ReachedGoal
                });
            }
            fresh.clear();
            labels.clear();
            let Some(expanding) = self.expand(store, number, &state, &mut fresh, &mut labels) else {
                return Ok(Progress::GaveUp);
            };
            fresh
                .chunks(store.packing.words)
                .zip(&labels)
                .for_each(|(packed, &label)| store.insert(packed, number, label));
            let inserting =
                fresh.len() + 8 * (fresh.len() / store.packing.words + std::mem::take(&mut store.comparisons));
            work += expanding + inserting;
        }
        let is_first_moment = self.charged < FIRST_MOMENT + 20 * task.part_count() as Work;
        let discount = if is_first_moment { FIRST_DISCOUNT } else { LATER_DISCOUNT };
        self.charged += work as Work / 2 / if self.has_few_states(store) { discount } else { 1 };
        self.work += work as Work / 2;
        Ok(if self.is_full(store) { Progress::GaveUp } else { Progress::Running })
    }

    fn proof(&self, store: &Store) -> Proof {
        let task = self.problem.task;
        let mut proof = Proof::unsolvable(
            ProvedBy::Enumeration,
            format_args!(
                "by enumeration, {} states cover all that can be reached, and none is a goal",
                store.states.len()
            ),
        );
        if self.problem.names_goals() {
            let mut state = task.initial_state();
            let missed_goals: FxHashSet<Vec<FactorId>> = (0..store.states.len() as u32)
                .map(|number| {
                    store.packing.unpack(task, store.states.state(number), &mut state);
                    self.goals.iter().copied().filter(|&goal| !task.factor(goal).is_goal(state[goal.index()])).collect()
                })
                .collect();
            proof.conflicting_goals = fewest_goals(task, |goals| {
                missed_goals.iter().all(|missed| missed.iter().any(|goal| goals.binary_search(goal).is_ok()))
            });
        }
        let orders = FactorId::all(task.factor_count()).zip(&self.simulations);
        let orders = orders.filter_map(|(id, order)| Some((id, order.as_ref()?.as_lists())));
        proof.with_argument(self.problem.certifies().then(|| Argument::States(store.listed(orders.collect()))))
    }
}

impl Engine for Enumeration<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let Some(mut store) = self.store.take() else { return Ok(Progress::GaveUp) };
        let lacks_simulations = self.simulations.len() < self.problem.task.factor_count();
        if store.states.len() >= FEW_STATES && lacks_simulations && !self.problem.names_goals() {
            self.store = Some(store);
            return self.simulate_next_factor().map(|()| Progress::Running);
        }
        let progress = self.expand_some(&mut store);
        self.slot.show(format!("enumeration at {} states", store.states.len()));
        self.store = Some(store);
        progress
    }

    fn charged(&self) -> Work {
        self.charged
    }

    fn work(&self) -> Work {
        self.work
    }

    fn bytes(&self) -> u64 {
        self.store.as_ref().map_or(0, |store| store.states.bytes())
    }

    fn goes_on_once_solvable(&self) -> bool {
        self.store.as_ref().is_some_and(|store| self.has_few_states(store))
    }
}
