//! A plan without needless actions: no subsequence of it is a plan, and for a short one no part of it in another order. Both take
//! formulas, so with numbers there is only the greedy elimination.

use super::actions::Actions;
use super::elimination::eliminate_actions;
use super::polish::checked;
use super::subsequences::Subsequences;
use crate::engines::{Attempt, Budget, Problem, Seat};
use crate::run::{Result, Work};
use crate::task::{Bound, Label, Plan};
use crate::transform::with_use_limits;

/// Both questions are NP-hard, though mostly easy. So each gets this much work.
const SUBSEQUENCE_WORK: Work = 30_000_000;
const REORDERING_WORK: Work = 500_000;
const MOST_REORDERED: usize = 20;

pub(crate) fn without_needless_actions(seat: Seat, mut plan: Plan) -> Result<Plan> {
    let Seat { problem: Problem { task, settings, .. }, monitor, .. } = seat;
    loop {
        plan = checked(task, eliminate_actions(task, &plan, monitor), true, monitor)?;
        if task.has_numbers() {
            return Ok(plan);
        }
        let shorter = match Subsequences::new(task, plan.labels(), settings, monitor)?.shorter(SUBSEQUENCE_WORK)? {
            None if (2..=MOST_REORDERED).contains(&plan.labels().len()) => shorter_in_another_order(seat, &plan)?,
            shorter => shorter,
        };
        let Some(shorter) = shorter else { return Ok(plan) };
        plan = checked(task, shorter, true, monitor)?;
    }
}

fn shorter_in_another_order(seat: Seat, plan: &Plan) -> Result<Option<Vec<Label>>> {
    let (task, actions) = (seat.problem.task, Actions::new(seat.problem.task));
    let uses = actions.uses(plan.labels());
    let limited = with_use_limits(task, uses.iter().map(|(&action, &count)| (actions.labels(action), count)));
    let mut own = limited.with_only(&Vec::from_iter(uses.keys().flat_map(|&action| actions.labels(action)).copied()));
    own.task.set_costs(|_| 1);
    let length = Bound::new(Some(plan.labels().len() as u64));
    let attempt = seat.attempt(own.task.clone(), length, Budget::InAll(REORDERING_WORK))?;
    Ok(if let Attempt::Plan(shorter, _) = attempt { Some(own.whole_labels(shorter.labels())) } else { None })
}
