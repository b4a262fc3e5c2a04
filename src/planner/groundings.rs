//! From PDDL to a planner for the whole task. A large task has partial ones first.

use super::prepared::{Planner, planner_of};
use super::query::{Job, Query};
use super::resume::resume;
use crate::engines::Quality;
use crate::format::steps::read_steps;
use crate::pddl::{Groundings, LiftedCheck, OnDemand, Parsed, Quota};
use crate::run::Result;
use crate::task::timing::Overlap;
use fastrand::Rng;

const VICINITY_WIDTHS: [usize; 2] = [2, 5];

/// With whether its plans need a lifted check. Nothing if the partial tasks have given the answer.
pub(super) fn whole_planner(parsed: &Parsed, overlap: Overlap, job: Job) -> Result<Option<(Planner, bool)>> {
    let Job { query, incumbent, monitor, .. } = job;
    let lifted_check: LiftedCheck = &|plan, terms, monitor| parsed.check(plan, terms, monitor);
    // A partial task lacks the actions that only preferences need.
    let is_first =
        overlap == Overlap::Envelopes && !parsed.has_preferences() && !(parsed.is_timed() && query.start.is_some());
    if is_first && is_repaired_in_its_vicinity(parsed, lifted_check, job)? {
        return Ok(None);
    }
    parsed.with_groundings(overlap, on_demand(job).filter(|_| is_first), |mut groundings: Groundings| {
        while !incumbent.known().has_a_whole_plan()
            && let Some(partial) = groundings.next_partial()?
        {
            monitor.record(|figures| figures.partial_tasks += 1);
            let before = incumbent.known().furthest.as_ref().map_or(0, |path| path.reached_count);
            planner_of(partial, job)?.answer(job, false, Some(lifted_check))?;
            let furthest = incumbent.known().furthest.clone().filter(|path| path.reached_count > before);
            let may_resume = job.settings.tune.resume > 0 && query.max_horizon.is_none() && query.start.is_none();
            if let Some(prefix) = furthest.filter(|_| may_resume && !incumbent.known().has_a_whole_plan()) {
                resume(prefix, &groundings, lifted_check, job)?;
            }
        }
        let plan_count = incumbent.known().told().filter(|plan| plan.is_whole()).count();
        if query.wanted.quality == Quality::Any && plan_count >= query.wanted.count {
            return Ok(None);
        }
        let needs_a_check = groundings.needs_a_lifted_check();
        Ok(Some((planner_of(groundings.whole()?, job)?, needs_a_check)))
    })
}

/// Most changes concern a few objects. A task with only their actions is translated and searched in a fraction of the time.
fn is_repaired_in_its_vicinity(parsed: &Parsed, lifted_check: LiftedCheck, job: Job) -> Result<bool> {
    let Job { query, incumbent, monitor, .. } = job;
    let wants_just_a_plan =
        query.wanted.quality == Quality::Any && query.wanted.count == 1 && query.soft_goals.is_none();
    let Some(on_demand) = on_demand(job).filter(|_| query.is_start_own && wants_just_a_plan) else { return Ok(false) };
    let job = Job { query: &Query { only_repairs: true, ..query.clone() }, ..job };
    for width in VICINITY_WIDTHS {
        monitor.record(|figures| figures.partial_tasks += 1);
        let translation = parsed.vicinity(&on_demand.given_actions, width, on_demand.folds_counters)?;
        planner_of(translation, job)?.answer(job, false, Some(lifted_check))?;
        if incumbent.known().has_a_whole_plan() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Nothing where a partial task would only delay the proof that is asked for.
fn on_demand(Job { query, settings, .. }: Job) -> Option<OnDemand> {
    let steps = query.start.iter().flat_map(|file| read_steps(&file.text, &file.name, &|_| false).ok()).flatten();
    let tune = &settings.tune;
    (settings.partial_grounding && !query.proves_first && !query.is_for_the_optimum()).then(|| OnDemand {
        whole: Quota { instances: tune.whole_actions, atoms: tune.whole_atoms },
        // A certificate is about the task as it is translated, and plans are told apart by their labels.
        folds_counters: tune.fold_counters > 0 && query.certificate.is_none() && query.wanted.count == 1,
        first_quota: Quota { instances: tune.partial_actions, atoms: tune.partial_atoms },
        random: Rng::with_seed(settings.random_seed.0 as u64),
        given_actions: steps.map(|step| step.name.to_lowercase()).collect(),
    })
}
