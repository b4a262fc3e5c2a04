//! Whether cubes cover a set of states, as a formula for CaDiCaL: one state, which is in the set and in no cube.

use crate::run::{Monitor, Result};
use crate::task::{Condition, Cube, FactorId, Guard, Relation, State, Task};
use cadical_sys::{CaDiCal, Status};
use rustc_hash::FxHashMap;

/// The states from which a relation leads to `targets`, or anywhere.
pub(super) fn sources_of(factor: FactorId, relation: &Relation, targets: Option<&Condition>) -> Condition {
    Condition::new(
        factor,
        relation.iter().filter(|t| targets.is_none_or(|each| each.allows(t.target))).map(|t| t.source),
    )
}

/// The first variables are the facts.
pub(super) struct Cover<'a> {
    task: &'a Task,
    monitor: &'a Monitor,
    solver: CaDiCal,
    variable_count: i32,
    conditions: FxHashMap<Condition, i32>,
    guards: FxHashMap<(Guard, Option<Condition>), i32>,
}

impl<'a> Cover<'a> {
    pub fn new<'c>(task: &'a Task, cubes: impl Iterator<Item = &'c Cube>, monitor: &'a Monitor) -> Self {
        let mut solver = crate::run::system::with_variables_hidden("CADICAL", CaDiCal::new);
        // These guesses would be made anew for each of many questions.
        solver.set("lucky", 0);
        solver.connect_terminator(monitor.clone());
        let (conditions, guards) = Default::default();
        let mut cover = Self { task, monitor, solver, variable_count: task.fact_count() as i32, conditions, guards };
        FactorId::all(task.factor_count()).for_each(|factor| cover.exactly_one_state(factor));
        for cube in cubes {
            let outside: Vec<i32> = cube.iter().map(|condition| -cover.holds(condition)).collect();
            cover.add(outside);
        }
        cover
    }

    /// Whether the cubes hold every state of `cube` in which each guard leads to its condition.
    pub fn covers(&mut self, cube: &[Condition], guards: &[(&Guard, Option<&Condition>)]) -> Result<bool> {
        let mut assumptions: Vec<i32> = cube.iter().map(|condition| self.holds(condition)).collect();
        assumptions.extend(guards.iter().map(|&(guard, targets)| self.leads_to(guard, targets)));
        assumptions.into_iter().for_each(|literal| self.solver.assume(literal));
        match self.solver.solve() {
            Status::UNSATISFIABLE => Ok(true),
            Status::SATISFIABLE => Ok(false),
            Status::UNKNOWN => {
                Err(self.monitor.check().err().unwrap_or_else(|| self.monitor.out_of_memory("the check exceeds")))
            }
        }
    }

    fn add(&mut self, clause: impl IntoIterator<Item = i32>) {
        clause.into_iter().chain([0]).for_each(|literal| self.solver.add(literal));
    }

    fn new_variable(&mut self) -> i32 {
        self.variable_count += 1;
        self.solver.freeze(self.variable_count);
        self.variable_count
    }

    fn fact(&self, factor: FactorId, state: State) -> i32 {
        1 + self.task.fact(factor, state).0 as i32
    }

    fn exactly_one_state(&mut self, factor: FactorId) {
        let facts: Vec<i32> = self.task.factor(factor).states().map(|state| self.fact(factor, state)).collect();
        facts.iter().for_each(|&fact| self.solver.freeze(fact));
        self.add(facts.iter().copied());
        let mut an_earlier_one = facts[0];
        for &fact in &facts[1..] {
            let one_so_far = self.new_variable();
            self.add([-an_earlier_one, -fact]);
            self.add([-an_earlier_one, one_so_far]);
            self.add([-fact, one_so_far]);
            an_earlier_one = one_so_far;
        }
    }

    /// A literal that is true exactly where the condition holds.
    fn holds(&mut self, condition: &Condition) -> i32 {
        if let [only] = condition.states[..] {
            return self.fact(condition.factor, only);
        }
        if let Some(&known) = self.conditions.get(condition) {
            return known;
        }
        let holds = self.new_variable();
        for state in self.task.factor(condition.factor).states() {
            self.add([-self.fact(condition.factor, state), if condition.allows(state) { holds } else { -holds }]);
        }
        self.conditions.insert(condition.clone(), holds);
        holds
    }

    /// A literal that can be true exactly where the first case that holds has a transition to `targets`.
    fn leads_to(&mut self, guard: &Guard, targets: Option<&Condition>) -> i32 {
        let key = (guard.clone(), targets.cloned());
        if let Some(&known) = self.guards.get(&key) {
            return known;
        }
        let leads = self.new_variable();
        // It is true, and no case so far holds.
        let mut is_open = leads;
        for case in &guard.cases {
            let when: Vec<i32> = case.when.iter().map(|condition| self.holds(condition)).collect();
            let (can_move, stays_open) =
                (self.holds(&sources_of(guard.factor, &case.relation, targets)), self.new_variable());
            self.add(when.iter().map(|literal| -literal).chain([-is_open, can_move]));
            when.iter().for_each(|&literal| self.add([-is_open, literal, stays_open]));
            is_open = stays_open;
        }
        let can_move = self.holds(&sources_of(guard.factor, &guard.otherwise, targets));
        self.add([-is_open, can_move]);
        self.guards.insert(key, leads);
        leads
    }
}
