//! A transformed task, and how its plans become plans of the task before it.

use super::undo::Undo;
use crate::error::Result;
use crate::task::{Keeps, Label, Reduction, Task};

pub(crate) struct Transformed {
    pub task: Task,
    /// For each label of `task`, its number in the history and in the task before.
    pub(super) labels: Vec<Label>,
    pub(super) history: Vec<Undo>,
    pub(super) keeps: Keeps,
}

impl Transformed {
    pub(super) fn unchanged(task: &Task) -> Self {
        let keeps = Keeps { cost: true, horizon: true };
        Self { task: task.clone(), labels: task.labels().collect(), history: Vec::new(), keeps }
    }
}

impl Reduction for Transformed {
    fn task(&self) -> &Task {
        &self.task
    }

    fn lift(&self, plan: &[Label]) -> Result<Vec<Label>> {
        let plan = plan.iter().map(|label| self.labels[label.index()]).collect();
        self.history.iter().rev().try_fold(plan, |plan, undo| undo.apply(plan))
    }

    fn keeps(&self) -> Keeps {
        self.keeps
    }
}
