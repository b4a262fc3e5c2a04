//! From what a search found to a plan for the user: lift, improve, check, announce.

use super::context::Planner;
use super::reduced::Reduced;
use crate::error::{Error, ErrorKind, Result};
use crate::improve::{choose_cheapest_labels, eliminate_actions};
use crate::solve::{Found, Polisher, Work, Workshop};
use crate::task::{FactorId, Label, Plan, Solution};
use crate::transform::reroute;
use std::cell::OnceCell;

/// The first windows get a tenth of the search's work, or this much.
const FIRST_WINDOWS: Work = 12_000_000;
/// They end once this share of that has passed without a gain.
const FIRST_PATIENCE: Work = 4;
/// A short plan is seen through sooner: this is about one small window.
const PATIENCE_PER_LABEL: Work = 50_000;

/// A task whose labels would take longer to reduce gets no first windows.
const SETTING_UP_PER_PART: Work = 60;

/// Made when the first plan gets windows.
pub(super) type LazyWorkshop = OnceCell<Workshop>;

impl Planner<'_> {
    pub(super) fn finished(&self, reduced: &Reduced, found: &Found, workshop: &LazyWorkshop) -> Result<Plan> {
        let lifted = || self.improved(self.checked(reduced.lift(&found.labels)?)?, reduced.keeps_length());
        let plan = self.recorder.timed("reconstruct", lifted)?;
        let budget = FIRST_WINDOWS.max(found.work / 10);
        if !self.has_windows() || plan.cost() == 0 || SETTING_UP_PER_PART * self.task.part_count() as Work > budget {
            return Ok(plan);
        }
        let mut best = plan;
        match self.recorder.timed("windows", || self.polish_briefly(&mut best, budget, workshop)) {
            Err(error) if error.kind() == ErrorKind::Internal => Err(error),
            // A limit only ends this early.
            _ => Ok(best),
        }
    }

    /// A window may come back with more steps.
    pub(super) fn has_windows(&self) -> bool {
        self.settings.improve_plan && self.settings.max_horizon.is_none()
    }

    pub(super) fn polisher<'w>(&self, plan: &Plan, workshop: &'w LazyWorkshop) -> Result<Polisher<'w>> {
        let workshop = match workshop.get() {
            Some(made) => made,
            None => Workshop::new(self.task, self.monitor).map(|made| workshop.get_or_init(|| made))?,
        };
        Polisher::new(workshop, plan, self.settings)
    }

    fn polish_briefly(&self, plan: &mut Plan, budget: Work, workshop: &LazyWorkshop) -> Result<()> {
        let mut polisher = self.polisher(plan, workshop)?;
        let patience = (budget / FIRST_PATIENCE).min(PATIENCE_PER_LABEL * plan.labels().len() as Work);
        let (mut cost, mut gained_at, mut worked) = (plan.cost(), 0, Ok(()));
        while worked.is_ok() && cost > 0 && polisher.spent < budget.min(gained_at + patience) {
            worked = polisher.advance();
            if polisher.cost() < cost {
                (cost, gained_at) = (polisher.cost(), polisher.spent);
            }
        }
        self.take_gains(&polisher, plan)?;
        worked
    }

    /// Returns whether the polisher had a cheaper plan.
    pub(super) fn take_gains(&self, polisher: &Polisher, plan: &mut Plan) -> Result<bool> {
        let is_cheaper = polisher.cost() < plan.cost();
        if is_cheaper {
            *plan = self.improved(self.checked(polisher.labels()?)?, true)?;
        }
        Ok(is_cheaper)
    }

    fn improved(&self, mut plan: Plan, has_own_paths: bool) -> Result<Plan> {
        // Shrinking chose its τ-paths by the costs of reduced labels, which are the least of several.
        if self.settings.improve_plan || !has_own_paths {
            plan =
                self.checked(reroute(self.task, FactorId::all(self.task.factor_count()), plan.labels().to_vec())?)?;
        }
        loop {
            if self.settings.improve_plan {
                plan = self.checked(eliminate_actions(self.task, &plan, self.monitor))?;
            }
            let cheaper = self.checked(choose_cheapest_labels(self.task, &plan))?;
            // A cheaper label may need less, and so leave an earlier action without a purpose.
            if !self.settings.improve_plan || cheaper.cost() == plan.cost() {
                return Ok(cheaper);
            }
            plan = cheaper;
        }
    }

    fn checked(&self, labels: Vec<Label>) -> Result<Plan> {
        self.task.check(labels).map_err(|failure| {
            Error::internal(format_args!(
                "the plan fails after {} labels, in factor {}",
                failure.position,
                self.task.factor(failure.factor).name
            ))
        })
    }

    pub(super) fn publish(&self, plan: &Plan, found: &Found) {
        let solution = Solution { plan: plan.clone(), horizon: found.horizon, optimal: false };
        self.recorder.figures().note_plan(&solution, found.tally.size());
        self.monitor.log(format!("Horizon: {}", found.horizon));
        self.monitor.announce(solution);
    }
}
