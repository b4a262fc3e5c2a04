//! The part of a condition that fails, in PDDL.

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
    let mut parts = Vec::new();
    match formula {
        Formula::And(members) => parts.extend(members.iter().map(|member| (member, binding.to_vec()))),
        Formula::Forall(variables, body) => parts
            .extend(world.bindings(variables, body, true, declared, binding)?.into_iter().map(|each| (&**body, each))),
        Formula::Literal(_) | Formula::Or(_) | Formula::Exists(..) => {}
    }
    for (part, mut binding) in parts {
        if let Some(text) = failing_part(world, part, declared, &mut binding)? {
            return Ok(Some(text));
        }
    }
    Ok(Some(text_of(world.task, formula, declared, binding)))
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
