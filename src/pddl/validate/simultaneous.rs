//! Steps with one time stamp must not depend on each other (Fox and Long, JAIR 2003).

use super::atoms::{GroundAtom, ground_atom};
use super::step::{Call, Taken, binding_of, outcome};
use super::world::{Change, World};
use crate::error::Result;
use crate::pddl::lifted::{Action, UNBOUND};
use rustc_hash::FxHashMap;

/// For each atom, the steps that change it, and whether it holds after each.
type Writers = FxHashMap<GroundAtom, Vec<(usize, bool)>>;

/// The first of the `calls` that cannot be taken together with the others, and why. The state is left as it was.
pub(super) fn dependency<'a>(world: &mut World<'a>, calls: &[Call<'a>]) -> Result<Option<(usize, String)>> {
    let mut steps = Vec::new();
    for (position, call) in calls.iter().enumerate() {
        match first_applicable(world, call)? {
            Ok(step) => steps.push(step),
            Err(fault) => return Ok(Some((position, format!("{fault} at its time stamp")))),
        }
    }
    let mut writers = Writers::default();
    for (position, (_, changes)) in steps.iter().enumerate() {
        changes.iter().for_each(|(holds, atom)| writers.entry(atom.clone()).or_default().push((position, *holds)));
    }
    for (position, (action, changes)) in steps.iter().enumerate() {
        if let Some((predicate, arguments)) = contested_atom(position, action, &calls[position], changes, &writers) {
            let atom = world.task.text_of(&world.task.predicates[predicate].name, arguments.iter().copied());
            return Ok(Some((position, format!("depends on {atom}, which a step with the same time stamp changes"))));
        }
    }
    // Quantifiers, conditional effects and rules read atoms too. So each step must do the same after all the others.
    let as_before = |atom: &GroundAtom| (world.atoms.contains(atom), atom.clone());
    let is_own = |position: usize, atom: &GroundAtom| writers[atom].iter().all(|&(writer, _)| writer == position);
    let undoings = steps.iter().enumerate().map(|(position, (_, changes))| {
        Vec::from_iter(changes.iter().filter(|(_, atom)| is_own(position, atom)).map(|(_, atom)| as_before(atom)))
    });
    let (undoings, before) = (Vec::from_iter(undoings), Vec::from_iter(writers.keys().map(as_before)));
    steps.iter().for_each(|(_, changes)| world.change(changes));
    let mut dependent = None;
    for (position, (action, changes)) in steps.iter().enumerate() {
        world.change(&undoings[position]);
        let later = outcome(world, action, &calls[position].arguments)?;
        let effective = |all: &[Change]| {
            Vec::from_iter(all.iter().filter(|(holds, atom)| *holds != world.atoms.contains(atom)).cloned())
        };
        if !later.is_ok_and(|later| effective(&later.changes) == effective(changes)) {
            dependent = Some((position, "depends on a step with the same time stamp".to_owned()));
            break;
        }
        world.change(changes);
    }
    world.change(&before);
    Ok(dependent)
}

fn first_applicable<'a>(world: &mut World<'a>, call: &Call<'a>) -> Result<Taken<(&'a Action<'a>, Vec<Change>)>> {
    let mut last_fault = String::new();
    for &action in call.actions {
        match outcome(world, action, &call.arguments)? {
            Ok(outcome) => return Ok(Ok((action, outcome.changes))),
            Err(fault) => last_fault = fault,
        }
    }
    Ok(Err(last_fault))
}

/// An atom that another step changes, and that this one names in its precondition or changes the other way.
fn contested_atom(
    position: usize,
    action: &Action,
    call: &Call,
    changes: &[Change],
    writers: &Writers,
) -> Option<GroundAtom> {
    let others = |atom: &GroundAtom| writers.get(atom).into_iter().flatten().filter(|&&(writer, _)| writer != position);
    let (binding, mut read) = (binding_of(action, &call.arguments), Vec::new());
    action.precondition.for_each_literal(&mut |literal| read.push(ground_atom(literal, &binding)));
    let needed = read.into_iter().find(|atom| !atom.1.contains(&UNBOUND) && others(atom).next().is_some());
    let reversed = || changes.iter().find(|(holds, atom)| others(atom).any(|(_, other)| other != holds));
    needed.or_else(|| reversed().map(|(_, atom)| atom.clone()))
}
