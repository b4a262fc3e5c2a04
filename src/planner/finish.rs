//! From what a search found to a plan for the user: lift, improve, check, announce.

use super::context::Planner;
use super::reduced::Reduced;
use crate::error::{Error, Result};
use crate::improve::{choose_cheapest_labels, eliminate_actions};
use crate::options::{MILLION, Settings};
use crate::run::unless_at_a_limit;
use crate::solve::{Found, Improver, WindowSolver, Work};
use crate::statistics::SolveFigures;
use crate::task::{Label, Plan, Solution};
use crate::transform::reroute;
use std::cell::OnceCell;

/// The first windows end once the work that a lever sets has gained too little, or this fraction of the search's work if
/// that is more.
const SEARCH_FRACTION: Work = 4;
/// After a brief search for a short plan they end sooner: they get the search's work, and about one small window for each label.
const FRUITLESS_WORK_PER_LABEL: Work = 50_000;
/// Each percent of the cost is worth this much work, about half a second.
const WORK_PER_PERCENT: Work = 30_000_000;

/// Reducing the labels takes this much for each part. A task for which that is over so many times the windows' work gets none.
const SETTING_UP_PER_PART: Work = 60;
const MOST_SETTING_UP: Work = 4;

/// Made when the first plan gets windows.
pub(super) type LazyWindowSolver = OnceCell<WindowSolver>;

impl Planner<'_> {
    /// The plan in the user's labels, improved without a solver. Below `bound` it is announced as a draft at once.
    pub(super) fn reconstructed(&self, reduced: &Reduced, found: &Found, bound: u64) -> Result<Plan> {
        self.recorder.timed("reconstruct", || {
            let lifted = self.checked(reduced.lift(&found.labels, &self.monitor.with_grace())?)?;
            if lifted.cost() < bound && !self.settings.optimal && !self.settings.seeks_several_plans() {
                (self.further_check)(&lifted)?;
                self.monitor.announce_draft(self.solution(&lifted, found));
            }
            self.improved(lifted, reduced.keeps_length())
        })
    }

    /// The same after a short round of windows. With `optimal` those can wait for their turn.
    pub(super) fn finished(
        &self,
        reduced: &Reduced,
        found: &Found,
        bound: u64,
        solver: &LazyWindowSolver,
    ) -> Result<Plan> {
        let mut plan = self.reconstructed(reduced, found, bound)?;
        let least = self.settings.tune.first_windows as Work * MILLION;
        let budget = least.max(found.search_work / SEARCH_FRACTION);
        let credit = budget.min(found.search_work + FRUITLESS_WORK_PER_LABEL * plan.labels().len() as Work);
        if self.has_windows()
            && !self.settings.optimal
            && least > 0
            && plan.cost() > 0
            && SETTING_UP_PER_PART * self.task.part_count() as Work <= MOST_SETTING_UP * budget
        {
            // Each thread solves a window of its own.
            unless_at_a_limit(self.run_first_windows(&mut plan, credit / self.settings.threads.0 as Work, solver))?;
        }
        Ok(plan)
    }

    /// A window may come back with more steps.
    pub(super) fn has_windows(&self) -> bool {
        let Settings { improve_plan, max_horizon, tune, .. } = self.settings;
        *improve_plan && max_horizon.is_none() && tune.windows > 0
    }

    pub(super) fn improver<'w>(&self, plan: &Plan, solver: &'w LazyWindowSolver) -> Result<Improver<'w>> {
        let solver = match solver.get() {
            Some(made) => made,
            None => {
                let made =
                    self.recorder.timed("windows", || WindowSolver::new(self.task, self.settings, self.monitor))?;
                solver.get_or_init(|| made)
            }
        };
        Improver::new(solver, plan, self.settings)
    }

    fn run_first_windows(&self, plan: &mut Plan, credit: Work, solver: &LazyWindowSolver) -> Result<()> {
        let mut improver = self.improver(plan, solver)?;
        let worked =
            self.run_windows(&mut improver, |improver| improver.advance_while_it_pays(credit, WORK_PER_PERCENT));
        self.take_gains(&improver, plan)?;
        worked
    }

    /// Notes the time and the work of `advance` in the statistics.
    pub(super) fn run_windows(
        &self,
        improver: &mut Improver,
        advance: impl FnOnce(&mut Improver) -> Result<()>,
    ) -> Result<()> {
        let before = improver.work();
        let worked = self.recorder.timed("windows", || advance(improver));
        self.recorder.add_work(improver.work() - before);
        worked
    }

    /// Returns whether the improver had a cheaper plan.
    pub(super) fn take_gains(&self, improver: &Improver, plan: &mut Plan) -> Result<bool> {
        let is_cheaper = improver.cost() < plan.cost();
        if is_cheaper {
            *plan = self.improved(self.checked(improver.labels()?)?, true)?;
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

    pub(super) fn checked(&self, labels: Vec<Label>) -> Result<Plan> {
        self.task.check_within(labels, &|_| self.monitor.check_abandoned())?.map_err(|failure| {
            Error::internal(format_args!(
                "the plan fails after {} labels, in factor {}",
                failure.position,
                self.task.factor(failure.factor).name
            ))
        })
    }

    /// With `optimal` only its cost is told, since it is no answer yet. With `plans` it may still have needless actions.
    pub(super) fn publish(&self, plan: &Plan, found: &Found) -> Result<()> {
        (self.further_check)(plan)?;
        if self.settings.optimal {
            self.recorder.note_upper_bound(plan.cost());
            self.monitor.log(format!("Upper bound: {}", plan.cost()));
        } else if !self.settings.seeks_several_plans() {
            self.monitor.announce(self.solution(plan, found));
        }
        Ok(())
    }

    /// Also notes the size of its formulas.
    pub(super) fn solution(&self, plan: &Plan, found: &Found) -> Solution {
        self.recorder.figures().formula = Some(found.tally.size());
        let SolveFigures { work, lower_bound, .. } = self.recorder.of_this_solve();
        let (horizon, found_by, lower_bound) = (found.horizon, found.found_by, lower_bound.unwrap_or(0));
        let changes = self.given.plan.as_ref().map(|given| given.changes_to(self.task, plan));
        Solution {
            plan: plan.clone(),
            horizon,
            optimal: false,
            found_by,
            proved_by: None,
            lower_bound,
            work,
            changes,
            no_more_plans: false,
        }
    }
}
