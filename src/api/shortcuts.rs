//! Reading and planning in one call each, for callers that need no [`Run`].

use super::observer::Observer;
use super::run::Run;
use super::task_files::TaskFiles;
use crate::run::{Options, Result};
use crate::task::{Solution, Task};
use std::sync::Arc;

/// Reads a task in any format that [`Run::read_task`] takes. `file` names it in messages. The domain of a PDDL problem is
/// looked for beside `file`.
///
/// ```
/// let file = "examples/rooftops/problem.pddl";
/// let task = ftsat::read_task(&std::fs::read(file)?, file)?;
/// assert!(task.label_count() > 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Run::read_task`].
pub fn read_task(bytes: &[u8], file: &str) -> Result<Task> {
    let task = Run::new(&Options::new())?.read_task(TaskFiles::in_place_of(file, bytes.to_vec()), &mut ())?;
    Ok(Arc::unwrap_or_clone(task))
}

/// Plans. Pass `&mut ()` for an observer that hears nothing.
///
/// # Errors
/// As [`Run::new`] and [`Run::solve`].
pub fn solve(task: impl Into<Arc<Task>>, options: &Options, observer: &mut dyn Observer) -> Result<Solution> {
    Run::new(options)?.solve(task, observer)
}
