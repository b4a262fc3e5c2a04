//! The stages of compiling, in their order.

use super::copies::Compiled;
use super::{inline, join, multiply};
use crate::error::Result;
use crate::run::{Monitor, unless_out_of_time};
use crate::task::{Reduction, Task};

/// Stops after the last stage that the monitor's time allows.
pub(crate) fn compile(task: &Task, monitor: &Monitor) -> Result<impl Reduction + use<>> {
    let mut compiled = Compiled::with_same_labels(task.clone());
    for stage in [join::join, multiply::multiply_out, inline::inline] {
        let Some(next) = unless_out_of_time(stage(&compiled.task, monitor))? else { break };
        compiled = Compiled { labels: compiled.lift(&next.labels)?, task: next.task };
    }
    Ok(compiled)
}
