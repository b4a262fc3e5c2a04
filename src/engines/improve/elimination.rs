//! Greedy action elimination (Nakhost and Müller, ICAPS 2010): drop an action and every later one that is
//! then not applicable, and keep the result if it still reaches the goal.

use crate::run::Monitor;
use crate::task::{FactorId, Label, Plan, Relation, State, Task};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// The moves that the trials of one pass may look at, in equal parts. In a very long plan each may still look at a few,
/// so the work grows only as the plan does.
const MOVES_PER_PASS: usize = 4_000_000;
const FEWEST_MOVES_PER_TRIAL: usize = 50;

struct Action {
    label: Label,
    moves: Range<usize>,
    is_dropped: bool,
}

/// The transition that an action takes in a factor where it is relevant.
struct Move<'a> {
    action: usize,
    factor: FactorId,
    relation: &'a Relation,
    source: State,
    target: State,
    /// The factor's next move.
    next: Option<usize>,
}

pub(crate) fn eliminate_actions(task: &Task, plan: &Plan, monitor: &Monitor) -> Vec<Label> {
    if !task.logic().is_empty() {
        return super::replay::eliminate_by_replay(task, plan, monitor);
    }
    let mut elimination = Elimination::new(task, plan);
    let mut has_dropped = monitor.check().is_ok();
    while std::mem::take(&mut has_dropped) {
        for position in 0..elimination.actions.len() {
            if !elimination.actions[position].is_dropped {
                has_dropped |= elimination.try_dropping(position);
                if monitor.spend(elimination.trial.work).is_err() {
                    return elimination.labels();
                }
            }
        }
    }
    elimination.labels()
}

struct Elimination<'a> {
    task: &'a Task,
    actions: Vec<Action>,
    moves: Vec<Move<'a>>,
    trial: Trial,
}

/// The plan without one action, kept as its difference from the plan with it.
#[derive(Default)]
struct Trial {
    /// The moves that would start from another state than in the plan, with that state.
    differences: BinaryHeap<Reverse<(usize, State)>>,
    /// For each move of the action at hand, the state that it would start from.
    sources: Vec<State>,
    dropped: Vec<usize>,
    /// A move, its new source and its new target.
    rerouted: Vec<(usize, State, State)>,
    work: usize,
}

impl<'a> Elimination<'a> {
    fn new(task: &'a Task, plan: &Plan) -> Self {
        let (mut actions, mut moves) = (Vec::new(), Vec::<Move>::new());
        let mut last_moves: Vec<Option<usize>> = vec![None; task.factor_count()];
        for (action, &label) in plan.labels().iter().enumerate() {
            let first = moves.len();
            for (factor, relation) in task.relations(label) {
                if let Some(last) = last_moves[factor.index()].replace(moves.len()) {
                    moves[last].next = Some(moves.len());
                }
                let (source, target) = (plan.state(factor, action), plan.state(factor, action + 1));
                moves.push(Move { action, factor, relation, source, target, next: None });
            }
            actions.push(Action { label, moves: first..moves.len(), is_dropped: false });
        }
        Self { task, actions, moves, trial: Trial::default() }
    }

    fn labels(&self) -> Vec<Label> {
        self.actions.iter().filter(|action| !action.is_dropped).map(|action| action.label).collect()
    }

    fn try_dropping(&mut self, first: usize) -> bool {
        let limit = FEWEST_MOVES_PER_TRIAL.max(MOVES_PER_PASS / self.actions.len());
        self.trial.differences.clear();
        self.trial.dropped.clear();
        self.trial.rerouted.clear();
        self.trial.work = 0;
        let mut can_reach_goal = self.follow(first, true);
        while let Some(&Reverse((index, _))) = self.trial.differences.peek() {
            if !can_reach_goal || self.trial.work > limit {
                return false;
            }
            can_reach_goal = self.follow(self.moves[index].action, false);
        }
        if can_reach_goal {
            self.trial.dropped.iter().for_each(|&position| self.actions[position].is_dropped = true);
            for &(index, source, target) in &self.trial.rerouted {
                (self.moves[index].source, self.moves[index].target) = (source, target);
            }
        }
        can_reach_goal
    }

    /// Takes the trial through one action. False if a factor is left outside its goal for good.
    fn follow(&mut self, position: usize, must_drop: bool) -> bool {
        let indices = self.actions[position].moves.clone();
        let (trial, moves) = (&mut self.trial, &self.moves[indices.clone()]);
        trial.sources.clear();
        trial.sources.extend(moves.iter().map(|step| step.source));
        let mut is_dropped = must_drop;
        while let Some(&Reverse((index, state))) = trial.differences.peek().filter(|next| indices.contains(&next.0.0)) {
            trial.differences.pop();
            trial.sources[index - indices.start] = state;
            is_dropped |= self.moves[index].relation.from(state).is_empty();
        }
        trial.dropped.extend(is_dropped.then_some(position));
        trial.work += moves.len();
        for (offset, step) in moves.iter().enumerate() {
            let mut state = trial.sources[offset];
            if !is_dropped {
                let keeps_target = state == step.source || step.relation.contains(state, step.target);
                let target = if keeps_target { step.target } else { step.relation.from(state)[0].target };
                trial.rerouted.push((indices.start + offset, std::mem::replace(&mut state, target), target));
            }
            if state != step.target {
                let mut later = std::iter::successors(step.next, |&index| self.moves[index].next);
                match later.find(|&index| !self.actions[self.moves[index].action].is_dropped) {
                    Some(next) => trial.differences.push(Reverse((next, state))),
                    None if self.task.factor(step.factor).is_goal(state) => {}
                    None => return false,
                }
            }
        }
        true
    }
}
