//! A task made ready for encoding: transformed, then analysed.

use crate::analysis::{self, Mutexes};
use crate::error::Result;
use crate::options::Settings;
use crate::run::Monitor;
use crate::solve::Problem;
use crate::statistics::Recorder;
use crate::task::{Label, Subtask, Task};
use crate::transform::{Costs, Transformed, transform};

/// The shares of the remaining `max_time` that transformations and then mutexes may take.
const TRANSFORM_SHARE: f64 = 0.3;
const MUTEX_SHARE: f64 = 0.3;

pub(crate) struct Prepared {
    transformed: Transformed,
    pruned: Option<(Subtask, Mutexes)>,
}

pub(crate) fn transformed(
    task: &Task,
    settings: &Settings,
    costs: Costs,
    monitor: &Monitor,
    recorder: &Recorder,
) -> Result<Transformed> {
    let transformed =
        recorder.timed("transform", || transform(task, settings, costs, &monitor.share_of_time(TRANSFORM_SHARE)))?;
    let mut figures = recorder.figures();
    monitor.log(format!(
        "Transformed by {} in {:.3}s from {} to {}",
        settings.transform,
        figures.seconds["transform"],
        task.size(),
        transformed.task.size()
    ));
    figures.transformed_task = Some(transformed.task.size());
    Ok(transformed)
}

impl Prepared {
    pub fn new(task: &Task, settings: &Settings, costs: Costs, monitor: &Monitor, recorder: &Recorder) -> Result<Self> {
        let transformed = transformed(task, settings, costs, monitor, recorder)?;
        let mut pruned = None;
        if settings.mutexes {
            pruned = recorder.timed("analyse", || {
                analysis::prune_with_mutexes(&transformed.task, &monitor.share_of_time(MUTEX_SHARE))
            })?;
            let seconds = recorder.figures().seconds["analyse"];
            monitor.log(match &pruned {
                Some((subtask, _)) => format!("Mutexes in {seconds:.3}s leave {}", subtask.task.size()),
                None => format!("Mutexes given up after {seconds:.3}s"),
            });
        }
        Ok(Self { transformed, pruned })
    }

    pub fn problem<'a>(&'a self, settings: &'a Settings, bound: Option<u64>) -> Problem<'a> {
        match &self.pruned {
            Some((subtask, mutexes)) => Problem { task: &subtask.task, mutexes: Some(mutexes), settings, bound },
            None => Problem { task: &self.transformed.task, mutexes: None, settings, bound },
        }
    }

    /// Turns a plan of [`Self::problem`] into one of the user's task.
    pub fn reconstruct(&self, plan: &[Label]) -> Result<Vec<Label>> {
        match &self.pruned {
            Some((subtask, _)) => self.transformed.reconstruct(&subtask.lift(plan)),
            None => self.transformed.reconstruct(plan),
        }
    }
}
