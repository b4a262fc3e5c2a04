//! A state, with what the way to it has achieved.

use super::edges::Edge;
use crate::analysis::{Class, Facts, set_of};
use crate::engines::plan::subplans::passed_facts;
use crate::task::{Fact, State, Task};

/// What the open lists go by.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub open_goals: usize,
    landmarks_ahead: usize,
    /// Of the facts of the last relaxed plan.
    planned_passed: usize,
    /// The steps that the goals on numbers are short of.
    pub shortfall: usize,
}

impl Standing {
    /// The open goals, and how much of the last relaxed plan is done.
    pub fn progress(self) -> Class {
        (self.open_goals, self.planned_passed)
    }

    pub fn landmarks_and_goals_ahead(self) -> usize {
        self.open_goals + self.landmarks_ahead + self.shortfall
    }
}

#[derive(Clone)]
pub(super) struct Position {
    pub facts: Facts,
    /// Of the numbers.
    words: Box<[State]>,
    pub standing: Standing,
    /// Those that the way has not passed.
    pub landmarks: Facts,
    /// The facts of the last relaxed plan that the way has not passed since.
    planned: Facts,
    /// The open goals at that plan.
    planned_for: usize,
}

/// The facts that an edge brings about on its way. Some may come twice.
fn passed_by(task: &Task, edge: Edge) -> impl Iterator<Item = usize> {
    let on_the_way = passed_facts(task, if edge.labels.len() > 1 { edge.labels } else { &[] });
    edge.split_changes(task).0.iter().map(|&(factor, new)| task.fact(factor, new)).chain(on_the_way).map(Fact::index)
}

impl Position {
    pub fn at_the_start(task: &Task, landmarks: Facts) -> Self {
        let open_goals = task.factors().iter().filter(|factor| !factor.is_goal(factor.init)).count();
        Self {
            facts: set_of(task.fact_count(), task.facts_of(&task.initial_state())),
            words: task.initial_state()[task.factor_count()..].into(),
            standing: Standing {
                open_goals,
                landmarks_ahead: landmarks.count_ones(..),
                planned_passed: 0,
                shortfall: 0,
            },
            landmarks,
            planned: Facts::with_capacity(task.fact_count()),
            planned_for: usize::MAX,
        }
    }

    pub fn state(&self, task: &Task) -> Vec<State> {
        let mut state = Vec::with_capacity(task.state_length());
        state.extend(self.facts.ones().map(|fact| task.locate(Fact::new(fact)).1));
        state.extend(&self.words);
        state
    }

    pub fn words_after(&self, task: &Task, edge: Edge) -> Box<[State]> {
        let mut words = self.words.clone();
        edge.split_changes(task).1.iter().for_each(|&(at, new)| words[at.index() - task.factor_count()] = new);
        words
    }

    /// For an edge that starts from this position's `state`.
    pub fn standing_after(&self, task: &Task, state: &[State], edge: Edge) -> Standing {
        let (mut standing, mut counted) = (self.standing, Vec::new());
        for fact in passed_by(task, edge).filter(|&fact| self.still_needs(Fact::new(fact))) {
            if edge.labels.len() == 1 || !counted.contains(&fact) {
                counted.extend((edge.labels.len() > 1).then_some(fact));
                standing.landmarks_ahead -= usize::from(self.landmarks.contains(fact));
                standing.planned_passed += usize::from(self.planned.contains(fact));
            }
        }
        for &(id, new) in edge.split_changes(task).0 {
            let (factor, old) = (task.factor(id), state[id.index()]);
            if factor.restricts_goal() {
                standing.open_goals =
                    standing.open_goals + usize::from(factor.is_goal(old)) - usize::from(factor.is_goal(new));
            }
        }
        standing
    }

    pub fn follow(&mut self, task: &Task, state: &[State], edge: Edge) {
        (self.standing, self.words) = (self.standing_after(task, state, edge), self.words_after(task, edge));
        for fact in passed_by(task, edge) {
            self.landmarks.remove(fact);
            self.planned.remove(fact);
        }
        toggle(&mut self.facts, task, state, edge);
    }

    /// Whether the fact is a landmark or in the last relaxed plan, and was not passed since.
    pub fn still_needs(&self, fact: Fact) -> bool {
        self.landmarks.contains(fact.index()) || self.planned.contains(fact.index())
    }

    /// Each goal that is gained calls for a new relaxed plan.
    pub fn needs_a_plan(&self) -> bool {
        self.standing.open_goals < self.planned_for
    }

    pub fn set_plan(&mut self, facts: Facts) {
        (self.planned, self.standing.planned_passed, self.planned_for) = (facts, 0, self.standing.open_goals);
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 3 * size_of_val(self.facts.as_slice()) + size_of_val(&*self.words)
    }
}

/// Turns the `facts` of a state into those at the end of an edge from there, or back.
pub(super) fn toggle(facts: &mut Facts, task: &Task, state: &[State], edge: Edge) {
    for &(id, new) in edge.split_changes(task).0 {
        facts.toggle(task.fact(id, state[id.index()]).index());
        facts.toggle(task.fact(id, new).index());
    }
}
