//! Greedy action elimination (Nakhost and Müller, ICAPS 2010): drop an action and every later one that is
//! then not applicable, and keep the result if it still reaches the goal.

use crate::run::Monitor;
use crate::task::{FactorId, Label, Plan, Relation, State, Task};

/// An action of the plan, with the transition it takes in each factor where it is relevant.
struct Action<'a> {
    label: Label,
    moves: Vec<Move<'a>>,
}

struct Move<'a> {
    factor: FactorId,
    relation: &'a Relation,
    source: State,
    target: State,
}

pub(crate) fn eliminate_actions(task: &Task, plan: &Plan, monitor: &Monitor) -> Vec<Label> {
    if !task.logic().is_empty() {
        return super::replay::eliminate_by_replay(task, plan, monitor);
    }
    let action = |(position, &label): (usize, &Label)| {
        let taken = |(factor, relation)| Move {
            factor,
            relation,
            source: plan.state(factor, position),
            target: plan.state(factor, position + 1),
        };
        Action { label, moves: task.relations(label).map(taken).collect() }
    };
    let mut actions: Vec<Action> = plan.labels().iter().enumerate().map(action).collect();
    let mut trial = Trial {
        task,
        states: vec![None; task.factor_count()],
        touched: Vec::new(),
        differing: 0,
        dropped: Vec::new(),
        rerouted: Vec::new(),
    };
    loop {
        let length = actions.len();
        let mut position = 0;
        while position < actions.len() && monitor.check().is_ok() {
            if trial.can_drop(&actions, position) {
                trial.apply(&mut actions);
            } else {
                position += 1;
            }
        }
        if actions.len() == length {
            return actions.iter().map(|action| action.label).collect();
        }
    }
}

/// The plan without one action, kept as its difference from the plan with it.
struct Trial<'a> {
    task: &'a Task,
    /// For each factor its state, where that is not the plan's.
    states: Vec<Option<State>>,
    touched: Vec<FactorId>,
    differing: usize,
    dropped: Vec<usize>,
    /// Action, move, new source and new target.
    rerouted: Vec<(usize, usize, State, State)>,
}

impl Trial<'_> {
    fn can_drop(&mut self, actions: &[Action], first: usize) -> bool {
        self.touched.drain(..).for_each(|factor| self.states[factor.index()] = None);
        self.differing = 0;
        self.dropped.clear();
        self.rerouted.clear();
        for (position, action) in actions.iter().enumerate().skip(first) {
            let differences = action.moves.iter().filter_map(|step| Some((step, self.states[step.factor.index()]?)));
            if position == first || differences.clone().any(|(step, state)| step.relation.from(state).is_empty()) {
                self.dropped.push(position);
                action
                    .moves
                    .iter()
                    .for_each(|step| self.set(step, self.states[step.factor.index()].unwrap_or(step.source)));
            } else {
                for (index, step) in action.moves.iter().enumerate() {
                    if let Some(state) = self.states[step.factor.index()] {
                        let target = if step.relation.contains(state, step.target) {
                            step.target
                        } else {
                            step.relation.from(state)[0].target
                        };
                        self.rerouted.push((position, index, state, target));
                        self.set(step, target);
                    }
                }
            }
            if self.differing == 0 {
                return true;
            }
        }
        self.touched
            .iter()
            .all(|&factor| self.states[factor.index()].is_none_or(|state| self.task.factor(factor).is_goal(state)))
    }

    /// The factor is in `state` where the plan has made `step`.
    fn set(&mut self, step: &Move, state: State) {
        let new = (state != step.target).then_some(state);
        let old = std::mem::replace(&mut self.states[step.factor.index()], new);
        self.differing = self.differing + usize::from(new.is_some()) - usize::from(old.is_some());
        if old.is_none() && new.is_some() {
            self.touched.push(step.factor);
        }
    }

    fn apply(&self, actions: &mut Vec<Action>) {
        for &(position, index, source, target) in &self.rerouted {
            let step = &mut actions[position].moves[index];
            (step.source, step.target) = (source, target);
        }
        let mut positions = 0..;
        actions.retain(|_| positions.next().is_some_and(|position| self.dropped.binary_search(&position).is_err()));
    }
}
