//! From what a search found to a plan for the user: lift, improve, check, announce.

use super::context::Planner;
use super::reduced::Reduced;
use crate::error::{Error, Result};
use crate::improve::{choose_cheapest_labels, eliminate_actions};
use crate::run::unless_at_a_limit;
use crate::solve::{Found, Polisher, Work, Workshop};
use crate::task::{Label, Plan, Solution};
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
    /// The plan in the user's labels, improved without a solver. Below `bound` it is announced as a draft at once.
    pub(super) fn reconstructed(&self, reduced: &Reduced, found: &Found, bound: u64) -> Result<Plan> {
        self.recorder.timed("reconstruct", || {
            let lifted = self.checked(reduced.lift(&found.labels, &self.monitor.with_grace())?)?;
            if lifted.cost() < bound {
                self.monitor.announce_draft(self.solution(&lifted, found));
            }
            self.improved(lifted, reduced.keeps_length())
        })
    }

    /// The same after a short round of windows.
    pub(super) fn finished(
        &self,
        reduced: &Reduced,
        found: &Found,
        bound: u64,
        workshop: &LazyWorkshop,
    ) -> Result<Plan> {
        let mut plan = self.reconstructed(reduced, found, bound)?;
        let budget = FIRST_WINDOWS.max(found.work / 10);
        if self.has_windows() && plan.cost() > 0 && SETTING_UP_PER_PART * self.task.part_count() as Work <= budget {
            unless_at_a_limit(self.recorder.timed("windows", || self.polish_briefly(&mut plan, budget, workshop)))?;
        }
        Ok(plan)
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
        self.recorder.figures().work += polisher.spent;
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
        if (self.settings.improve_plan || !has_own_paths)
            && let Some(labels) = unless_at_a_limit(reroute(self.task, plan.labels(), self.monitor))?
        {
            plan = self.checked(labels)?;
        }
        loop {
            if self.settings.improve_plan {
                plan = self.checked(eliminate_actions(self.task, &plan, self.monitor))?;
            }
            let cheaper = self.checked(choose_cheapest_labels(self.task, &plan, self.monitor))?;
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
        self.monitor.announce(self.solution(plan, found));
    }

    /// Also notes the size of its formulas.
    fn solution(&self, plan: &Plan, found: &Found) -> Solution {
        self.recorder.figures().formula = Some(found.tally.size());
        Solution { plan: plan.clone(), horizon: found.horizon, optimal: false, found_by: found.found_by }
    }
}
