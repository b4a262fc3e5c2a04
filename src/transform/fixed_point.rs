//! Which transformations run, and until when.

use super::record::Record;
use super::workspace::{Rule, Workspace};
use super::{Costs, Transformed, goal_exits, label_reduction, merge, prune, shrink};
use crate::run::{Monitor, Result, Settings, Transform, unless_out_of_time};
use crate::task::{Outcome, Task};

/// Transforms `task` to a fixed point, or as far as the monitor's time goes. If it `certifies`, the result tells how.
pub(crate) fn transform(
    task: &Task,
    settings: &Settings,
    costs: Costs,
    certifies: bool,
    monitor: &Monitor,
) -> Result<Outcome<Transformed>> {
    monitor.reserve(task.bytes_to_copy(), "a copy of the task")?;
    let rules: &[Rule] = match settings.transform {
        Transform::None => return Ok(Outcome::Found(Transformed::unchanged(task))),
        Transform::Lr => &[prune::prune, label_reduction::reduce],
        Transform::LrS | Transform::LrSM => &[prune::prune, label_reduction::reduce, shrink::shrink],
    };
    let mut workspace = Workspace::new(task, costs, monitor);
    workspace.record = certifies.then(|| Record::new(task));
    let finished = fixed_point(&mut workspace, rules).and_then(|()| {
        while settings.transform == Transform::LrSM && merge::merge_all(&mut workspace, settings, rules)? {
            fixed_point(&mut workspace, rules)?;
        }
        Ok(())
    });
    if unless_out_of_time(finished)?.is_none() {
        monitor.log("Transformations stopped early: their share of the time has passed.");
    }
    Ok(workspace.finish(task))
}

fn fixed_point(workspace: &mut Workspace, rules: &[Rule]) -> Result<()> {
    while workspace.proof.is_none() {
        let before = workspace.changes();
        goal_exits::drop_goal_exits(workspace);
        for rule in rules {
            workspace.index_labels();
            for factor in workspace.factor_ids() {
                workspace.apply(*rule, factor)?;
            }
        }
        if workspace.changes() == before {
            break;
        }
    }
    Ok(())
}
