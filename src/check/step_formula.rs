//! A formula for CaDiCaL: two admitted states, and at most one label that leads from the first to the second.

use super::possible::Possible;
use crate::run::{Monitor, Result};
use crate::task::{Condition, Cube, Definition, FactorId, Label, Relation, State, Task};
use cadical_sys::{CaDiCal, Status};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Time {
    Before,
    /// Its derived factors mean nothing.
    After,
}

/// The first variables are the facts before, those after, and the labels.
pub(super) struct StepFormula<'a> {
    task: &'a Task,
    monitor: &'a Monitor,
    solver: CaDiCal,
    variable_count: i32,
    conditions: FxHashMap<(Time, Condition), i32>,
}

impl<'a> StepFormula<'a> {
    pub fn new(task: &'a Task, possible: &Possible, monitor: &'a Monitor) -> Result<Self> {
        let mut solver = crate::run::system::with_variables_hidden("CADICAL", CaDiCal::new);
        // These guesses would be made anew for each of many questions.
        solver.set("lucky", 0);
        solver.connect_terminator(monitor.clone());
        let variable_count = (2 * task.fact_count() + task.label_count()) as i32;
        solver.resize(variable_count);
        let mut formula = Self { task, monitor, solver, variable_count, conditions: FxHashMap::default() };
        for time in [Time::Before, Time::After] {
            FactorId::all(task.factor_count()).try_for_each(|id| formula.add_states(time, id, possible))?;
        }
        formula.at_most_one(&Vec::from_iter(task.labels().map(|label| formula.label(label))));
        FactorId::all(task.factor_count()).try_for_each(|id| formula.add_groups(id))?;
        task.labels().for_each(|label| formula.add_guards(label));
        task.logic().axioms.definitions().iter().for_each(|head| formula.add_rules(head));
        Ok(formula)
    }

    pub fn rule_out(&mut self, cube: &Cube) {
        let outside = Vec::from_iter(cube.iter().map(|condition| -self.holds(Time::Before, condition)));
        self.add(outside);
    }

    pub fn allows(&mut self, time: Time, cube: &Cube) -> Result<bool> {
        let assumptions = Vec::from_iter(cube.iter().map(|condition| self.holds(time, condition)));
        loop {
            assumptions.iter().for_each(|&literal| self.solver.assume(literal));
            match self.solver.solve() {
                Status::UNSATISFIABLE => return Ok(false),
                Status::SATISFIABLE if self.refute_unfounded_facts() => {}
                Status::SATISFIABLE => return Ok(true),
                Status::UNKNOWN => {
                    return Err(self
                        .monitor
                        .check()
                        .err()
                        .unwrap_or_else(|| self.monitor.out_of_memory("the check exceeds")));
                }
            }
        }
    }

    /// In the last model.
    pub fn chosen_label(&mut self) -> Option<Label> {
        self.task.labels().find(|&label| self.solver.val(self.label(label)) > 0)
    }

    fn add(&mut self, clause: impl IntoIterator<Item = i32>) {
        clause.into_iter().chain([0]).for_each(|literal| self.solver.add(literal));
    }

    fn new_variable(&mut self) -> i32 {
        self.variable_count += 1;
        self.variable_count
    }

    fn fact(&self, time: Time, factor: FactorId, state: State) -> i32 {
        (1 + time as usize * self.task.fact_count() + self.task.fact(factor, state).index()) as i32
    }

    fn label(&self, label: Label) -> i32 {
        (1 + 2 * self.task.fact_count() + label.index()) as i32
    }

    fn at_most_one(&mut self, literals: &[i32]) {
        let mut an_earlier_one = self.new_variable();
        for &literal in literals {
            let one_so_far = self.new_variable();
            self.add([-an_earlier_one, -literal]);
            self.add([-an_earlier_one, one_so_far]);
            self.add([-literal, one_so_far]);
            an_earlier_one = one_so_far;
        }
    }

    /// A literal that is true exactly where the condition holds.
    fn holds(&mut self, time: Time, condition: &Condition) -> i32 {
        if let [only] = condition.states[..] {
            return self.fact(time, condition.factor, only);
        }
        if let Some(&known) = self.conditions.get(&(time, condition.clone())) {
            return known;
        }
        let holds = self.new_variable();
        for state in self.task.factor(condition.factor).states() {
            self.add([-self.fact(time, condition.factor, state), if condition.allows(state) { holds } else { -holds }]);
        }
        self.conditions.insert((time, condition.clone()), holds);
        holds
    }

    /// The same for a cube before the step.
    fn all_hold(&mut self, cube: &Cube) -> i32 {
        let (all, each) = (self.new_variable(), Vec::from_iter(cube.iter().map(|own| self.holds(Time::Before, own))));
        each.iter().for_each(|&literal| self.add([-all, literal]));
        self.add(each.iter().map(|literal| -literal).chain([all]));
        all
    }

    fn add_states(&mut self, time: Time, id: FactorId, possible: &Possible) -> Result<()> {
        let facts = Vec::from_iter(self.task.factor(id).states().map(|state| self.fact(time, id, state)));
        self.add(facts.iter().copied());
        self.at_most_one(&facts);
        for (fact, &literal) in self.task.fact_range(id).zip(&facts) {
            self.solver.freeze(literal);
            if !possible.facts[fact] {
                self.add([-literal]);
            } else if let Some(partners) = possible.partners.get(fact) {
                self.monitor.spend(fact)?;
                let rivals = partners.zeroes().take_while(|&rival| rival < fact);
                rivals.for_each(|rival| self.add([-literal, -(literal - (fact - rival) as i32)]));
            }
        }
        Ok(())
    }

    fn add_transitions(&mut self, is_taken: i32, id: FactorId, relation: &Relation) {
        let sources = Vec::from_iter(relation.sources().iter().map(|&source| self.fact(Time::Before, id, source)));
        self.add(sources.iter().copied().chain([-is_taken]));
        for (row, source) in relation.rows().zip(sources) {
            let targets = Vec::from_iter(row.iter().map(|t| self.fact(Time::After, id, t.target)));
            self.add(targets.into_iter().chain([-is_taken, -source]));
        }
    }

    fn add_groups(&mut self, id: FactorId) -> Result<()> {
        let (factor, changes) = (self.task.factor(id), self.new_variable());
        self.monitor.spend(factor.transition_count())?;
        for group in &factor.groups {
            let is_taken = self.new_variable();
            group.labels.iter().for_each(|&label| self.add([-self.label(label), is_taken]));
            self.add_transitions(is_taken, id, &group.relation);
        }
        let movers = Vec::from_iter(factor.moving_groups().flat_map(|group| &group.labels).map(|&own| self.label(own)));
        self.add(movers.into_iter().chain([-changes]));
        for state in factor.states() {
            let (before, after) = (self.fact(Time::Before, id, state), self.fact(Time::After, id, state));
            self.add([changes, -before, after]);
            self.add([changes, before, -after]);
        }
        Ok(())
    }

    fn add_guards(&mut self, label: Label) {
        for guard in self.task.logic().guards_of(label) {
            // The label is chosen, and no case so far holds.
            let mut is_open = self.label(label);
            for case in &guard.cases {
                let (holds, is_taken, stays_open) =
                    (self.all_hold(&case.when), self.new_variable(), self.new_variable());
                self.add([-is_open, -holds, is_taken]);
                self.add([-is_open, holds, stays_open]);
                self.add_transitions(is_taken, guard.factor, &case.relation);
                is_open = stays_open;
            }
            self.add_transitions(is_open, guard.factor, &guard.otherwise);
        }
    }

    fn add_rules(&mut self, head: &Definition) {
        let derived = self.fact(Time::Before, head.factor, head.derived());
        let bodies = Vec::from_iter(head.bodies.iter().map(|body| self.all_hold(body)));
        bodies.iter().for_each(|&body| self.add([-body, derived]));
        self.add(bodies.into_iter().chain([-derived]));
    }

    /// Rules in a cycle may hold in the model only because of each other. Then a clause says that one of them needs another reason.
    fn refute_unfounded_facts(&mut self) -> bool {
        let task = self.task;
        let state_of = |(id, factor): (_, &crate::task::Factor)| {
            factor.states().find(|&state| self.solver.val(self.fact(Time::Before, id, state)) > 0).unwrap_or_default()
        };
        let model = Vec::from_iter(task.numbered_factors().map(state_of));
        let mut truth = model.clone();
        task.logic().evaluate(&mut truth);
        let is_wrong = |id: FactorId| model[id.index()] != truth[id.index()];
        let Some(cycle) = task.logic().axioms.components().find(|all| all.iter().any(|head| is_wrong(head.factor)))
        else {
            return false;
        };
        let unfounded = cycle.iter().filter(|head| is_wrong(head.factor));
        let reasons =
            unfounded.clone().flat_map(|head| &head.bodies).filter(|body| !body.iter().any(|own| is_wrong(own.factor)));
        let reasons = Vec::from_iter(reasons.map(|body| self.all_hold(body)));
        for head in unfounded {
            let default = self.fact(Time::Before, head.factor, head.default);
            self.add(reasons.iter().copied().chain([default]));
        }
        true
    }
}
