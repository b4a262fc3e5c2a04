//! A transformed task, and how its plans become plans of the task before it.

use super::linked_plan::LinkedPlan;
use super::undo::Undo;
use crate::run::Result;
use crate::task::certificate::Inference;
use crate::task::{Keeps, Label, Reduction, Task};

pub(crate) struct Transformed {
    pub task: Task,
    /// For each label of `task`, its number in the history and in the task before.
    pub(super) labels: Vec<Label>,
    pub(super) history: Vec<Undo>,
    pub(super) keeps: Keeps,
    /// Empty unless they were asked for.
    pub inferences: Vec<Inference>,
}

impl Transformed {
    pub(super) fn unchanged(task: &Task) -> Self {
        let keeps = Keeps { cost: true, horizon: true };
        Self { task: task.clone(), labels: task.labels().collect(), history: Vec::new(), keeps, inferences: Vec::new() }
    }
}

impl Reduction for Transformed {
    fn task(&self) -> &Task {
        &self.task
    }

    fn reconstruct(&self, plan: &[Label], spend: &dyn Fn(usize) -> Result<()>) -> Result<Vec<Label>> {
        let mut plan = LinkedPlan::new(&Vec::from_iter(plan.iter().map(|label| self.labels[label.index()])));
        self.history.iter().rev().try_for_each(|undo| undo.apply(&mut plan, spend))?;
        Ok(plan.labels())
    }

    fn keeps(&self) -> Keeps {
        self.keeps
    }
}
