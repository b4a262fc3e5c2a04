//! A bridge: a short plan from some state of a task to some conditions.

use super::analyses::Analyses;
use super::portfolio::{Participants, SearchRequest, SearchResult};
use super::problem::{Found, Problem};
use super::search::search;
use super::work::{Budget, Work};
use crate::error::{Error, Result};
use crate::improve::Needs;
use crate::options::Settings;
use crate::run::Monitor;
use crate::task::{Plan, State, Task};

/// Nothing if the strategies find none with so much `work`. The task is not transformed, since that would take longer.
pub(crate) fn bridge(
    task: &Task,
    start: &[State],
    needs: &Needs,
    settings: &Settings,
    work: Work,
    monitor: &Monitor,
) -> Result<Option<(Plan, Found)>> {
    let (task, analyses, settings) = (&task.between(start, needs), &Analyses::default(), &settings.for_any_plan());
    let request = SearchRequest {
        problems: &[Problem::new(task, analyses, settings)],
        for_provers: None,
        participants: Participants::All,
        budget: Budget::WithoutProgress(work),
    };
    let SearchResult::Plan(_, found) = search(request, &monitor.quiet())? else { return Ok(None) };
    let plan = task.check(found.labels.clone()).map_err(|_| Error::internal("a bridge does not reach its end"))?;
    Ok(Some((plan, found)))
}
