//! The option `from_plan`: a plan that works is only made cheaper, and any other is repaired.

use super::attempt::first_effort;
use super::context::Planner;
use super::finish::LazyWindowSolver;
use super::reduced::Reduced;
use crate::error::{ErrorKind, Result};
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
        let (followed, works) = self.follow(given)?;
        let plan = match followed {
            Some(plan) => Some(plan),
            None => self.recorder.timed("repair", || self.repaired(&given.steps))?,
        };
        let Some(mut plan) = plan else {
            self.monitor.log("The given plan could not be repaired, so the usual search runs.");
            return Ok(None);
        };
        if works || plan.cost() >= bound {
            plan = cheaper(&plan)?;
        }
        if plan.cost() >= bound {
            self.monitor.log("The given plan stays above the bound, so the usual search runs.");
            return Ok(None);
        }
        self.publish(&plan, &found)?;
        Ok(Some(self.solution(&plan, &found)))
    }

    /// The plan of its labels, if they are one, and whether that is the given plan. It is not where labels stand for many actions,
    /// and the steps name the wrong ones. A translation has no label for an action that changes nothing which the goal depends
    /// on, so a step without one is no fault yet.
    fn follow(&self, given: &GivenPlan) -> Result<(Option<Plan>, bool)> {
        let known = Vec::from_iter(given.steps.iter().map(Vec::as_slice).filter(|labels| !labels.is_empty()));
        let plan = match self.task.check_choices(&known, &|work| self.monitor.spend(work)) {
            // It has too many readings.
            Err(error) if error.kind() == ErrorKind::InvalidInput => None,
            checked => checked?.ok(),
        };
        let (count, unknown) = (given.steps.len(), given.steps.len() - known.len());
        if unknown > 0 {
            self.monitor.log(format!("Of the given plan's {count} steps, the task lacks or has no use for {unknown}."));
        }
        let works = |plan: &&Plan| given.is_valid.unwrap_or_else(|| given.changes_to(self.task, plan).added == 0);
        let working = plan.as_ref().filter(works);
        self.monitor.log(match working {
            Some(plan) if unknown > 0 => format!("Without those the given plan works, at cost {}.", plan.cost()),
            Some(plan) => format!("The given plan works, at cost {}.", plan.cost()),
            None if given.is_valid == Some(true) => "The given plan needs those, so it is repaired.".into(),
            None => "The given plan does not work, so it is repaired.".into(),
        });
        let works = working.is_some();
        Ok((plan, works))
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
