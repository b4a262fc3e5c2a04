//! What each step of a plan file changes, and what holds and can be done where it ends.

use super::atoms::{GroundAtom, ground_atom};
use super::history::{Entry, History, Terms};
use super::names::Names;
use super::plan::follow;
use super::query::Query;
use super::step::outcome;
use super::world::World;
use crate::pddl::arithmetic::{GroundFunction, TOTAL_COST, TOTAL_TIME};
use crate::pddl::lifted::{Action, Formula, Lifted, Object, Variables};
use crate::pddl::source::{Source, Sources};
use crate::run::{MetricValue, Result, Time};
use crate::task::timing::Event;
use crate::task::{MAX_APPLICABLE, Trace, TraceStep, sorted_set};
use std::collections::BTreeSet;

/// Fails only if the plan cannot be checked at all.
pub(in crate::pddl) fn trace(task: &Lifted, sources: &Sources, plan: Source, gap: Time) -> Result<Trace> {
    let (names, mut history, mut world) = (Names::new(task), History::default(), World::initial(task, sources));
    let verdict = match follow(&names, world.clone(), plan, Terms { needs_goal: true, gap }, &mut history) {
        Err(error) if !error.is_invalid_plan() => return Err(error),
        verdict => verdict,
    };
    // Values show themselves, and each step has its cost.
    let text_of = |(predicate, arguments): &GroundAtom| {
        let is_shown = task.functions.iter().all(|function| function.has_value != Some(*predicate));
        is_shown.then(|| task.text_of(&task.predicates[*predicate].name, arguments.iter().copied()))
    };
    let is_shown = |&&(function, _): &&GroundFunction| {
        let own = &task.functions[function];
        own.changes && ![TOTAL_COST, TOTAL_TIME].contains(&own.name.as_str())
    };
    let (mut steps, mut derived) = (Vec::new(), derived_atoms(&mut world)?);
    for Entry { action, arguments, outcome, moment, .. } in history.steps() {
        let named = outcome.changes.iter().map(|(_, atom)| atom);
        let holding =
            |world: &World| BTreeSet::from_iter(named.clone().filter(|atom| world.atoms.contains(atom)).cloned());
        let updated = outcome.updates.iter().map(|update| &update.target).filter(is_shown);
        let values = |world: &World| BTreeSet::from_iter(updated.clone().filter_map(|own| world.functions.text(own)));
        let (before, old, cost) = (&holding(&world) | &derived, values(&world), world.functions.metric(0));
        world.change(&outcome.changes, &outcome.updates)?;
        derived = derived_atoms(&mut world)?;
        let (after, new) = (&holding(&world) | &derived, values(&world));
        let event = action.event.as_ref().map(|own| match own.event {
            Event::Start => "start",
            Event::End(_) => "end",
            Event::Literals => "timed literals",
            _ => "action",
        });
        let is_named = action.event.iter().all(|own| own.event != Event::Literals);
        let step = TraceStep::new(
            if is_named { task.action_name(action, arguments) } else { String::new() },
            MetricValue::new(&(world.functions.metric(1) - cost)),
            after.difference(&before).filter_map(text_of).chain(&new - &old).collect(),
            before.difference(&after).filter_map(text_of).chain(&old - &new).collect(),
        );
        steps.push(TraceStep { time: moment.as_ref().map(|(time, _)| MetricValue::new(time)), event, ..step });
    }
    let changing = world.atoms.sorted().into_iter().filter(|(predicate, _)| !task.is_static(*predicate));
    let functions = sorted_set(task.values.keys().chain(world.functions.changed.keys()).filter(is_shown));
    let values = functions.into_iter().filter_map(|ground| world.functions.text(ground));
    let state = changing.chain(derived).filter_map(|atom| text_of(&atom)).chain(values).collect();
    let violations = verdict.as_ref().map(|own| own.violations.clone()).unwrap_or_default();
    Ok(Trace {
        violations,
        ..Trace::new(steps, state, applicable_actions(&mut world)?, verdict.map(|own| own.validation))
    })
}

/// The values of the first `count` variables with which `formula` holds; more than `most` only if there are more.
fn bindings_where(
    world: &mut World,
    formula: &Formula,
    declared: &Variables,
    count: usize,
    most: usize,
) -> Result<BTreeSet<Vec<Object>>> {
    world.answers(Query { variables: &Vec::from_iter(0..count), formula, wanted: true, declared }, most)
}

fn derived_atoms(world: &mut World) -> Result<BTreeSet<GroundAtom>> {
    let mut atoms = BTreeSet::new();
    for rule in &world.task.rules {
        let bindings = bindings_where(world, &rule.body, &rule.variables, rule.head.terms.len(), usize::MAX)?;
        atoms.extend(bindings.iter().map(|binding| ground_atom(&rule.head, binding)));
    }
    Ok(atoms)
}

fn applicable_actions(world: &mut World) -> Result<Vec<String>> {
    let (task, mut names) = (world.task, BTreeSet::new());
    for action @ Action { precondition, variables, parameter_count, .. } in
        task.actions.iter().filter(|own| own.begins_a_step())
    {
        let bindings = bindings_where(world, precondition, variables, *parameter_count, MAX_APPLICABLE)?;
        for arguments in bindings {
            names.extend(outcome(world, action, &arguments)?.ok().map(|_| task.action_name(action, &arguments)));
        }
    }
    Ok(names.into_iter().collect())
}
