//! From PDDL to its answer: partial tasks of a large task first, and then the whole one.

use super::prepared::planner_of;
use super::query::Job;
use super::resume::resume;
use crate::engines::Quality;
use crate::format::steps::read_steps;
use crate::pddl::{Groundings, OnDemand, Quota, Source, with_groundings};
use crate::run::Result;
use fastrand::Rng;

pub(crate) fn answer_from_pddl(domain: Source, problem: Source, job: Job) -> Result<()> {
    let Job { query, incumbent, monitor, .. } = job;
    with_groundings(
        domain,
        problem,
        query.goals(false),
        on_demand(job),
        monitor,
        |mut groundings: Groundings, lifted_check| {
            while !incumbent.known().has_a_whole_plan()
                && let Some(partial) = groundings.next_partial()?
            {
                monitor.record(|figures| figures.partial_tasks += 1);
                let before = incumbent.known().furthest.as_ref().map_or(0, |path| path.reached_count);
                planner_of(partial, monitor)?.answer(job, false, Some(lifted_check))?;
                let furthest = incumbent.known().furthest.clone().filter(|path| path.reached_count > before);
                let may_resume = job.settings.tune.resume > 0 && query.max_horizon.is_none() && query.start.is_none();
                if let Some(prefix) = furthest.filter(|_| may_resume && !incumbent.known().has_a_whole_plan()) {
                    resume(prefix, &groundings, lifted_check, job)?;
                }
            }
            if query.wanted.quality == Quality::Any
                && incumbent.known().told().filter(|plan| plan.is_whole()).count() >= query.wanted.count
            {
                return Ok(());
            }
            let lifted_check = groundings.needs_a_lifted_check().then_some(lifted_check);
            planner_of(groundings.whole()?, monitor)?.answer(job, true, lifted_check)
        },
    )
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
