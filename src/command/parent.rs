//! `--child-of PID`, which is for the Python package alone: the command ends with that process, and tells it of the run in events.
//!
//! Each is a line of JSON, `[KIND, CONTENT]`. The kinds are `log`, `warning`, `draft`, `plan`, `partial_plan`, `validation` and, with
//! the statistics, `end`.

use crate::api::{PartialPlan, Plan, Solution, Task};
use crate::run::system::Deferred;
use serde_json::{Value, json};
use std::os::unix::process::parent_id;
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(100);
const STACK_BYTES: usize = 64 << 10;

/// The kernel's own notice would come at the end of the parent's thread, and not of its process.
pub(super) fn end_with(parent: u32) {
    let watch = move || {
        while parent_id() == parent {
            std::thread::sleep(INTERVAL);
        }
        crate::run::system::terminate();
    };
    // The thread inherits this, and so leaves signals to the main one.
    let _signals = Deferred::new();
    // Without the thread the run is as good, while the parent lives.
    let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(watch);
}

pub(super) fn plan_to_json(task: &Task, plan: &Plan) -> Value {
    let times = plan.schedule().map(|steps| Vec::from_iter(steps.iter().map(|step| (step.start(), step.duration()))));
    json!({
        "plan": task.action_names(plan),
        "cost": plan.value(),
        "is_maximised": task.metric().maximises,
        "times": times,
    "makespan": plan.makespan(),
    "violations": plan.violations(),
    })
}

pub(super) fn partial_plan_to_json(task: &Task, partial: &PartialPlan) -> Value {
    let PartialPlan { solution: Solution { plan, optimal, .. }, unreached_goals, lost_value, is_best, .. } = partial;
    json!({
        "solution": plan_to_json(task, plan),
        "unreached_goals": unreached_goals,
    "lost_weight": lost_value,
        "is_best": is_best,
        "is_cheapest": optimal,
    })
}
