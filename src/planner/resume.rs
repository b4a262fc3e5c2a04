//! A search in a partial task often stalls a few goals short. Then partial tasks are made for the state where it has come to: they
//! have the actions that those few goals need, and little else.

use super::prepared::planner_of;
use super::query::{Job, Query};
use crate::engines::{Budget, Incumbent, Origin, Participants, Prefix};
use crate::pddl::{Groundings, LiftedCheck};
use crate::run::Result;
use crate::task::{Bound, FoundBy};
use std::sync::Arc;

/// From the first state. Each time that goals are gained, the next state gets one more.
const FEWEST_PARTIAL_TASKS: usize = 2;

/// Gives the job a plan that starts with the `prefix`, if one is found so.
pub(super) fn resume(mut prefix: Arc<Prefix>, groundings: &Groundings, check: LiftedCheck, job: Job) -> Result<()> {
    let mut tries = FEWEST_PARTIAL_TASKS;
    while !prefix.missed.is_empty() {
        let (Prefix { steps, origin, reached_count, missed }, monitor) = (&*prefix, job.monitor);
        if missed.len() > *reached_count {
            return Ok(());
        }
        let further = groundings.after(steps, |rest| {
            let (length, by) = (steps.len(), origin.found_by);
            monitor.log(format!("Going on from {length} steps by {by}, with {} goals left.", missed.len()));
            furthest_path(rest, tries, missed.len(), job)
        })?;
        let Some(further) = further else { return Ok(()) };
        // Any other name would say that all of it is made of models.
        let found_by = if origin.found_by == FoundBy::Width { FoundBy::Width } else { further.origin.found_by };
        prefix = Arc::new(Prefix {
            steps: [&steps[..], &further.steps].concat(),
            origin: Origin { found_by, horizon: origin.horizon + further.origin.horizon, ..further.origin.clone() },
            reached_count: reached_count + missed.len() - further.missed.len(),
            missed: further.missed.clone(),
        });
        job.incumbent.known().note_path(prefix.clone());
        tries += 1;
    }
    let Some(translation) = groundings.partial_with(&prefix.steps)? else { return Ok(()) };
    planner_of(translation, job)?.adopt(&prefix.steps, prefix.origin.clone(), job, check)
}

/// In one of so many partial tasks. Nothing unless it misses fewer goals than `missed_count`.
fn furthest_path(
    mut groundings: Groundings,
    tries: usize,
    missed_count: usize,
    job: Job,
) -> Result<Option<Arc<Prefix>>> {
    let (query, mut settings) =
        (&Query::for_any_plan(Bound::Infinite, Budget::Unlimited, Participants::WithoutSeats), job.settings.clone());
    settings.tune.first_windows = 0;
    settings.tune.partial_work /= 2;
    for _ in 0..tries {
        let Some(partial) = groundings.next_partial()? else { break };
        let (incumbent, monitor) = (&Incumbent::new(query.wanted), &job.monitor.quiet());
        job.monitor.record(|figures| figures.partial_tasks += 1);
        let aside = Job { query, settings: &settings, incumbent, monitor };
        job.monitor.timed("search", || planner_of(partial, aside)?.answer(aside, false, None))?;
        let known = incumbent.known();
        let whole = known.best().map(|best| {
            let (steps, reached_count) = (best.task.names_of(best.plan.labels()), best.reached.len());
            Arc::new(Prefix { steps, origin: best.origin.clone(), reached_count, missed: Vec::new() })
        });
        if let Some(path) = whole.or(known.furthest.clone()).filter(|path| path.missed.len() < missed_count) {
            return Ok(Some(path));
        }
    }
    Ok(None)
}
