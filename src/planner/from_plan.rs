//! The option `from_plan`: a plan that works is only made cheaper, and any other is repaired.

use super::attempt::first_effort;
use super::context::Planner;
use super::finish::LazyWindowSolver;
use super::reduced::Reduced;
use crate::error::Result;
use crate::format::given_plan::GivenPlan;
use crate::run::unless_at_a_limit;
use crate::solve::{Found, Work, repair};
use crate::task::{FoundBy, Label, Plan, Solution};

/// A repair may take this share of the remaining time, so that the usual search still has its chance.
const REPAIR_SHARE: f64 = 0.3;
/// It is tried with these multiples of the first effort for each bridge.
const EFFORTS: [Work; 2] = [1, 8];

impl Planner<'_> {
    /// Nothing without the option, if the repair fails, or if the plan is not below the bound. Else the monitor hears of it.
    pub(super) fn plan_from_the_given_one(&self) -> Result<Option<Solution>> {
        let Some(given) = &self.given.plan else { return Ok(None) };
        let (found, bound) =
            (Found { found_by: FoundBy::Given, ..Found::default() }, self.settings.bound.unwrap_or(u64::MAX));
        let cheaper = |plan: &Plan| {
            let found = Found { labels: plan.labels().to_vec(), ..found.clone() };
            self.finished(&Reduced::as_it_is(self.task), &found, bound, &LazyWindowSolver::new())
        };
        let plan = match self.as_a_plan(given) {
            Some(plan) => cheaper(&plan)?,
            None => match self.recorder.timed("repair", || self.repaired(&given.steps))? {
                Some(plan) if plan.cost() < bound => plan,
                Some(plan) => cheaper(&plan)?,
                None => {
                    self.monitor.log("The given plan could not be repaired, so the usual search runs.");
                    return Ok(None);
                }
            },
        };
        if plan.cost() >= bound {
            self.monitor.log("The given plan stays above the bound, so the usual search runs.");
            return Ok(None);
        }
        self.publish(&plan, &found)?;
        Ok(Some(self.solution(&plan, &found)))
    }

    /// A translation has no label for an action that changes nothing which the goal depends on, so a step without one is no fault yet.
    fn as_a_plan(&self, GivenPlan { steps, .. }: &GivenPlan) -> Option<Plan> {
        let known = Vec::from_iter(steps.iter().map(Vec::as_slice).filter(|labels| !labels.is_empty()));
        let (plan, unknown) =
            (self.task.check_choices(&known).ok().and_then(|checked| checked.ok()), steps.len() - known.len());
        if unknown > 0 {
            self.monitor
                .log(format!("Of the given plan's {} steps, the task lacks or has no use for {unknown}.", steps.len()));
        }
        self.monitor.log(match &plan {
            Some(plan) => format!("The given plan works, at cost {}.", plan.cost()),
            None => "The given plan does not work, so it is repaired.".into(),
        });
        plan
    }

    fn repaired(&self, steps: &[Vec<Label>]) -> Result<Option<Plan>> {
        let monitor = self.monitor.share_of_time(REPAIR_SHARE).recording(self.recorder);
        for effort in EFFORTS.map(|times| times * first_effort(self.task)) {
            if let Some(labels) =
                unless_at_a_limit(repair(self.task, steps, self.settings, effort, &monitor))?.flatten()
            {
                return self.checked(labels).map(Some);
            }
        }
        Ok(None)
    }
}
