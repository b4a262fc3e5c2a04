//! What Rust programs, the C ABI and the command call.

use crate::error::{Error, ErrorKind, Result};
use crate::options::{Options, Settings};
use crate::planner::Planner;
use crate::run::{Limits, LogLevel, Monitor, Observer, supervise};
use crate::statistics::Recorder;
use crate::task::{Solution, Task};
use std::sync::Arc;

/// Reads a .sas or FTS JSON task. `file` names it in messages.
pub fn read_task(bytes: &[u8], file: &str) -> Result<Task> {
    crate::format::read_task(bytes, file, &Monitor::unattended())
}

/// Plans. Pass `&mut ()` for an observer that hears nothing.
pub fn solve(task: impl Into<Arc<Task>>, options: &Options, observer: &mut dyn Observer) -> Result<Solution> {
    let settings = options.settings()?;
    solve_within(Limits::starting_now(&settings), task.into(), settings, &Recorder::default(), observer)
}

pub(crate) fn solve_within(
    limits: Limits,
    task: Arc<Task>,
    settings: Settings,
    recorder: &Recorder,
    observer: &mut dyn Observer,
) -> Result<Solution> {
    recorder.figures().task = Some(task.size());
    let mut keeper = Keeper { observer, best: None };
    let shared = recorder.clone();
    let ending = supervise(limits, &mut keeper, move |monitor| {
        Planner { task: &task, settings: &settings, monitor, recorder: &shared }.run()
    });
    match (keeper.best, ending) {
        (_, Err(error)) if error.kind() == ErrorKind::Internal => Err(error),
        (Some(solution), ending) => {
            if let Err(reason) = ending {
                observer.log(LogLevel::Normal, &format!("No cheaper plan: {reason}."));
            }
            Ok(solution)
        }
        (None, ending) => Err(ending.err().unwrap_or_else(|| Error::internal("the search ended without a result"))),
    }
}

/// Keeps each plan as it comes, so that no ending can lose it.
struct Keeper<'a> {
    observer: &'a mut dyn Observer,
    best: Option<Solution>,
}

impl Observer for Keeper<'_> {
    fn log(&mut self, level: LogLevel, line: &str) {
        self.observer.log(level, line);
    }

    fn should_stop(&mut self) -> bool {
        self.observer.should_stop()
    }

    fn plan_found(&mut self, solution: &Solution) {
        self.observer.plan_found(solution);
        self.best = Some(solution.clone());
    }
}
