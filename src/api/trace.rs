//! The trace of a plan file in a .sas or FTS JSON task.

use super::validate::validate;
use crate::format::plan;
use crate::run::{MetricValue, Monitor, Result};
use crate::task::{FactorId, Label, Plan, Task, Trace, TraceStep, sorted_set};

/// Fails only if the plan cannot be checked at all.
pub(super) fn trace(task: &Task, text: &str, file: &str, monitor: &Monitor) -> Result<Trace> {
    let verdict = match validate(task, text, file, monitor) {
        Err(error) if !error.is_invalid_plan() => return Err(error),
        verdict => verdict,
    };
    let steps = plan::read(text, file, task)?;
    let known = steps.iter().map(|(_, labels)| &labels[..]).take_while(|labels| !labels.is_empty());
    let path = &longest_path(task, &Vec::from_iter(known), monitor)?;
    let step = |(position, &label): (usize, &Label)| {
        monitor.spend(task.factor_count())?;
        let changed = FactorId::all(task.factor_count())
            .filter(move |&factor| path.state(factor, position) != path.state(factor, position + 1));
        let atoms =
            |applied| changed.clone().filter_map(|id| task.describe_atom(id, path.state(id, applied))).collect();
        let (action, cost) =
            (task.label_name(label).trim_end().to_owned(), MetricValue::new(&task.label_cost(label).into()));
        Ok(TraceStep::new(action, cost, atoms(position + 1), atoms(position)))
    };
    let steps = path.labels().iter().enumerate().map(step).collect::<Result<_>>()?;
    let end = path.states(path.labels().len());
    let state = FactorId::all(end.len()).filter_map(|id| task.describe_atom(id, end[id.index()]));
    let applicable = task
        .labels()
        .filter(|&label| task.relations_at(label, &end).all(|(id, each)| !each.from(end[id.index()]).is_empty()));
    let applicable = sorted_set(applicable.map(|label| task.label_name(label).trim_end().to_owned()));
    Ok(Trace::new(steps, state.collect(), applicable, verdict))
}

/// The steps up to the first that fails. Where they can end in the goal, they do.
fn longest_path(task: &Task, steps: &[&[Label]], monitor: &Monitor) -> Result<Plan> {
    match task.check_choices(steps, &|work| monitor.spend(work))? {
        Ok(plan) => Ok(plan),
        Err(failure) => longest_path(&task.with_goals_of(|_| false), &steps[..failure.position], monitor),
    }
}
