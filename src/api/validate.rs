//! The check of a plan file.

use crate::error::{Error, Result};
use crate::format::plan::{self, Action};
use crate::task::{Failure, Plan, Task};

pub(super) fn validate(task: &Task, bytes: &[u8], file: &str) -> Result<Plan> {
    let actions = plan::read(bytes, file, task)?;
    let choices: Vec<_> = actions.iter().map(|action| &action.labels[..]).collect();
    task.check_choices(&choices)?.map_err(|failure| explain(task, &actions, &failure, file))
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
