//! The stages of compiling, in their order.

use super::copies::Compiled;
use super::{inline, join, multiply};
use crate::run::{Monitor, Result, unless_out_of_time};
use crate::task::{FactorId, Reduction, Selection, Subtask, Task};

/// Stops after the last stage that the monitor's time allows.
pub(crate) fn compile(task: &Task, monitor: &Monitor) -> Result<impl Reduction + use<>> {
    let mut compiled = Compiled::with_same_labels(task.clone());
    for stage in [drop_unentered, join::join, multiply::multiply_out, inline::inline] {
        let Some(next) = unless_out_of_time(stage(&compiled.task, monitor))? else { break };
        compiled = Compiled { labels: compiled.reconstruct(&next.labels, &|_| Ok(()))?, task: next.task };
    }
    Ok(compiled)
}

/// Pruning leaves coupled factors alone, so the states that no label enters go here.
fn drop_unentered(task: &Task, monitor: &Monitor) -> Result<Compiled> {
    monitor.check()?;
    let Subtask { task, labels, .. } = task.subtask(&Selection {
        targets: &[],
        start: &task.initial_state(),
        labels: &task.labels().collect::<Vec<_>>(),
        factors: &FactorId::all(task.factor_count()).collect::<Vec<_>>(),
        allows: &|_| true,
        goals: &|factor| Some(&task.factor(factor).goals),
    });
    Ok(Compiled { task, labels })
}
