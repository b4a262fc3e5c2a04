//! A plan from a task that has only some of the user's actions. It proves nothing, so this is all that it is good for.

use super::context::Planner;
use super::finish::LazyWindowSolver;
use super::search::Searched;
use crate::error::Result;
use crate::options::MILLION;
use crate::solve::{Budget, Participants, Work};
use crate::task::{Outcome, Solution};
use crate::transform::Costs;

/// A search may go without progress for the work that a lever sets, and this much more for each part of the task.
const WORK_PER_PART: Work = 200;

impl Planner<'_> {
    /// The monitor hears of the plan, if one is soon found.
    pub fn plan_in_partial_task(&self) -> Result<Option<Solution>> {
        if let Some(solution) = self.plan_from_the_given_one()? {
            return Ok(Some(solution));
        }
        let Outcome::Found(reduced) = self.reduce(Costs::Ignored)? else { return Ok(None) };
        let work =
            self.settings.tune.partial_work as Work * MILLION + WORK_PER_PART * reduced.task().part_count() as Work;
        let searched = self.search(&[&reduced], Some(&reduced), None, Participants::All, Budget::WithoutProgress(work));
        let Searched::Plan(reduced, found) = searched? else { return Ok(None) };
        let plan = self.finished(reduced, &found, u64::MAX, &LazyWindowSolver::new())?;
        self.publish(&plan, &found)?;
        Ok(Some(self.solution(&plan, &found)))
    }
}
