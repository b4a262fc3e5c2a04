//! A plan without needless actions: no subsequence of it is a plan, and for a short one no part of it in another order.

use super::actions::Actions;
use super::attempt::Attempt;
use super::context::Planner;
use crate::error::Result;
use crate::improve::eliminate_actions;
use crate::solve::{Budget, Subsequences, Work};
use crate::task::{Label, Plan};
use crate::transform::with_use_limits;

/// Both questions are NP-hard, though mostly easy. So each gets this much work.
const SUBSEQUENCE_WORK: Work = 30_000_000;
const REORDERING_WORK: Work = 500_000;
const MOST_REORDERED: usize = 20;

impl Planner<'_> {
    pub(super) fn without_needless_actions(&self, mut plan: Plan, actions: &Actions) -> Result<Plan> {
        let monitor = &self.monitor.recording(self.recorder);
        loop {
            plan = self.checked(eliminate_actions(self.task, &plan, monitor))?;
            let shorter =
                match Subsequences::new(self.task, plan.labels(), self.settings, monitor)?.shorter(SUBSEQUENCE_WORK)? {
                    None if (2..=MOST_REORDERED).contains(&plan.labels().len()) => {
                        self.shorter_in_another_order(&plan, actions)?
                    }
                    shorter => shorter,
                };
            let Some(shorter) = shorter else { return Ok(plan) };
            plan = self.checked(shorter)?;
        }
    }

    fn shorter_in_another_order(&self, plan: &Plan, actions: &Actions) -> Result<Option<Vec<Label>>> {
        let (task, uses) = (self.task, actions.uses(plan.labels()));
        let limited = with_use_limits(task, uses.iter().map(|(&action, &count)| (actions.labels(action), count)));
        let labels = &Vec::from_iter(uses.keys().flat_map(|&action| actions.labels(action)).copied());
        let mut own = limited.with_only(labels);
        own.task.set_costs(|_| 1);
        let attempt = self.attempt(&own.task, Some(plan.labels().len() as u64), Budget::InAll(REORDERING_WORK))?;
        let Attempt::Plan(shorter, _) = attempt else { return Ok(None) };
        Ok(Some(own.whole_labels(shorter.labels())).filter(|labels| task.cost_of(labels) <= plan.cost()))
    }
}
