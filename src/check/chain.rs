//! From the user's task through each inference to the argument.

use super::costs::check_costs;
use super::cubes::check_cubes;
use super::dominance::check_states;
use super::exclusion::excluded;
use super::image::image_of;
use super::invariants::{check_parity, check_weights};
use super::possible::Possible;
use super::pruning::check_pruning;
use super::rewriting::{merged, split, with_goals_of, without_goal_exits};
use crate::run::{Error, ErrorKind, Monitor, Result};
use crate::task::Task;
use crate::task::certificate::{Argument, Certificate, Inference};
use std::borrow::Cow;

/// That no plan costs less than its bound. Fails with the condition that does not hold. Messages count from 0.
pub(crate) fn check_certificate(task: &Task, certificate: &Certificate, monitor: &Monitor) -> Result<()> {
    let within = |part: String| {
        move |error: Error| match error.kind() {
            ErrorKind::InvalidInput => Error::invalid(format!("invalid certificate: {part}{error}")),
            _ => error,
        }
    };
    let (mut task, mut possible) = (Cow::Borrowed(task), Possible::all(task));
    for (number, inference) in certificate.inferences.iter().enumerate() {
        monitor.spend(task.part_count())?;
        infer(&mut task, &mut possible, inference, monitor).map_err(within(format!("in step {number}, ")))?;
    }
    let (task, possible) = (&*task, &possible);
    let verdict = match &certificate.argument {
        Argument::Pruning => check_pruning(task, possible, monitor),
        Argument::Weights(weights) => check_weights(task, possible, weights, monitor),
        Argument::Parity(pairs) => check_parity(task, possible, pairs, monitor),
        Argument::Cubes(cubes) => check_cubes(task, possible, cubes, monitor),
        Argument::States(states) => check_states(task, possible, states, monitor),
        Argument::Costs(states) => check_costs(task, possible, states, monitor),
    };
    verdict.map_err(within(String::new()))
}

/// What is excluded stays so only in a task that has no new paths and no new goals.
fn infer(task: &mut Cow<Task>, possible: &mut Possible, inference: &Inference, monitor: &Monitor) -> Result<()> {
    let (next, kept) = match inference {
        Inference::Exclude(exclusion) => {
            *possible = excluded(task, possible, exclusion, monitor)?;
            return Ok(());
        }
        Inference::Image(image) => {
            let next = image_of(task, possible, image, monitor)?;
            let kept = possible.restricted(task, image, &next);
            (next, kept)
        }
        Inference::Split(labels) => {
            let next = split(task, labels, monitor)?;
            let kept = Possible { unused: Default::default(), ..std::mem::take(possible) };
            (next, Some(kept))
        }
        Inference::Goals(factors) => (with_goals_of(task, factors)?, None),
        Inference::GoalExits => (without_goal_exits(task)?, None),
        Inference::Merge(first, second) => (merged(task, [*first, *second], monitor)?, None),
    };
    *possible = kept.unwrap_or_else(|| Possible::all(&next));
    *task = Cow::Owned(next);
    Ok(())
}
