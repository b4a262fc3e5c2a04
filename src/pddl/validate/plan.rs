//! Following the lines of a plan file.

use super::explain::failing_part;
use super::world::World;
use crate::error::{Error, Result};
use crate::format::excerpt;
use crate::format::plan::{action_lines, action_words};
use crate::pddl::lifted::{Action, Lifted, Object};
use crate::pddl::source::{Source, Sources, suggestion};
use crate::task::{MAX_READINGS, Validation};
use rustc_hash::{FxHashMap, FxHashSet};

/// One way to read the plan so far, as several actions may have one name.
#[derive(Clone)]
struct Reading<'a> {
    world: World<'a>,
    cost: u64,
}

/// What a step leads to, or why it cannot be taken.
type Taken<T> = std::result::Result<T, String>;

/// The cost is that of the cheapest reading that reaches the goal.
pub(in crate::pddl) fn validate(task: &Lifted, sources: &Sources, plan: Source) -> Result<Validation> {
    let objects: FxHashMap<&str, Object> = task.objects.iter().map(String::as_str).zip(0..).collect();
    let mut readings = vec![Reading { world: World::initial(task, sources), cost: 0 }];
    let mut length = 0;
    for (content, line) in action_lines(plan.text) {
        length += 1;
        let words = action_words(content)
            .ok_or_else(|| Error::invalid(format!("expected '(action objects)', found {}", excerpt(content))));
        let next = words.and_then(|words| {
            step(task, readings, &words, &objects)?
                .map_err(|fault| Error::invalid(format!("invalid plan: step {length}, ({}), {fault}", words.join(" "))))
        });
        readings = next.map_err(|error| error.at(format_args!("{}:{line}", plan.name)))?;
    }
    let (goal, mut missed) = (task.goal(), String::new());
    for Reading { mut world, cost } in readings {
        match failing_part(&mut world, &goal.formula, &goal.variables, &mut goal.variables.unbound())? {
            Some(part) => missed = part,
            None => return Ok(Validation { length, cost }),
        }
    }
    let message = format!("invalid plan: after its last step, step {length}, the goal {missed} does not hold");
    Err(Error::invalid(message).at(plan.name))
}

/// The readings after one more line, the cheapest first.
fn step<'a>(
    task: &'a Lifted<'a>,
    readings: Vec<Reading<'a>>,
    words: &[String],
    objects: &FxHashMap<&str, Object>,
) -> Result<Taken<Vec<Reading<'a>>>> {
    let mut arguments = Vec::new();
    for word in &words[1..] {
        let Some(&object) = objects.get(word.as_str()) else {
            let nearest = suggestion(word, objects.keys().copied());
            return Ok(Err(format!("names the unknown object {}{nearest}", excerpt(word))));
        };
        arguments.push(object);
    }
    let actions: Vec<&Action> = task.actions.iter().filter(|action| action.name == words[0]).collect();
    let (mut next, mut last_fault) = (Vec::new(), None);
    for reading in readings {
        // The last copy is the reading itself, so the usual single action copies nothing.
        for (action, Reading { mut world, cost }) in actions.iter().zip(std::iter::repeat_n(reading, actions.len())) {
            match apply(&mut world, action, &arguments)? {
                Ok(own) => next.push(Reading { world, cost: cost.saturating_add(own) }),
                Err(fault) => last_fault = Some(fault),
            }
        }
    }
    if next.is_empty() {
        let nearest = || suggestion(&words[0], task.actions.iter().map(|action| action.name.as_str()));
        return Ok(Err(last_fault.unwrap_or_else(|| format!("is no action of the domain{}", nearest()))));
    }
    if next.len() > 1 {
        let mut seen = FxHashSet::default();
        next.sort_by_key(|reading| reading.cost);
        next.retain(|reading| seen.insert(reading.world.sorted_atoms()));
    }
    if next.len() > MAX_READINGS {
        return Err(Error::invalid(format!("actions with equal names give the plan over {MAX_READINGS} readings")));
    }
    Ok(Ok(next))
}

/// Returns the action's cost.
fn apply<'a>(world: &mut World<'a>, action: &Action<'a>, arguments: &[Object]) -> Result<Taken<u64>> {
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
