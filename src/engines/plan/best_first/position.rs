//! A state, with what the way to it has achieved.

use crate::analysis::{Class, Facts, set_of};
use crate::engines::plan::subplans::passed_facts;
use crate::task::{Fact, FactorId, Label, State, Task, state_after};

/// A subplan from a node.
#[derive(Default)]
pub(super) struct Edge {
    pub labels: Vec<Label>,
    pub changes: Vec<(FactorId, State)>,
    /// Whether it was asked to reach a fact of a relaxed plan, a landmark or a goal.
    pub is_preferred: bool,
}

impl Edge {
    pub fn end(&self, start: &[State]) -> Vec<State> {
        state_after(start, &self.changes)
    }
}

#[derive(Clone)]
pub(super) struct Position {
    pub facts: Facts,
    pub open_goals: usize,
    /// Those that the way has not passed.
    pub landmarks: Facts,
    landmarks_ahead: usize,
    /// The facts of the last relaxed plan that the way has not passed since, and how many it has.
    planned: Facts,
    planned_passed: usize,
    /// The open goals at that plan.
    planned_for: usize,
}

impl Position {
    pub fn at_the_start(task: &Task, landmarks: Facts) -> Self {
        Self {
            facts: set_of(task.fact_count(), task.facts_of(&task.initial_state())),
            open_goals: task.factors().iter().filter(|factor| !factor.is_goal(factor.init)).count(),
            landmarks_ahead: landmarks.count_ones(..),
            landmarks,
            planned: Facts::with_capacity(task.fact_count()),
            planned_passed: 0,
            planned_for: usize::MAX,
        }
    }

    pub fn state(&self, task: &Task) -> Vec<State> {
        self.facts.ones().map(|fact| task.locate(Fact::new(fact)).1).collect()
    }

    /// For an edge that starts from this position's `state`.
    pub fn follow(&mut self, task: &Task, state: &[State], edge: &Edge) {
        let end = edge.changes.iter().map(|&(factor, new)| task.fact(factor, new));
        for fact in passed_facts(task, &edge.labels).chain(end).map(Fact::index) {
            self.landmarks_ahead -= usize::from(self.landmarks.contains(fact));
            self.planned_passed += usize::from(self.planned.contains(fact));
            self.landmarks.remove(fact);
            self.planned.remove(fact);
        }
        for &(id, new) in &edge.changes {
            let (factor, old) = (task.factor(id), state[id.index()]);
            self.open_goals = self.open_goals + usize::from(factor.is_goal(old)) - usize::from(factor.is_goal(new));
            self.facts.remove(task.fact(id, old).index());
            self.facts.insert(task.fact(id, new).index());
        }
    }

    /// Whether the fact is a landmark or in the last relaxed plan, and was not passed since.
    pub fn still_needs(&self, fact: Fact) -> bool {
        self.landmarks.contains(fact.index()) || self.planned.contains(fact.index())
    }

    /// Each goal that is gained calls for a new relaxed plan.
    pub fn needs_a_plan(&self) -> bool {
        self.open_goals < self.planned_for
    }

    pub fn set_plan(&mut self, facts: Facts) {
        (self.planned, self.planned_passed, self.planned_for) = (facts, 0, self.open_goals);
    }

    /// The open goals, and how much of the last relaxed plan is done.
    pub fn progress(&self) -> Class {
        (self.open_goals, self.planned_passed)
    }

    pub fn landmarks_and_goals_ahead(&self) -> usize {
        self.open_goals + self.landmarks_ahead
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 3 * size_of_val(self.facts.as_slice())
    }
}
