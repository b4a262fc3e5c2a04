//! Reading and planning in one call each, for callers that need no [`Run`].

use super::run::Run;
use crate::error::{Error, Result};
use crate::format;
use crate::options::Options;
use crate::run::{Monitor, Observer};
use crate::task::{Solution, Task};
use std::sync::Arc;

/// Reads a .sas or FTS JSON task. `file` names it in messages.
pub fn read_task(bytes: &[u8], file: &str) -> Result<Task> {
    let monitor = Monitor::unattended();
    let text = format::text_of(bytes, file, &monitor)?;
    if crate::pddl::is_pddl(&text) {
        return Err(Error::invalid(format!(
            "{file}: expected a .sas or FTS JSON task, found PDDL, which `Run::read_task` takes"
        )));
    }
    format::read_task(&text, file, &monitor)
}

/// Plans. Pass `&mut ()` for an observer that hears nothing.
pub fn solve(task: impl Into<Arc<Task>>, options: &Options, observer: &mut dyn Observer) -> Result<Solution> {
    Run::new(options)?.solve(task, observer)
}
