//! `ftsat validate`

use super::{Invocation, files};
use crate::error::{Error, Result};
use crate::format::plan::{self, Action};
use crate::run::Monitor;
use crate::task::{Failure, Task};

pub(super) fn validate(invocation: &mut Invocation) -> Result<()> {
    let path = invocation.path("plan").expect("clap requires it");
    if files::is_stdin(&path) && invocation.path("task").is_some_and(|task| files::is_stdin(&task)) {
        return Err(Error::invalid("only one of TASK and PLAN can come from standard input"));
    }
    let task = invocation.read_task()?;
    let file = files::name(&path);
    let actions = plan::read(&files::read(&path, &Monitor::unattended())?, &file, &task)?;
    let choices: Vec<_> = actions.iter().map(|action| &action.labels[..]).collect();
    let plan = task.check_choices(&choices)?.map_err(|failure| explain(&task, &actions, &failure, &file))?;
    files::print(|out| {
        writeln!(out, "Plan valid.\nPlan length: {} step(s).\nPlan cost: {}", plan.labels().len(), plan.cost())
    })
}

fn explain(task: &Task, actions: &[Action], failure: &Failure, file: &str) -> Error {
    let factor = task.factor(failure.factor);
    let states: Vec<String> = failure.states.iter().map(|&state| factor.state_name(state)).collect();
    let place = format!("factor {}, which is in state {}", factor.name, states.join(" or "));
    match actions.get(failure.position) {
        Some(action) => {
            let (step, name) = (failure.position + 1, task.label_name(action.labels[0]));
            Error::invalid(format!("invalid plan: step {step}, ({name}), cannot be applied in {place}"))
                .at(format_args!("{file}:{}", action.line))
        }
        None => Error::invalid(format!(
            "invalid plan: after its last step, step {}, the goal does not hold in {place}",
            actions.len()
        ))
        .at(file),
    }
}
