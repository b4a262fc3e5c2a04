//! Greedy action elimination under axioms and guards. Dropping an action may then change any factor, so each trial
//! replays the rest of the plan.

use crate::run::Monitor;
use crate::task::{FactorId, Label, Plan, State, Task};

/// In conditions that are read: about half a second. The work is quadratic in the plan's length.
const BUDGET: usize = 100_000_000;

/// A label, and the states that it leads to in the factors that it changes.
type Action = (Label, Vec<(FactorId, State)>);

struct Replay<'a> {
    task: &'a Task,
    evaluation_cost: usize,
    work: usize,
}

/// A state whose derived factors are brought up to date only when they are read.
#[derive(Clone)]
struct Position {
    state: Vec<State>,
    is_stale: bool,
}

pub(super) fn eliminate_by_replay(task: &Task, plan: &Plan, monitor: &Monitor) -> Vec<Label> {
    let action = |(position, &label): (usize, &Label)| {
        (label, task.relations(label).map(|(factor, _)| (factor, plan.state(factor, position + 1))).collect())
    };
    let mut actions: Vec<Action> = plan.labels().iter().enumerate().map(action).collect();
    let mut replay = Replay { task, evaluation_cost: task.logic().axioms.size(), work: 0 };
    let mut length = usize::MAX;
    while actions.len() < length {
        length = actions.len();
        let mut here = Position { state: task.initial_state(), is_stale: false };
        let mut first = 0;
        while first < actions.len() && replay.work < BUDGET && monitor.check().is_ok() {
            let mut trial = here.clone();
            let rest: Vec<Action> =
                actions[first + 1..].iter().filter_map(|action| replay.apply(&mut trial, action)).collect();
            if replay.is_goal(&mut trial) {
                actions.truncate(first);
                actions.extend(rest);
            } else {
                replay.apply(&mut here, &actions[first]).expect("an action of the plan is applicable");
                first += 1;
            }
        }
    }
    actions.into_iter().map(|(label, _)| label).collect()
}

impl Replay<'_> {
    fn refresh(&mut self, position: &mut Position) {
        if std::mem::take(&mut position.is_stale) {
            self.task.logic().axioms.evaluate(&mut position.state);
            self.work += self.evaluation_cost;
        }
    }

    fn is_goal(&mut self, position: &mut Position) -> bool {
        self.refresh(position);
        self.work += position.state.len();
        self.task.factors().iter().zip(&position.state).all(|(factor, &state)| factor.is_goal(state))
    }

    /// Keeps to the action's targets where it has a choice. Returns the action as it was taken, if it is applicable.
    fn apply(&mut self, position: &mut Position, (label, targets): &Action) -> Option<Action> {
        let task = self.task;
        let guards = task.logic().guards_of(*label);
        self.work += 8 + 4 * targets.len() + guards.iter().map(|guard| 2 * guard.cases.len()).sum::<usize>();
        let mut basic = task.relations(*label).filter(|&(factor, _)| !task.is_derived(factor));
        if basic.any(|(factor, relation)| relation.from(position.state[factor.index()]).is_empty()) {
            return None;
        }
        if !guards.is_empty() || task.relations(*label).any(|(factor, _)| task.is_derived(factor)) {
            self.refresh(position);
        }
        let mut taken = Vec::new();
        for (factor, relation) in task.relations_at(*label, &position.state) {
            let options = relation.from(position.state[factor.index()]);
            let wanted = options.iter().find(|t| options.len() == 1 || targets.contains(&(factor, t.target)));
            taken.push((factor, wanted.or(options.first())?.target));
        }
        for &(factor, target) in &taken {
            let has_moved = std::mem::replace(&mut position.state[factor.index()], target) != target;
            position.is_stale |= has_moved && task.logic().couples(factor);
        }
        Some((*label, taken))
    }
}
