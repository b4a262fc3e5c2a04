//! The translation of a large task: with its counters folded, and by way of partial tasks while the caller wants another.

use super::ground::{Growth, Normalised, Quota, Reached, fold_counters, reach_all, reach_all_within};
use super::source::{Source, Sources};
use super::stages::Stages;
use super::translation::Translation;
use super::validate::validate;
use crate::error::Result;
use crate::run::Monitor;
use crate::task::{Random, Validation};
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
    pub random: Random,
    /// Each partial task is to have these, as far as they can be reached.
    pub given_actions: Vec<String>,
}

/// A task with only some of the actions, or with labels that stand for many.
pub(crate) struct SmallerTask<'a> {
    /// From 1. Nothing for the whole task.
    pub partial_number: Option<usize>,
    pub translation: Translation,
    /// Checks a plan file against the lifted task.
    pub validate: &'a dyn Fn(Source, &Monitor) -> Result<Validation>,
}

/// What the caller wants after a partial task.
pub(crate) enum Next {
    Larger,
    Whole,
    Nothing,
}

/// Returns the whole task, unless `use_smaller` has had it with its counters folded, or has asked for nothing more.
pub(crate) fn translate_on_demand(
    domain: Source,
    problem: Source,
    settings: OnDemand,
    monitor: &Monitor,
    use_smaller: &mut dyn FnMut(SmallerTask) -> Result<Next>,
) -> Result<Option<Translation>> {
    let (mut stages, sources) = (Stages::starting_now(monitor), Sources::new(domain, problem, monitor));
    let task = stages.parse(&sources)?;
    let validate = &|plan: Source, monitor: &Monitor| validate(&task, &Sources::new(domain, problem, monitor), plan);
    let normalised = &Normalised::new(&task, &sources);
    if let Some(whole) = reach_all_within(normalised, settings.whole)? {
        return stages.translate(normalised, whole, None, "Translated").map(Some);
    }
    let has_given_plan = !settings.given_actions.is_empty();
    let folded = if settings.folds_counters { fold_counters(&task, has_given_plan, monitor)? } else { None };
    let (folded, counters) = folded.unzip();
    let (normalised, counters) = (&Normalised::new(folded.as_ref().unwrap_or(&task), &sources), counters.map(Arc::new));
    let mut whole = if folded.is_some() { reach_all_within(normalised, settings.whole)? } else { None };
    let growth = if whole.is_none() { Growth::new(normalised, settings.first_quota, settings.random)? } else { None };
    if let Some(mut growth) = growth {
        growth.include(&settings.given_actions);
        for number in 1.. {
            let partial = growth.next()?;
            let saving = if number == 1 { FIRST_SAVING } else { LATER_SAVING };
            whole = unless_much_larger(normalised, &partial, saving, growth.quota())?;
            if whole.is_some() {
                break;
            }
            let translation = stages.translate(
                normalised,
                partial,
                counters.clone(),
                &format!("Translated partial task {number}"),
            )?;
            let next = use_smaller(SmallerTask { partial_number: Some(number), translation, validate })?;
            stages = Stages::starting_now(monitor);
            match next {
                Next::Larger => {}
                Next::Whole => break,
                Next::Nothing => return Ok(None),
            }
        }
    }
    let whole = whole.map_or_else(|| reach_all(normalised), Ok)?;
    let translation = stages.translate(normalised, whole, counters, "Translated")?;
    if folded.is_none() {
        return Ok(Some(translation));
    }
    use_smaller(SmallerTask { partial_number: None, translation, validate }).map(|_| None)
}

/// The whole task. Since the quota grows, that is what every task comes to.
fn unless_much_larger(
    normalised: &Normalised,
    partial: &Reached,
    saving: usize,
    quota: Quota,
) -> Result<Option<Reached>> {
    let instances = quota.instances.max(saving * partial.instance_count);
    let atoms = quota.atoms.max(saving * partial.atom_count);
    reach_all_within(normalised, Quota { instances, atoms })
}
