//! The part of a condition that fails, in PDDL.

use super::query::Query;
use super::world::World;
use crate::pddl::lifted::{Formula, Object, Variables};
use crate::run::Result;

/// Nothing if `formula` holds.
pub(super) fn failing_part(
    world: &mut World,
    formula: &Formula,
    declared: &Variables,
    binding: &mut [Object],
) -> Result<Option<String>> {
    if world.holds(formula, declared, binding)? {
        return Ok(None);
    }
    let mut found = None;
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
        Formula::Literal(_) | Formula::Or(_) | Formula::Exists(..) => {}
    }
    Ok(found.or_else(|| Some(world.task.formula_text(formula, declared, binding))))
}
