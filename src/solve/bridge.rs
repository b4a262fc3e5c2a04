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

/// Each search for a shorter bridge gets this fraction of the work. In a task with more parts it would take longer than it is worth.
const MOST_PARTS_TO_SHORTEN: usize = 20_000;
const SHORTENING_FRACTION: Work = 8;

/// Nothing if the strategies find none with so much `work`. The task is not transformed, since that would take longer. The
/// plan's cost is its length.
pub(crate) fn bridge(
    task: &Task,
    start: &[State],
    needs: &Needs,
    settings: &Settings,
    work: Work,
    monitor: &Monitor,
) -> Result<Option<(Plan, Found)>> {
    let mut task = task.between(start, needs);
    task.set_costs(|_| 1);
    let (analyses, settings, monitor) = (&Analyses::default(), &settings.for_any_plan(), &monitor.quiet());
    let (mut shortest, mut bound, mut budget) = (None, None, Budget::WithoutProgress(work));
    while bound.is_none_or(|bound| bound > 1 && task.part_count() <= MOST_PARTS_TO_SHORTEN) {
        let problems = &[Problem { bound, ..Problem::new(&task, analyses, settings) }];
        let request = SearchRequest { problems, for_provers: None, participants: Participants::All, budget };
        let SearchResult::Plan(_, found) = search(request, monitor)? else { break };
        let plan = task.check(found.labels.clone()).map_err(|_| Error::internal("a bridge does not reach its end"))?;
        (bound, budget) = (Some(plan.cost()), Budget::InAll(work / SHORTENING_FRACTION));
        shortest = Some((plan, found));
    }
    Ok(shortest)
}
