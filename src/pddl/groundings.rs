//! The translations of a task. A large one has its counters folded, and partial tasks before the whole one.

use super::goal_variables::Goals;
use super::ground::{
    Counters, Growth, Normalised, Quota, Reached, fold_counters, objects_in_the_vicinity, reach_all, reach_all_within,
    reach_vicinity,
};
use super::lifted::Lifted;
use super::source::{Source, Sources};
use super::stages::Stages;
use super::temporal::{has_exchanges, with_events};
use super::translation::Translation;
use super::validate::{Progress, Remains, Terms, progress, remains, task_after, validate};
use crate::run::{Monitor, Result};
use crate::task::Assessment;
use crate::task::timing::Overlap;
use fastrand::Rng;
use std::sync::Arc;

/// A partial task is used only if the whole one has a schema with this many times all its instances, or atoms.
const FIRST_SAVING: usize = 2;
/// Once one has failed, the next must save more to be worth a try.
const LATER_SAVING: usize = 4;

/// When there are partial tasks, and what they are like.
pub(crate) struct OnDemand {
    /// A task within this is grounded whole at once.
    pub whole: Quota,
    pub folds_counters: bool,
    pub first_quota: Quota,
    pub random: Rng,
    /// Each partial task is to have these, as far as they can be reached.
    pub given_actions: Vec<String>,
}

/// Checks a plan file by the actions' definitions.
pub(crate) type LiftedCheck<'a> = &'a dyn Fn(Source, Terms, &Monitor) -> Result<Assessment>;

/// A domain and a problem that are read.
pub(crate) struct Parsed<'a> {
    stages: Stages<'a>,
    sources: &'a Sources<'a>,
    task: Lifted<'a>,
}

pub(crate) struct Groundings<'a> {
    stages: &'a Stages<'a>,
    normalised: &'a Normalised<'a>,
    counters: Option<Arc<Counters>>,
    /// While partial tasks are worth a try, with the number of those so far.
    growth: Option<(Growth<'a>, usize)>,
    whole: Option<Reached>,
    first_quota: Quota,
}

pub(crate) fn with_parsed<T>(
    domain: Source,
    problem: Source,
    goals: Goals,
    monitor: &Monitor,
    work: impl FnOnce(&Parsed) -> Result<T>,
) -> Result<T> {
    let (stages, sources) = (Stages::new(goals, monitor), &Sources::new(domain, problem, monitor));
    work(&Parsed { task: stages.parse(sources)?, stages, sources })
}

impl Parsed<'_> {
    pub fn has_preferences(&self) -> bool {
        !self.task.trajectory.counters.is_empty()
    }

    pub fn is_timed(&self) -> bool {
        self.task.timed.is_some()
    }

    pub fn check(&self, plan: Source, terms: Terms, monitor: &Monitor) -> Result<Assessment> {
        validate(&self.task, &Sources::new(self.sources.domain, self.sources.problem, monitor), plan, terms)
    }

    /// Of a timed task, those that give different tasks to plan with. The last has all plans.
    pub fn overlaps(&self) -> Vec<Overlap> {
        let exchanges = self.task.timed.iter().any(has_exchanges).then_some(Overlap::Exchanges);
        [Overlap::Envelopes].into_iter().chain(exchanges).chain([Overlap::All]).collect()
    }

    /// Whether the task for all overlap has all plans.
    pub fn has_a_complete_overlap(&self) -> Result<bool> {
        let task = self.task.timed.as_ref().map(|timed| with_events(timed, Overlap::All, self.sources)).transpose()?;
        Ok(task.as_ref().and_then(Lifted::events).is_none_or(|events| events.fidelity.is_complete))
    }

    pub fn progress(&self, steps: Source) -> Result<Progress> {
        progress(&self.task, self.sources, steps)
    }

    /// For a task without time: a partial task with the `steps` of an old plan, and with the actions around what no longer works. Those
    /// grow with the `width`.
    pub fn vicinity(&self, steps: &[String], width: usize, folds_counters: bool) -> Result<Translation> {
        let Self { stages, sources, task } = self;
        let remains: &Remains = &stages.timed(|| remains(task, sources, steps))?;
        let objects = (!remains.is_whole).then(|| objects_in_the_vicinity(task, remains, width));
        let may_fold = folds_counters && objects.is_some() && task.trajectory.is_empty();
        let (folded, counters) =
            if may_fold { stages.timed(|| fold_counters(task, true, sources.monitor))? } else { None }.unzip();
        let normalised = &Normalised::new(folded.as_ref().unwrap_or(task), sources);
        let reached =
            stages.timed(|| reach_vicinity(normalised, steps, objects.as_ref().map(|own| (own, &remains.end[..]))))?;
        stages.translate(normalised, reached, counters.map(Arc::new), "Translated the last plan's vicinity")
    }

    /// The `overlap` matters only to a timed task.
    pub fn with_groundings<T>(
        &self,
        overlap: Overlap,
        on_demand: Option<OnDemand>,
        work: impl FnOnce(Groundings) -> Result<T>,
    ) -> Result<T> {
        let Self { stages, sources, task } = self;
        let events =
            task.timed.as_ref().map(|timed| stages.timed(|| with_events(timed, overlap, sources))).transpose()?;
        let task = events.as_ref().unwrap_or(task);
        let normalised = &Normalised::new(task, sources);
        let within = |quotas: &OnDemand| stages.timed(|| reach_all_within(normalised, quotas.whole));
        let whole = on_demand.as_ref().map(within).transpose()?.flatten();
        let Some(on_demand) = on_demand.filter(|_| whole.is_none()) else {
            return work(Groundings {
                stages,
                normalised,
                counters: None,
                growth: None,
                whole,
                first_quota: Quota::default(),
            });
        };
        let fold = || stages.timed(|| fold_counters(task, !on_demand.given_actions.is_empty(), sources.monitor));
        let (folded, counters) =
            if on_demand.folds_counters && events.is_none() && task.trajectory.is_empty() { fold()? } else { None }
                .unzip();
        let normalised = &Normalised::new(folded.as_ref().unwrap_or(task), sources);
        let (whole, growth) = stages.timed(|| {
            let whole = if folded.is_some() { reach_all_within(normalised, on_demand.whole)? } else { None };
            let mut growth =
                if whole.is_none() { Growth::new(normalised, on_demand.first_quota, on_demand.random)? } else { None };
            growth.iter_mut().for_each(|growth| growth.include(&on_demand.given_actions));
            Ok((whole, growth.map(|growth| (growth, 0))))
        })?;
        let (counters, first_quota) = (counters.map(Arc::new), on_demand.first_quota);
        work(Groundings { stages, normalised, counters, growth, whole, first_quota })
    }
}

impl Groundings<'_> {
    /// Whether the whole task is further from the user's than a classical translation: it has numbers, time or constraints, or a label may stand for
    /// many actions.
    pub fn needs_a_lifted_check(&self) -> bool {
        let task = self.normalised.task;
        self.counters.is_some() || task.has_numbers() || task.timed.is_some() || !task.trajectory.is_empty()
    }

    /// Nothing unless the whole task is much larger. Since the quota grows, every task comes to that.
    pub fn next_partial(&mut self) -> Result<Option<Translation>> {
        let Self { stages, normalised, counters, growth, whole, .. } = self;
        let Some((growth, count)) = growth.as_mut().filter(|_| whole.is_none()) else { return Ok(None) };
        let partial = stages.timed(|| growth.next())?;
        *count += 1;
        let (quota, saving) = (growth.quota(), if *count == 1 { FIRST_SAVING } else { LATER_SAVING });
        let (instances, atoms) =
            (quota.instances.max(saving * partial.instance_count), quota.atoms.max(saving * partial.atom_count));
        *whole = stages.timed(|| reach_all_within(normalised, Quota { instances, atoms }))?;
        let heading = &format!("Translated partial task {count}");
        whole.is_none().then(|| stages.translate(normalised, partial, counters.clone(), heading)).transpose()
    }

    /// The groundings of the task whose initial state is where the `steps` lead. Nothing with folded counters, whose steps name
    /// no single action, nor with time or constraints.
    pub fn after<T>(&self, steps: &[String], work: impl FnOnce(Groundings) -> Result<Option<T>>) -> Result<Option<T>> {
        let (&Normalised { task, sources, .. }, None) = (self.normalised, &self.counters) else { return Ok(None) };
        if task.timed.is_some() || !task.trajectory.is_empty() {
            return Ok(None);
        }
        let stages = &self.stages.with_hard_goals();
        let task = stages.timed(|| task_after(task, sources, steps))?;
        let (normalised, first_quota) = (&Normalised::new(&task, sources), self.first_quota);
        let growth = stages.timed(|| Growth::new(normalised, first_quota, Rng::with_seed(steps.len() as u64)))?;
        let growth = growth.map(|growth| (growth, 0));
        work(Groundings { stages, normalised, counters: None, growth, whole: None, first_quota })
    }

    /// A small partial task that has these `actions`, as far as they can be reached.
    pub fn partial_with(&self, actions: &[String]) -> Result<Option<Translation>> {
        let Self { stages, normalised, counters, first_quota, .. } = self;
        let Some(mut growth) = stages.timed(|| Growth::new(normalised, *first_quota, Rng::with_seed(0)))? else {
            return Ok(None);
        };
        growth.include(actions);
        stages
            .translate(normalised, stages.timed(|| growth.next())?, counters.clone(), "Translated the plan's task")
            .map(Some)
    }

    pub fn whole(self) -> Result<Translation> {
        let Self { stages, normalised, counters, growth, whole, .. } = self;
        drop(growth);
        let whole = whole.map_or_else(|| stages.timed(|| reach_all(normalised)), Ok)?;
        stages.translate(normalised, whole, counters, "Translated")
    }
}

pub(crate) fn translate(domain: Source, problem: Source, goals: Goals, monitor: &Monitor) -> Result<Translation> {
    with_parsed(domain, problem, goals, monitor, |parsed| {
        parsed.with_groundings(Overlap::Envelopes, None, |all| all.whole())
    })
}
