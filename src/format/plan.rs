//! Plan files: written as Fast Downward does, and read back into the labels of a task.

use super::steps::{Step, read_steps};
use super::text::one_line;
use crate::run::{MetricValue, Number, Result};
use crate::task::{Label, Metric, PartialPlan, Plan, Task, TimedStep, sorted_set};
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;
use std::hash::BuildHasher;

/// A plan of `task` as a plan file has it; a timed one as in the competitions. Panics if the task lacks one of its labels.
pub fn plan_to_text(task: &Task, plan: &Plan) -> String {
    let is_unit =
        plan.schedule().is_none() && task.costs().iter().all(|&cost| cost == 1) && *task.metric() == Metric::default();
    format!(
        "{}; cost = {} ({} cost)\n",
        steps_to_text(task, plan),
        plan.value(),
        if is_unit { "unit" } else { "general" }
    )
}

/// As the planner POPF prints it, for the tools that read that. Each step has a start and a duration, also without time.
pub(crate) fn plan_to_popf_text(task: &Task, plan: &Plan) -> String {
    let untimed = |(name, position): (&Cow<str>, usize)| format!("{position}.000: ({}) [0.001]\n", one_line(name));
    let timed =
        |step: &TimedStep| format!("{}{}\n", one_line(&step.to_string()), step.duration().map_or(" [0.000]", |_| ""));
    let steps: String = match plan.schedule() {
        Some(steps) => steps.iter().map(timed).collect(),
        None => task.action_names(plan).iter().zip(0..).map(untimed).collect(),
    };
    format!(";;;; Solution Found\n; Cost: {}\n; Time-stamped steps:\n{steps}", plan.value())
}

/// As [`plan_to_text`] for a partial plan. It starts with comments that say so, and lacks the last line with the cost, by which Fast
/// Downward knows a whole plan.
pub fn partial_plan_to_text(task: &Task, partial: &PartialPlan) -> String {
    partial_plan_header(partial) + &steps_to_text(task, &partial.solution.plan)
}

pub(crate) fn partial_plan_header(partial: &PartialPlan) -> String {
    let goals = partial.unreached_goals.iter().map(|goal| format!("; Unreached goal: {}\n", one_line(goal)));
    format!("; {}\n{}", partial.summary(), String::from_iter(goals))
}

/// As Fast Downward logs them: each action with what it adds to the metric.
pub(crate) fn plan_to_log_lines(task: &Task, plan: &Plan) -> String {
    if plan.schedule().is_some() {
        return steps_to_text(task, plan);
    }
    let steps = task.action_names(plan).into_iter().zip(task.values_of_steps(plan));
    steps.map(|(name, value)| format!("{} ({value})\n", one_line(&name))).collect()
}

fn steps_to_text(task: &Task, plan: &Plan) -> String {
    if let Some(steps) = plan.schedule() {
        return steps.iter().map(|step| format!("{}\n", one_line(&step.to_string()))).collect();
    }
    task.action_names(plan).iter().map(|name| format!("({})\n", one_line(name))).collect()
}

/// A `plan` file without the first step of each name that was `executed`. Its times then count from `now`.
pub(crate) fn without_steps(plan: &str, executed: &str, now: Option<&Number>) -> Result<String> {
    let mut steps = read_steps(plan, "the last plan", &|_| false)?;
    for done in read_steps(executed, "the executed steps", &|name| !name.contains(['(', ')', ';']))? {
        steps.iter().position(|step| step.name == loosely(&done.name)).map(|position| steps.remove(position));
    }
    let line = |Step { name, stamp, duration, .. }: Step| {
        let stamp =
            stamp.zip(now).map(|(stamp, now)| format!("{}: ", MetricValue::new(&(stamp - now).max(Number::ZERO))));
        let duration = duration.map(|duration| format!(" [{}]", MetricValue::new(&duration)));
        format!("{}({name}){}\n", stamp.unwrap_or_default(), duration.unwrap_or_default())
    };
    Ok(steps.into_iter().map(line).collect())
}

/// The steps, each with the labels of its name. There may be none; or several, since the translator gives one name to all
/// operators of an action with a disjunctive precondition.
pub(crate) fn read(text: &str, file: &str, task: &Task) -> Result<Vec<(Step, Vec<Label>)>> {
    let names = Names::new(task);
    let steps = read_steps(text, file, &|name| !names.find(name).is_empty())?;
    let with_labels = |step: Step| {
        let labels = names.find(&step.name);
        (step, labels)
    };
    Ok(steps.into_iter().map(with_labels).collect())
}

/// For each name, the labels that have it.
pub(crate) fn labels_of_names<'a>(names: impl Iterator<Item = &'a str>, task: &Task) -> Vec<Vec<Label>> {
    let known = Names::new(task);
    names.map(|name| known.find(&one_line(name))).collect()
}

/// A task may have millions of names, so they are only sorted by a hash of their loose form.
struct Names<'a> {
    task: &'a Task,
    by_hash: Vec<(u64, Label)>,
}

pub(super) fn loosely(name: &str) -> Cow<'_, str> {
    let is_loose_word =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase());
    if name.split(' ').all(is_loose_word) {
        return name.into();
    }
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_uppercase().to_lowercase().into()
}

fn hash_of(name: &str) -> u64 {
    FxBuildHasher.hash_one(loosely(name))
}

impl<'a> Names<'a> {
    fn new(task: &'a Task) -> Self {
        Self {
            task,
            by_hash: sorted_set(task.labels().map(|label| (hash_of(&one_line(task.label_name(label))), label))),
        }
    }

    /// The labels of exactly this name, or else those that differ from it in case and spacing.
    fn find(&self, name: &str) -> Vec<Label> {
        let (hash, name_of) = (hash_of(name), |label: Label| one_line(self.task.label_name(label)));
        let from_there = self.by_hash[self.by_hash.partition_point(|entry| entry.0 < hash)..].iter();
        let alike = from_there.take_while(|entry| entry.0 == hash).map(|entry| entry.1);
        let exact = Vec::from_iter(alike.clone().filter(|&label| name_of(label) == name));
        if exact.is_empty() {
            alike.filter(|&label| loosely(&name_of(label)) == loosely(name)).collect()
        } else {
            exact
        }
    }
}
