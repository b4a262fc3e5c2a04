//! The part of a condition that fails, in PDDL.

use super::query::Query;
use super::world::World;
use crate::error::Result;
use crate::pddl::lifted::{Formula, Lifted, Object, Term, UNBOUND, Variable, Variables};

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
    Ok(found.or_else(|| Some(text_of(world.task, formula, declared, binding))))
}

fn text_of(task: &Lifted, formula: &Formula, declared: &Variables, binding: &[Object]) -> String {
    let list =
        |word: &str, items: Vec<String>| items.iter().fold(format!("({word}"), |text, item| text + " " + item) + ")";
    let all = |parts: &[Formula]| parts.iter().map(|part| text_of(task, part, declared, binding)).collect();
    let quantified = |word: &str, variables: &[Variable], body: &Formula| {
        let typed: Vec<_> = variables
            .iter()
            .map(|&each| format!("{} - {}", declared.names[each], task.types[declared.types[each]].name))
            .collect();
        list(word, vec![format!("({})", typed.join(" ")), text_of(task, body, declared, binding)])
    };
    match formula {
        Formula::Literal(literal) => {
            let name = |&term: &Term| match term {
                Term::Variable(variable) if binding[variable] == UNBOUND => declared.names[variable].clone(),
                _ => task.objects[term.value(binding) as usize].clone(),
            };
            let atom = list(&task.predicates[literal.predicate].name, literal.terms.iter().map(name).collect());
            if literal.is_positive { atom } else { list("not", vec![atom]) }
        }
        Formula::And(parts) => list("and", all(parts)),
        Formula::Or(parts) => list("or", all(parts)),
        Formula::Exists(variables, body) => quantified("exists", variables, body),
        Formula::Forall(variables, body) => quantified("forall", variables, body),
    }
}
