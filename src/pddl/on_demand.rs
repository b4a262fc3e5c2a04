//! The translation of a large task by way of partial tasks, for as long as the caller wants another.

use super::ground::{Growth, Normalised, Quota, Reached, reach_all, reach_all_within};
use super::source::{Source, Sources};
use super::stages::Stages;
use super::translation::Translation;
use super::validate::validate;
use crate::error::{Error, Result};
use crate::run::Monitor;
use crate::task::Random;

/// A partial task is used only if the whole one has a schema with this many times all its instances, or atoms.
const FIRST_SAVING: usize = 2;
/// Once one has failed, the next must save more to be worth a try.
const LATER_SAVING: usize = 4;

/// When there are partial tasks, and what they are like.
pub(crate) struct OnDemand {
    /// A task within this is grounded whole at once.
    pub whole: Quota,
    pub first_quota: Quota,
    pub random: Random,
}

/// The task with some of its actions.
pub(crate) struct PartialTask<'a> {
    /// From 1.
    pub number: usize,
    pub translation: Translation,
    /// Fails unless the text is a plan of this cost in the lifted task.
    pub check: &'a dyn Fn(&str, u64) -> Result<()>,
}

/// What the caller wants after a partial task.
pub(crate) enum Next {
    Larger,
    Whole,
    Nothing,
}

/// Returns the whole task, unless `use_partial` has asked for nothing more.
pub(crate) fn translate_on_demand(
    domain: Source,
    problem: Source,
    settings: OnDemand,
    monitor: &Monitor,
    use_partial: &mut dyn FnMut(PartialTask) -> Result<Next>,
) -> Result<Option<Translation>> {
    let (mut stages, sources) = (Stages::starting_now(monitor), Sources::new(domain, problem, monitor));
    let task = stages.parse(&sources)?;
    let normalised = &Normalised::new(&task, &sources);
    let check = |text: &str, cost: u64| {
        // A limit must not take a plan that is found.
        let (monitor, plan) = (monitor.with_grace(), Source { name: "the plan of a partial task", text });
        match validate(&task, &Sources::new(domain, problem, &monitor), plan) {
            Ok(validation) if validation.cost <= cost => Ok(()),
            Ok(validation) => Err(Error::internal(format_args!("a plan costs {}, not {cost}", validation.cost))),
            Err(error) if error.is_invalid_plan() => Err(Error::internal(error)),
            Err(error) => Err(error),
        }
    };
    let mut whole = reach_all_within(normalised, settings.whole)?;
    let growth = if whole.is_none() { Growth::new(normalised, settings.first_quota, settings.random)? } else { None };
    if let Some(mut growth) = growth {
        for number in 1.. {
            let partial = growth.next()?;
            let saving = if number == 1 { FIRST_SAVING } else { LATER_SAVING };
            whole = unless_much_larger(normalised, &partial, saving, growth.quota())?;
            if whole.is_some() {
                break;
            }
            let translation = stages.translate(normalised, partial, &format!("Translated partial task {number}"))?;
            let next = use_partial(PartialTask { number, translation, check: &check })?;
            stages = Stages::starting_now(monitor);
            match next {
                Next::Larger => {}
                Next::Whole => break,
                Next::Nothing => return Ok(None),
            }
        }
    }
    let whole = whole.map_or_else(|| reach_all(normalised), Ok)?;
    stages.translate(normalised, whole, "Translated").map(Some)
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
