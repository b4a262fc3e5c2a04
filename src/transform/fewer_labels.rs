//! Label reduction alone. The factors, their states and the transitions of the product stay as they are.

use super::workspace::Workspace;
use super::{Costs, Transformed, label_reduction};
use crate::run::{Monitor, Result, unless_out_of_time};
use crate::task::{Keeps, Label, Outcome, Reduction, Task};

pub(crate) struct FewerLabels {
    reduced: Transformed,
    /// For each label of the task before, the one that stands for it. One that does nothing has none.
    images: Vec<Option<Label>>,
}

impl FewerLabels {
    /// As far as the monitor's time goes.
    pub fn new(task: &Task, costs: Costs, monitor: &Monitor) -> Result<Self> {
        let mut workspace = Workspace::new(task, costs, monitor);
        let mut before = None;
        while before.replace(workspace.changes()) != Some(workspace.changes()) {
            workspace.index_labels();
            let reducing =
                workspace.factor_ids().into_iter().try_for_each(|id| workspace.apply(label_reduction::reduce, id));
            if unless_out_of_time(reducing)?.is_none() {
                break;
            }
        }
        let images = workspace.images_of_labels();
        let Outcome::Found(reduced) = workspace.finish(task) else { unreachable!("only pruning refutes a task") };
        Ok(Self { reduced, images })
    }

    /// Turns a plan of the task before into one of this.
    pub fn lower(&self, plan: &[Label]) -> Vec<Label> {
        plan.iter().filter_map(|label| self.images[label.index()]).collect()
    }
}

impl Reduction for FewerLabels {
    fn task(&self) -> &Task {
        self.reduced.task()
    }

    fn reconstruct(&self, plan: &[Label], spend: &dyn Fn(usize) -> Result<()>) -> Result<Vec<Label>> {
        self.reduced.reconstruct(plan, spend)
    }

    fn keeps(&self) -> Keeps {
        self.reduced.keeps()
    }
}
