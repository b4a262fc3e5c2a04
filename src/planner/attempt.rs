//! A search with a budget on a variant of the user's task, such as one with fewer goals. The user hears nothing of it.

use super::context::Planner;
use super::search::Searched;
use crate::error::Result;
use crate::options::{Provers, Settings};
use crate::solve::{Budget, Found, LowerBound, Participants, Work};
use crate::statistics::Recorder;
use crate::task::{Outcome, Plan, Proof, Task, UserProof};
use crate::transform::Costs;

/// The reductions count no work themselves, so they are charged this much, and so much more for each part of the task.
const REDUCING_WORK: Work = 50_000;
pub(super) const REDUCING_WORK_PER_PART: Work = 400;
/// The most for the lever `h2_work`, since there are many attempts.
const H2_WORK: usize = 40;
/// The least for the lever `prover_share`, since a variant may well have no plan.
const PROVER_SHARE: usize = 30;

pub(super) enum Attempt {
    Plan(Plan, Found),
    Refuted(UserProof),
    Open,
}

/// A budget for a first attempt, with which most small tasks are settled.
pub(super) fn first_effort(task: &Task) -> Work {
    1_000_000 + 100 * task.part_count() as Work
}

impl Planner<'_> {
    /// Runs `work` with a quiet planner for `task`, which seeks one plan below `bound`. Only its work counts in the statistics.
    pub(super) fn aside<T>(
        &self,
        task: &Task,
        bound: Option<u64>,
        work: impl FnOnce(Planner) -> Result<T>,
    ) -> Result<T> {
        let mut settings = Settings { bound, ..self.settings.for_any_plan() };
        settings.tune.h2_work = settings.tune.h2_work.min(H2_WORK);
        settings.tune.prover_share = settings.tune.prover_share.max(PROVER_SHARE);
        let (monitor, recorder) = (self.monitor.quiet(), Recorder::default());
        let result = work(Planner::new(task, &settings, &monitor, &recorder));
        self.recorder.add_work(recorder.of_this_solve().work);
        result
    }

    /// A plan of `task` that costs less than `bound`.
    pub(super) fn attempt(&self, task: &Task, bound: Option<u64>, budget: Budget) -> Result<Attempt> {
        self.aside(task, bound, |planner| planner.attempt_own_task(budget))
    }

    fn attempt_own_task(&self, budget: Budget) -> Result<Attempt> {
        let bound = self.settings.bound;
        if bound == Some(0) {
            return Ok(Attempt::Refuted(Proof::none_below_zero()));
        }
        self.monitor.check()?;
        self.recorder.add_work(REDUCING_WORK + REDUCING_WORK_PER_PART * self.task.part_count() as Work);
        let reduced = match self.reduce(if bound.is_some() { Costs::Kept } else { Costs::Ignored })? {
            Outcome::Found(reduced) => reduced,
            Outcome::Refuted(proof) => return Ok(Attempt::Refuted(proof.without_evidence())),
        };
        // A prover's plan may cost anything, so under a bound the lower bound takes their place.
        let for_provers = bound.is_none().then_some(&reduced);
        let found = match (self.search(&[&reduced], for_provers, bound, Participants::All, budget)?, bound) {
            (Searched::Plan(_, found), _) => found,
            (Searched::Refuted(proof), _) => return Ok(Attempt::Refuted(proof)),
            (_, Some(bound)) if self.settings.provers != Provers::None => {
                let mut lower = LowerBound::new(reduced.problem(self.settings, None), self.monitor);
                match lower.raise(bound, budget.work(), &self.monitor.recording(self.recorder))? {
                    Some(met) => met,
                    None if lower.value >= bound => return Ok(Attempt::Refuted(Proof::by_lower_bound(bound))),
                    None => return Ok(Attempt::Open),
                }
            }
            _ => return Ok(Attempt::Open),
        };
        Ok(Attempt::Plan(self.reconstructed(&reduced, &found, 0)?, found))
    }
}
