//! Task transformations that keep solvability, and the way back to the user's task.
//!
//! Labels keep their numbers while a task is transformed, and a plan is just its labels.
//! So pruning and merging need no way back, and the others one that looks at a single factor.

mod dfp;
mod goal_exits;
mod label_reduction;
mod merge;
mod miasm;
mod prune;
mod reroute;
mod shrink;
mod tau_graph;
#[cfg(test)]
mod tests;
mod undo;
mod workspace;

pub(crate) use reroute::reroute;

use crate::error::Result;
use crate::options::{Settings, Transform};
use crate::run::Monitor;
use crate::task::{FactorId, Label, Task};
use undo::Undo;
use workspace::Workspace;

/// A transformed task, and how its plans become plans of the task before it.
pub(crate) struct Transformed {
    pub task: Task,
    /// For each label of `task`, its number in the history and in the task before.
    labels: Vec<Label>,
    history: Vec<Undo>,
}

/// Whether a transformation must keep the cost of the cheapest plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Costs {
    Ignored,
    Kept,
}

impl Costs {
    pub fn needed_by(settings: &Settings) -> Self {
        if settings.bound.is_some() || settings.anytime { Self::Kept } else { Self::Ignored }
    }
}

/// A transformation of one factor.
type Rule = fn(&mut Workspace, FactorId) -> Result<()>;

/// Transforms `task` to a fixed point, or as far as the monitor's time goes.
pub(crate) fn transform(task: &Task, settings: &Settings, costs: Costs, monitor: &Monitor) -> Result<Transformed> {
    let rules: &[Rule] = match settings.transform {
        Transform::None => {
            return Ok(Transformed { task: task.clone(), labels: task.labels().collect(), history: Vec::new() });
        }
        Transform::Lr => &[prune::prune, label_reduction::reduce],
        Transform::LrS | Transform::LrSM => &[prune::prune, label_reduction::reduce, shrink::shrink],
    };
    let mut workspace = Workspace::new(task, costs, monitor);
    let finished = fixed_point(&mut workspace, rules).and_then(|()| {
        while settings.transform == Transform::LrSM && merge::merge_all(&mut workspace, settings, rules)? {
            fixed_point(&mut workspace, rules)?;
        }
        Ok(())
    });
    if crate::run::unless_out_of_time(finished)?.is_none() {
        monitor.log("Transformations stopped early: their share of max_time has passed.");
    }
    Ok(workspace.finish(task))
}

fn fixed_point(workspace: &mut Workspace, rules: &[Rule]) -> Result<()> {
    loop {
        let before = workspace.changes();
        goal_exits::drop_goal_exits(workspace);
        for rule in rules {
            workspace.index_labels();
            for factor in workspace.factor_ids() {
                workspace.apply(*rule, factor)?;
            }
        }
        if workspace.changes() == before {
            return Ok(());
        }
    }
}

impl Transformed {
    /// Turns a plan of the transformed task into one of the task before it.
    pub fn reconstruct(&self, plan: &[Label]) -> Result<Vec<Label>> {
        let plan = plan.iter().map(|label| self.labels[label.index()]).collect();
        self.history.iter().rev().try_fold(plan, |plan, undo| undo.apply(plan))
    }
}
