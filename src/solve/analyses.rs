//! What several strategies want to know of one task. Each analysis is done once, when it is first needed.

use crate::analysis::{PlainView, Resource};
use crate::error::Result;
use crate::run::Monitor;
use crate::task::Task;
use crate::transform::Macros;
use std::sync::OnceLock;

/// All calls must have the same arguments.
#[derive(Default)]
pub(crate) struct Analyses {
    plain_view: PlainView,
    resources: OnceLock<Vec<Resource>>,
    /// With the analyses of their task.
    macros: OnceLock<Option<Box<(Macros, Analyses)>>>,
}

impl Analyses {
    /// For relaxed reachability.
    pub fn plain_view<'a>(&'a self, task: &'a Task) -> &'a Task {
        self.plain_view.of(task)
    }

    pub fn resources(&self, task: &Task, most: usize) -> &[Resource] {
        self.resources.get_or_init(|| Resource::all(task, most))
    }

    /// Nothing unless the task is a permutation puzzle that has some.
    pub fn macros(&self, task: &Task, monitor: &Monitor) -> Result<Option<&(Macros, Analyses)>> {
        if let Some(known) = self.macros.get() {
            return Ok(known.as_deref());
        }
        let found = Macros::find(task, monitor)?.map(|macros| Box::new((macros, Self::default())));
        Ok(self.macros.get_or_init(|| found).as_deref())
    }
}
