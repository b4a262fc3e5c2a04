//! The check of a plan file against a .sas or FTS JSON task.

use crate::format::plan;
use crate::format::steps::Step;
use crate::run::{Error, Monitor, Result};
use crate::task::{FactorId, Failure, Label, Plan, State, Task, Validation};
use std::ops::Range;

pub(super) fn validate(task: &Task, text: &str, file: &str, monitor: &Monitor) -> Result<Validation> {
    checked_plan(task, text, file, monitor).map(|plan| Validation::new(plan.labels().len(), plan.value()))
}

pub(super) fn checked_plan(task: &Task, text: &str, file: &str, monitor: &Monitor) -> Result<Plan> {
    let (steps, labels): (Vec<Step>, Vec<Vec<Label>>) = plan::read(text, file, task)?.into_iter().unzip();
    let fault_at = |position: usize, fault: String| {
        let Step { line, name, .. } = &steps[position];
        Error::invalid_plan(format_args!("step {}, ({name}), {fault}", position + 1)).at(format_args!("{file}:{line}"))
    };
    let known = Vec::from_iter(labels.iter().map(Vec::as_slice).take_while(|labels| !labels.is_empty()));
    let plan = match task.check_choices(&known, &|work| monitor.spend(work))? {
        Err(failure) if failure.position < known.len() => {
            return Err(fault_at(failure.position, format!("cannot be applied in {}", place_of(task, &failure))));
        }
        _ if known.len() < steps.len() => return Err(fault_at(known.len(), "is none of the task's labels".into())),
        Err(failure) => {
            let (last, place) = (steps.len(), place_of(task, &failure));
            let fault = format!("after its last step, step {last}, the goal does not hold in {place}");
            return Err(Error::invalid_plan(fault).at(file));
        }
        Ok(plan) => plan,
    };
    let mut start = 0;
    for together in steps.chunk_by(|_, next| next.is_simultaneous) {
        if let Some((position, other)) = dependency(task, &plan, start..start + together.len(), monitor)? {
            return Err(fault_at(position, format!("depends on step {}, which has the same time stamp", other + 1)));
        }
        start += together.len();
    }
    Ok(plan)
}

fn place_of(task: &Task, failure: &Failure) -> String {
    let factor = task.factor(failure.factor);
    let states: Vec<String> = failure.states.iter().map(|&state| factor.state_name(state)).collect();
    format!("factor {}, which is in state {}", factor.name, states.join(" or "))
}

/// One of the `positions`, and another whose change to a factor makes a difference to it.
fn dependency(task: &Task, plan: &Plan, positions: Range<usize>, monitor: &Monitor) -> Result<Option<(usize, usize)>> {
    for position in positions.clone().filter(|_| positions.len() > 1) {
        monitor.spend(positions.len())?;
        let label = plan.labels()[position];
        let noticed_by = |factor: FactorId, is_same: &dyn Fn(State, State) -> bool| {
            let mut others = plan.changes(factor, positions.clone()).filter(|&other| other != position);
            others.find(|&other| !is_same(plan.state(factor, other), plan.state(factor, other + 1)))
        };
        let by_relation = task.relations(label).find_map(|(factor, relation)| {
            // It must need neither state, and either leave both alone or make the same change.
            noticed_by(factor, &|old, new| {
                relation.contains(new, new) && (relation.contains(old, old) || relation.contains(old, new))
            })
        });
        let mut conditions = task.logic().guards_of(label).iter().flat_map(|guard| guard.conditions());
        let other = by_relation.or_else(|| {
            conditions.find_map(|read| noticed_by(read.factor, &|old, new| read.allows(old) == read.allows(new)))
        });
        if let Some(other) = other {
            return Ok(Some((position, other)));
        }
    }
    Ok(None)
}
