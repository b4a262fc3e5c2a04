//! The translation of a large task part by part, for as long as the caller wants another.

use super::ground::{Normalised, Parts, Quota, Reached, reach_all, reach_all_within};
use super::source::{Source, Sources};
use super::stages::Stages;
use super::translation::Translation;
use super::validate::validate;
use crate::error::{Error, Result};
use crate::run::Monitor;
use crate::task::Random;

/// The whole task takes the place of a part unless it has a schema with this many times the part's instances.
const WORTHWHILE_SAVING: usize = 2;

/// When there are parts, and what they are like.
pub(crate) struct PartSettings {
    /// A task within this is grounded whole at once.
    pub whole: Quota,
    pub first_part: Quota,
    pub random: Random,
}

/// The task with some of its actions.
pub(crate) struct Part<'a> {
    /// From 1.
    pub number: usize,
    pub translation: Translation,
    /// Fails unless the text is a plan of this cost in the lifted task.
    pub check: &'a dyn Fn(&str, u64) -> Result<()>,
}

/// What the caller wants after a part.
pub(crate) enum Next {
    LargerPart,
    WholeTask,
    Nothing,
}

/// Returns the whole task, unless `use_part` has asked for nothing more.
pub(crate) fn translate_on_demand(
    domain: Source,
    problem: Source,
    settings: PartSettings,
    monitor: &Monitor,
    use_part: &mut dyn FnMut(Part) -> Result<Next>,
) -> Result<Option<Translation>> {
    let (mut stages, sources) = (Stages::starting_now(monitor), Sources::new(domain, problem, monitor));
    let task = stages.parse(&sources)?;
    let normalised = &Normalised::new(&task, &sources);
    let check = |text: &str, cost: u64| {
        // A limit must not take a plan that is found.
        let (monitor, plan) = (monitor.with_grace(), Source { name: "the plan of a part", text });
        match validate(&task, &Sources::new(domain, problem, &monitor), plan) {
            Ok(validation) if validation.cost <= cost => Ok(()),
            Ok(validation) => Err(Error::internal(format_args!("a plan costs {}, not {cost}", validation.cost))),
            Err(error) if error.is_invalid_plan() => Err(Error::internal(error)),
            Err(error) => Err(error),
        }
    };
    let mut whole = reach_all_within(normalised, settings.whole)?;
    let parts = if whole.is_none() { Parts::new(normalised, settings.first_part, settings.random)? } else { None };
    if let Some(mut parts) = parts {
        for number in 1.. {
            let part = parts.next()?;
            whole = unless_much_larger(normalised, &part, parts.quota())?;
            if whole.is_some() {
                break;
            }
            let translation = stages.translate(normalised, part, &format!("Translated part {number}"))?;
            let next = use_part(Part { number, translation, check: &check })?;
            stages = Stages::starting_now(monitor);
            match next {
                Next::LargerPart => {}
                Next::WholeTask => break,
                Next::Nothing => return Ok(None),
            }
        }
    }
    let whole = whole.map_or_else(|| reach_all(normalised), Ok)?;
    stages.translate(normalised, whole, "Translated").map(Some)
}

/// The whole task. Since the quota grows, that is what every task comes to.
fn unless_much_larger(normalised: &Normalised, part: &Reached, quota: Quota) -> Result<Option<Reached>> {
    let instances = quota.instances.max(WORTHWHILE_SAVING * part.instance_count);
    let atoms = quota.atoms.max(WORTHWHILE_SAVING * part.atom_count);
    reach_all_within(normalised, Quota { instances, atoms })
}
