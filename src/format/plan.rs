//! Plan files: written as Fast Downward does, and read back into the labels of a task.

use super::steps::{Step, read_steps};
use super::text::one_line;
use crate::error::Result;
use crate::task::{Label, PartialPlan, Plan, Task};
use rustc_hash::FxHashMap;

/// A plan of `task` as a plan file has it. Panics if the task lacks one of its labels.
pub fn plan_to_text(task: &Task, plan: &Plan) -> String {
    let kind = if task.costs().iter().all(|&cost| cost == 1) { "unit" } else { "general" };
    format!("{}; cost = {} ({kind} cost)\n", steps_to_text(task, plan), plan.cost())
}

/// The same for a partial plan. It starts with comments that say so, and lacks the last line with the cost, by which Fast
/// Downward knows a whole plan.
pub fn partial_plan_to_text(task: &Task, partial: &PartialPlan) -> String {
    partial_plan_header(partial) + &steps_to_text(task, &partial.solution.plan)
}

pub(crate) fn partial_plan_header(partial: &PartialPlan) -> String {
    let goals = partial.unreached_goals.iter().map(|goal| format!("; Unreached goal: {}\n", one_line(goal)));
    format!("; {}\n{}", partial.summary(), String::from_iter(goals))
}

fn steps_to_text(task: &Task, plan: &Plan) -> String {
    task.action_names(plan).iter().map(|name| format!("({})\n", one_line(name))).collect()
}

/// The steps, each with the labels of its name. There may be none; or several, since the translator gives one name to all
/// operators of an action with a disjunctive precondition.
pub(crate) fn read(text: &str, file: &str, task: &Task) -> Result<Vec<(Step, Vec<Label>)>> {
    let names = Names::new(task);
    let steps = read_steps(text, file, &|name| names.find(name).is_some())?;
    let with_labels = |step: Step| {
        let labels = names.find(&step.name).cloned().unwrap_or_default();
        (step, labels)
    };
    Ok(steps.into_iter().map(with_labels).collect())
}

struct Names {
    exact: FxHashMap<String, Vec<Label>>,
    loose: FxHashMap<String, Vec<Label>>,
}

pub(super) fn loosely(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_uppercase().to_lowercase()
}

impl Names {
    fn new(task: &Task) -> Self {
        let mut names = Self { exact: FxHashMap::default(), loose: FxHashMap::default() };
        for label in task.labels() {
            let name = one_line(task.label_name(label));
            names.loose.entry(loosely(&name)).or_default().push(label);
            names.exact.entry(name.into_owned()).or_default().push(label);
        }
        names
    }

    fn find(&self, name: &str) -> Option<&Vec<Label>> {
        self.exact.get(name).or_else(|| self.loose.get(&loosely(name)))
    }
}
