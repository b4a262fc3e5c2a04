//! Greedy action elimination under axioms, guards and numbers. Dropping an action may then change any factor, so each trial
//! replays the rest of the plan.

use crate::run::Monitor;
use crate::task::{FactorId, Label, Plan, Simulator, State, Task};

/// A trial takes as long as the rest of the plan. So there is a budget, in conditions that are read: this much, which is
/// about a tenth of a second, and this much for each label.
const BUDGET: usize = 20_000_000;
const BUDGET_PER_LABEL: usize = 1_000;

/// A label, and the states that it leads to in the factors that it changes.
type Action = (Label, Vec<(FactorId, State)>);

struct Replay<'a> {
    task: &'a Task,
    simulator: Simulator<'a>,
    work: usize,
}

pub(super) fn eliminate_by_replay(task: &Task, plan: &Plan, monitor: &Monitor) -> Vec<Label> {
    let action = |(position, &label): (usize, &Label)| {
        (label, task.relations(label).map(|(factor, _)| (factor, plan.state(factor, position + 1))).collect())
    };
    let mut actions: Vec<Action> = plan.labels().iter().enumerate().map(action).collect();
    let mut replay = Replay { task, simulator: Simulator::new(task), work: 0 };
    let budget = BUDGET + BUDGET_PER_LABEL * actions.len();
    let (mut length, mut cost) = (usize::MAX, plan.cost);
    while actions.len() < length {
        length = actions.len();
        let (mut here, mut first) = (task.initial_state(), 0);
        while first < actions.len()
            && replay.work + replay.simulator.derivation.work < budget
            && monitor.check().is_ok()
        {
            let mut trial = here.clone();
            let rest: Vec<Action> =
                actions[first + 1..].iter().filter_map(|action| replay.apply(&mut trial, action)).collect();
            // By a metric of the last state, a shorter plan may be worse.
            let own_cost = task.cost_of_ending_in(&trial).unwrap_or(cost);
            if replay.is_goal(&trial) && own_cost <= cost {
                cost = own_cost;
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
    fn is_goal(&mut self, state: &[State]) -> bool {
        self.work += state.len();
        self.task.is_goal_state(state)
    }

    /// Keeps to the action's targets where it has a choice. Returns the action as it was taken, if it is applicable.
    fn apply(&mut self, state: &mut [State], (label, targets): &Action) -> Option<Action> {
        let task = self.task;
        self.work += 4 + targets.len();
        if !task.may_apply(*label, state) {
            return None;
        }
        let cases: usize = task.logic().guards_of(*label).iter().map(|guard| guard.cases.len()).sum();
        self.work += 4 + 3 * targets.len() + 2 * cases;
        self.simulator.apply(*label, state, |_| true, targets).ok()?;
        Some((*label, targets.iter().map(|&(factor, _)| (factor, state[factor.index()])).collect()))
    }
}
