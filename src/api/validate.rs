//! The check of a plan file.

use crate::error::{Error, Result};
use crate::format::plan::{self, Action};
use crate::task::{Failure, Task, Validation};

pub(super) fn validate(task: &Task, text: &str, file: &str) -> Result<Validation> {
    let actions = plan::read(text, file, task)?;
    let choices: Vec<_> = actions.iter().map(|action| &action.labels[..]).collect();
    let plan = task.check_choices(&choices)?.map_err(|failure| explain(task, &actions, &failure, file))?;
    Ok(Validation { length: plan.labels().len(), cost: plan.cost() })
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
