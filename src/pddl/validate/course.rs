//! What each step of a valid plan reads and writes.

use super::atoms::GroundAtom;
use super::history::{Entry, History, Terms};
use super::names::Names;
use super::plan::follow;
use super::reads::{Reader, as_atom};
use super::step::{binding_of, for_each_firing};
use super::world::World;
use crate::pddl::arithmetic::{GroundFunction, TOTAL_COST, TOTAL_TIME};
use crate::pddl::lifted::{Action, Formula, Lifted, Object};
use crate::pddl::source::{Source, Sources};
use crate::pddl::trajectory::Modality;
use crate::run::{Result, Time, approximate};
use crate::task::course::{Course, CourseOfANumber, CourseStep, NumberChange, Use};
use crate::task::timing::Phase;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::BTreeMap;

/// Of the steps that change what a constraint reads on the way, so that they keep their order. Other things have the numbers from 1.
const TRAJECTORY: usize = 0;

pub(in crate::pddl) fn course(task: &Lifted, sources: &Sources, plan: Source, gap: Time) -> Result<Course> {
    let (mut history, mut world) = (History::default(), World::initial(task, sources));
    let length = follow(&Names::new(task), world.clone(), plan, Terms { needs_goal: true, gap }, &mut history)?
        .validation
        .length;
    Course::check_length(length)?;
    let (entries, mut things) = (history.steps(), IndexSet::<GroundAtom, FxBuildHasher>::default());
    let changing = (0..task.predicates.len()).filter(|&predicate| !task.is_static(predicate));
    let reader = &mut Reader::new(task, changing, sources.monitor);
    let (watched, agents) = (watched_atoms(task, reader)?, agents(&entries));
    let (mut course, mut numbers) = (Course::default(), BTreeMap::<&GroundFunction, Vec<NumberChange>>::new());
    course.steps.resize_with(length, CourseStep::default);
    for (position, entry @ Entry { action, arguments, outcome, moment, .. }) in entries.iter().enumerate() {
        let (step, time) = moment.as_ref().map_or((position, None), |(time, step)| (*step, Some(approximate(time))));
        if let Some(own) = course.steps.get_mut(step) {
            own.action = task.action_name(action, arguments);
            own.times = time.map(|time| (own.times.map_or(time, |(start, _)| start), time));
            own.agents = arguments
                .iter()
                .filter(|&own| agents.contains(own))
                .map(|&own| task.objects[own as usize].clone())
                .collect();
            let uses = uses_of(entry, position, &mut world, reader)?;
            let is_watched = uses.iter().any(|(atom, way)| *way != Use::Reads && watched.contains(atom));
            let numbered = uses.into_iter().map(|(atom, way)| (1 + things.insert_full(atom).0, way));
            course.events.push((step, numbered.chain(is_watched.then_some((TRAJECTORY, Use::Writes))).collect()));
        }
        for update in &outcome.updates {
            let (step, amount) = ((step < length).then_some(step), approximate(&update.amount));
            numbers.entry(&update.target).or_default().push(NumberChange {
                step,
                time,
                is_increase: update.is_increase,
                amount,
            });
        }
        world.change(&outcome.changes, &outcome.updates)?;
    }
    for (ground @ (function, arguments), changes) in numbers {
        let name = &task.functions[*function].name;
        if ![TOTAL_COST, TOTAL_TIME].contains(&name.as_str()) && !task.trajectory.counts_with(*function) {
            let arguments = Vec::from_iter(arguments.iter().map(|&own| task.objects[own as usize].as_str())).join(" ");
            course.numbers.push(CourseOfANumber {
                function: name.clone(),
                arguments,
                start: task.values.get(ground).map(approximate),
                changes,
            });
        }
    }
    Ok(course)
}

/// The objects that some step takes from one state to another, as a truck from place to place, or of which it changes a number.
fn agents(entries: &[&Entry]) -> FxHashSet<Object> {
    let mut agents = FxHashSet::default();
    // By step, the objects of the atoms that it deletes and of those that it adds.
    let mut named = BTreeMap::<usize, [FxHashSet<Object>; 2]>::new();
    for (position, Entry { outcome, moment, .. }) in entries.iter().enumerate() {
        let own = named.entry(moment.as_ref().map_or(position, |(_, step)| *step)).or_default();
        outcome.changes.iter().for_each(|(holds, (_, arguments))| own[usize::from(*holds)].extend(arguments.iter()));
        agents.extend(outcome.updates.iter().filter_map(|update| update.target.1.first()));
    }
    agents.extend(named.values().flat_map(|[deleted, added]| deleted.intersection(added)));
    agents
}

fn watched_atoms(task: &Lifted, reader: &mut Reader) -> Result<FxHashSet<GroundAtom>> {
    let mut watched = FxHashSet::default();
    for constraint in task.trajectory.constraints().filter(|own| own.modality != Modality::AtEnd) {
        let formula =
            Formula::Forall(constraint.variables.clone(), Box::new(Formula::And(constraint.conditions.to_vec())));
        watched.extend(reader.all(usize::MAX, &formula, &constraint.declared, &mut constraint.declared.unbound())?);
    }
    Ok(watched)
}

/// In another order an effect might fire that does not here, or delete more. So all that decides that is read too.
fn uses_of(entry: &Entry, position: usize, world: &mut World, reader: &mut Reader) -> Result<Vec<(GroundAtom, Use)>> {
    let (task, Entry { action, arguments, outcome, .. }) = (world.task, entry);
    let invariant = action.event.as_ref().map(|own| &task.actions[3 * own.activity + Phase::Invariant as usize]);
    let mut uses = Vec::new();
    for own @ Action { precondition, effects, variables, .. } in [*action].into_iter().chain(invariant) {
        let of_effects = effects.iter().map(|effect| {
            let parts = [effect.condition.clone()].into_iter().chain(effect.swept_atom().map(Formula::Literal));
            Formula::Forall(effect.variables.clone(), Box::new(Formula::And(parts.collect())))
        });
        let (formula, binding) =
            (Formula::And(of_effects.chain([precondition.clone()]).collect()), &mut binding_of(own, arguments));
        uses.extend(reader.all(position, &formula, variables, binding)?.into_iter().map(|atom| (atom, Use::Reads)));
        for effect in effects.iter().filter(|effect| !effect.updates.is_empty()) {
            for_each_firing(world, effect, &effect.condition, variables, binding, &mut |binding| {
                let read = effect.updates.iter().flat_map(|update| update.amount.function_terms());
                uses.extend(read.map(|term| (as_atom(task, term, binding), Use::Reads)));
            })?;
        }
    }
    uses.extend(outcome.changes.iter().map(|(_, atom)| (atom.clone(), Use::Writes)));
    uses.extend(outcome.updates.iter().map(|update| {
        let (function, arguments) = &update.target;
        (
            (task.predicates.len() + function, arguments[..].into()),
            if update.is_increase { Use::Increases } else { Use::Writes },
        )
    }));
    Ok(uses)
}
