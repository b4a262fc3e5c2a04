//! Steps with one time stamp must not depend on each other (Fox and Long, JAIR 2003). The rules are those of VAL.
//!
//! A step reads every atom of its precondition, and of the condition of each effect that fires: with all values of their
//! quantifiers, and through all rules. No other step may add or delete one of those. Steps that name one atom in their effects must
//! agree with the first of them. A function is read and written in the same way, and several steps may increase it.

use super::atoms::{GroundAtom, ground_atom};
use super::reads::{Reader, as_atom};
use super::step::{Call, Outcome, Taken, binding_of, for_each_firing, outcome, wrong_duration};
use super::world::World;
use crate::pddl::lifted::{Action, Object};
use crate::run::Result;
use rustc_hash::FxHashMap;

/// What each step does in the state before all of them; or else one that cannot be taken with the others, and why.
pub(super) type Together<'a> = std::result::Result<Vec<(&'a Action<'a>, Outcome)>, (usize, String)>;

/// For each atom, the steps whose effects name it, and whether as true. They are in the order of the steps.
type Writers = FxHashMap<GroundAtom, Vec<(usize, bool)>>;

/// The state is left as it was.
pub(super) fn take_together<'a>(world: &mut World<'a>, calls: &[Call<'a>]) -> Result<Together<'a>> {
    let (mut steps, mut writers, mut conditions) = (Vec::new(), Writers::default(), Vec::new());
    let (task, mut read_by_updates) = (world.task, Vec::new());
    for (position, call) in calls.iter().enumerate() {
        let (action, outcome) = match call.within(world, |world| first_applicable(world, call))? {
            Ok(step) => step,
            Err(fault) if task.timed.is_some() => return Ok(Err((position, fault))),
            Err(fault) => return Ok(Err((position, format!("{fault} at its time stamp")))),
        };
        let mut binding = binding_of(action, &call.arguments);
        conditions.push((position, action, &action.precondition, binding.clone()));
        for effect in action.effects.iter().filter(|_| calls.len() > 1) {
            let visit = &mut |binding: &[Object]| {
                for literal in effect.literals.iter().filter(|literal| !task.is_a_memo(literal.predicate)) {
                    writers.entry(ground_atom(literal, binding)).or_default().push((position, literal.is_positive));
                }
                for update in &effect.updates {
                    writers.entry(as_atom(task, &update.target, binding)).or_default().push((position, true));
                    let read = update.amount.function_terms().chain((!update.is_increase).then_some(&update.target));
                    read_by_updates.extend(read.map(|term| (position, as_atom(task, term, binding))));
                }
                conditions
                    .extend(effect.is_conditional().then(|| (position, action, &effect.condition, binding.to_vec())));
            };
            call.within(world, |world| {
                for_each_firing(world, effect, &effect.condition, &action.variables, &mut binding, visit)
            })?;
        }
        steps.push((action, outcome));
    }
    let is_contested = |step: usize, atom: &GroundAtom| {
        writers.get(atom).is_some_and(|all| all.iter().any(|&(writer, _)| writer != step))
    };
    let mut reader = Reader::new(task, writers.keys().map(|atom| atom.0), world.sources.monitor);
    let mut contested = writers.iter().filter_map(|(atom, own)| Some((dissenter(own)?, atom.clone()))).min();
    contested = contested.or(read_by_updates.into_iter().find(|(position, atom)| is_contested(*position, atom)));
    for (position, action, condition, mut binding) in conditions {
        if contested.is_none() && !writers.is_empty() {
            contested = reader
                .find(position, condition, &action.variables, &mut binding, &mut |atom| is_contested(position, atom))?
                .map(|atom| (position, atom));
        }
    }
    let Some((position, (predicate, arguments))) = contested else { return Ok(Ok(steps)) };
    let function = || &task.functions[predicate - task.predicates.len()].name;
    let atom =
        task.text_of(task.predicates.get(predicate).map_or_else(function, |own| &own.name), arguments.iter().copied());
    let other = if task.timed.is_some() { "another event at that time" } else { "a step with the same time stamp" };
    Ok(Err((position, format!("depends on {atom}, which {other} changes"))))
}

fn first_applicable<'a>(world: &mut World<'a>, call: &Call<'a>) -> Result<Taken<(&'a Action<'a>, Outcome)>> {
    let mut last_fault = String::new();
    for &action in &call.actions {
        match outcome(world, action, &call.arguments)?
            .and_then(|own| wrong_duration(world, action, call).map_or(Ok(own), Err))
        {
            Ok(outcome) => return Ok(Ok((action, outcome))),
            Err(fault) => last_fault = fault,
        }
    }
    Ok(Err(last_fault))
}

/// Of the writers of one atom, a later one that differs from the first. Within the first, an add beats a delete.
fn dissenter(writers: &[(usize, bool)]) -> Option<usize> {
    let (first, later) = writers.split_at(writers.partition_point(|&(step, _)| step == writers[0].0));
    let holds = first.iter().any(|&(_, is_add)| is_add);
    later.iter().find(|&&(_, is_add)| is_add != holds).map(|&(step, _)| step)
}
