//! The part of a condition that fails, in PDDL.

use super::query::Query;
use super::world::World;
use crate::pddl::arithmetic::FunctionId;
use crate::pddl::lifted::{Formula, Lifted, Literal, Object, Variables};
use crate::run::Result;
use crate::task::sorted_set;

pub(super) enum Failure {
    Condition(String),
    /// The condition cannot be read, for this reason.
    Reading(String),
}

impl Failure {
    /// A condition gets the `prefix`.
    pub fn text(&self, prefix: &str) -> String {
        match self {
            Self::Condition(part) => format!("{prefix}{part} does not hold"),
            Self::Reading(reason) => reason.clone(),
        }
    }
}

/// Nothing if `formula` holds.
pub(super) fn failing_part(
    world: &mut World,
    formula: &Formula,
    declared: &Variables,
    binding: &mut [Object],
) -> Result<Option<Failure>> {
    if world.holds(formula, declared, binding)? {
        return Ok(None);
    }
    let (task, mut found) = (world.task, None);
    match formula {
        Formula::And(members) => {
            let mut parts = members.iter().map(|member| failing_part(world, member, declared, binding));
            found = parts.find_map(Result::transpose).transpose()?;
        }
        Formula::Forall(variables, body) => {
            let query = Query { variables, formula: body, wanted: false, declared };
            world.for_each_binding(query, binding, &mut |world, binding| {
                found = failing_part(world, body, declared, binding)?;
                Ok(found.is_none())
            })?;
        }
        Formula::Or(parts) if is_a_guard(task, formula) => {
            found = failing_part(world, &parts[parts.len() - 1], declared, binding)?;
        }
        Formula::Literal(literal) => {
            let text = |function| task.function_text(&(function, literal.arguments(binding).collect()));
            found = guarded_function(task, literal).map(|own| Failure::Reading(format!("{} has no value", text(own))));
        }
        Formula::Comparison(comparison) if comparison.guards_a_division => {
            let divisor = task.arithmetic_text(&comparison.sides[0], declared, binding);
            found = Some(Failure::Reading(format!("the divisor {divisor} is 0")));
        }
        Formula::Comparison(comparison) => {
            let read = sorted_set(comparison.function_terms().map(|term| term.ground(binding)));
            let values = Vec::from_iter(read.iter().filter_map(|ground| world.functions.text(ground))).join(" ");
            let text = task.formula_text(formula, declared, binding);
            found = (!values.is_empty()).then(|| Failure::Condition(format!("{text}, with {values},")));
        }
        Formula::Or(_) | Formula::Exists(..) => {}
    }
    Ok(found.or_else(|| Some(Failure::Condition(task.formula_text(formula, declared, binding)))))
}

fn guarded_function(task: &Lifted, literal: &Literal) -> Option<FunctionId> {
    task.functions.iter().position(|function| function.has_value == Some(literal.predicate))
}

/// Whether the parser has added it. Its `or` says first when a part is not read.
fn is_a_guard(task: &Lifted, formula: &Formula) -> bool {
    match formula {
        Formula::Literal(literal) => guarded_function(task, literal).is_some(),
        Formula::Comparison(comparison) => comparison.guards_a_division,
        Formula::And(parts) | Formula::Or(parts) => parts.last().is_some_and(|last| is_a_guard(task, last)),
        Formula::Forall(_, body) => is_a_guard(task, body),
        Formula::Exists(..) => false,
    }
}
