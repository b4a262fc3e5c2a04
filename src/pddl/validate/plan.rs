//! Following the lines of a plan file.

use super::explain::failing_part;
use super::world::World;
use crate::error::{Error, Result};
use crate::format::excerpt;
use crate::format::plan::{action_lines, action_words};
use crate::pddl::lifted::{Action, Lifted, Object};
use crate::pddl::source::{Source, Sources, suggestion};
use crate::task::Validation;
use rustc_hash::FxHashMap;

pub(in crate::pddl) fn validate(task: &Lifted, sources: &Sources, plan: Source) -> Result<Validation> {
    let objects: FxHashMap<&str, Object> = task.objects.iter().map(String::as_str).zip(0..).collect();
    let mut world = World::initial(task, sources);
    let mut total = Validation { length: 0, cost: 0 };
    for (content, line) in action_lines(plan.text) {
        total.length += 1;
        let words = action_words(content)
            .ok_or_else(|| Error::invalid(format!("expected '(action objects)', found {}", excerpt(content))));
        let cost = words.and_then(|words| {
            step(&mut world, &words, &objects)?.map_err(|fault| {
                Error::invalid(format!("invalid plan: step {}, ({}), {fault}", total.length, words.join(" ")))
            })
        });
        total.cost = total.cost.saturating_add(cost.map_err(|error| error.at(format_args!("{}:{line}", plan.name)))?);
    }
    let goal = task.goal();
    match failing_part(&mut world, &goal.formula, &goal.variables, &mut goal.variables.unbound())? {
        Some(part) => Err(Error::invalid(format!(
            "invalid plan: after its last step, step {}, the goal {part} does not hold",
            total.length
        ))
        .at(plan.name)),
        None => Ok(total),
    }
}

/// A step's cost, or why it cannot be taken.
type Taken = std::result::Result<u64, String>;

/// Of several actions with one name, the first that is applicable is taken.
fn step(world: &mut World, words: &[String], objects: &FxHashMap<&str, Object>) -> Result<Taken> {
    let task = world.task;
    let mut arguments = Vec::new();
    for word in &words[1..] {
        match objects.get(word.as_str()) {
            Some(&object) => arguments.push(object),
            None => {
                return Ok(Err(format!(
                    "names the unknown object {}{}",
                    excerpt(word),
                    suggestion(word, objects.keys().copied())
                )));
            }
        }
    }
    let mut taken = None;
    for action in task.actions.iter().filter(|action| action.name == words[0]) {
        if taken.insert(apply(world, action, &arguments)?).is_ok() {
            break;
        }
    }
    Ok(taken.unwrap_or_else(|| {
        Err(format!(
            "is no action of the domain{}",
            suggestion(&words[0], task.actions.iter().map(|action| action.name.as_str()))
        ))
    }))
}

fn apply<'a>(world: &mut World<'a>, action: &Action<'a>, arguments: &[Object]) -> Result<Taken> {
    let (task, declared) = (world.task, &action.variables);
    if arguments.len() != action.parameter_count {
        return Ok(Err(format!("has {} arguments, but the action takes {}", arguments.len(), action.parameter_count)));
    }
    for (&object, &kind) in arguments.iter().zip(&declared.types) {
        if !task.types[kind].members.contains(object as usize) {
            return Ok(Err(format!(
                "names '{}', which is not of type {}",
                task.objects[object as usize], task.types[kind].name
            )));
        }
    }
    let mut binding = declared.unbound();
    binding[..arguments.len()].copy_from_slice(arguments);
    if let Some(part) = failing_part(world, &action.precondition, declared, &mut binding)? {
        return Ok(Err(format!("cannot be applied: {part} does not hold")));
    }
    let cost = match task.cost_of(action, &binding) {
        Ok((cost, _)) => cost,
        Err((_, function)) => return Ok(Err(format!("costs {function}, which has no value"))),
    };
    let mut changes = Vec::new();
    for effect in &action.effects {
        for mut binding in world.bindings(&effect.variables, &effect.condition, false, declared, &mut binding)? {
            if world.holds(&effect.condition, declared, &mut binding)? {
                changes.extend(
                    effect.literals.iter().map(|literal| {
                        (literal.is_positive, (literal.predicate, literal.arguments(&binding).collect()))
                    }),
                );
            }
        }
    }
    world.change(changes);
    Ok(Ok(cost))
}
