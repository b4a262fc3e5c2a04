//! Joining the factors that guards connect, where they reach few states together. A counter or a puzzle's piece that is
//! written as many binary variables becomes one factor, in which the label needs no guard.

use super::copies::Compiled;
use crate::run::{Monitor, Result};
use crate::task::{
    Condition, Cube, Definition, Factor, FactorId, Group, Guard, Label, Relation, State, Task, Transition, sorted_set,
    strong_components,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A joint factor may have this many times the states that its members have in sum.
const MAX_GROWTH: usize = 2;
/// For all joint factors together, in states of members that are read or written.
const BUDGET: usize = 100_000_000;
/// A case of a guard takes a few lookups.
const WORK_PER_CASE: usize = 8;

/// Some factors as one.
struct Joint {
    /// Ascending.
    members: Vec<FactorId>,
    /// For each of its states, those of the members.
    states: Vec<Vec<State>>,
    factor: Factor,
}

pub(super) fn join(task: &Task, monitor: &Monitor) -> Result<Compiled> {
    let mut budget = BUDGET;
    let mut joints = Vec::new();
    for members in connected_by_guards(task) {
        joints.extend(explore(task, members, &mut budget, monitor)?);
    }
    Ok(Compiled::with_same_labels(if joints.is_empty() { task.clone() } else { replace(task, &joints) }))
}

/// The sets of two or more factors whose guards read no others. Guards that read a derived factor stay.
fn connected_by_guards(task: &Task) -> Vec<Vec<FactorId>> {
    let guards = task.logic().guards.values().flatten();
    let edges =
        sorted_set(guards.flat_map(|guard| guard.conditions().map(|read| (guard.factor.index(), read.factor.index()))));
    let (component, count) =
        strong_components(task.factor_count(), edges.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]));
    let mut sets = vec![Vec::new(); count];
    FactorId::all(task.factor_count()).for_each(|id| sets[component[id.index()]].push(id));
    sets.retain(|members| members.len() > 1 && !members.iter().any(|&id| task.is_derived(id)));
    sets
}

/// What a label does in the members: its plain relations, and its guards.
type Behaviour<'a> = (Vec<(FactorId, &'a Relation)>, Vec<&'a Guard>);

/// The labels that are relevant in `members`, by what they do there.
fn behaviours<'a>(task: &'a Task, members: &[FactorId]) -> Vec<(Behaviour<'a>, Vec<Label>)> {
    let is_member = |id: FactorId| members.binary_search(&id).is_ok();
    let mut labels: FxHashMap<Behaviour, Vec<Label>> = FxHashMap::default();
    let relevant = members.iter().flat_map(|&id| task.factor(id).relevant().map(|(label, _)| label));
    for label in sorted_set(relevant.chain(task.logic().guards.keys().copied())) {
        let guards: Vec<_> = task.logic().guards_of(label).iter().filter(|guard| is_member(guard.factor)).collect();
        let plain =
            task.relations(label).filter(|&(id, _)| is_member(id) && guards.iter().all(|guard| guard.factor != id));
        labels.entry((plain.collect(), guards)).or_default().push(label);
    }
    let mut behaviours: Vec<_> = labels.into_iter().collect();
    behaviours.sort_unstable_by_key(|(_, labels)| labels[0]);
    behaviours
}

/// The states that the members reach together, whatever the other factors allow. Nothing if they are too many.
fn explore(task: &Task, members: Vec<FactorId>, budget: &mut usize, monitor: &Monitor) -> Result<Option<Joint>> {
    let Some(left) = budget.checked_sub(task.factor_count() + 8 * task.logic().guards.len()) else { return Ok(None) };
    *budget = left;
    let limit = MAX_GROWTH * members.iter().map(|&id| task.factor(id).size).sum::<usize>();
    let behaviours = behaviours(task, &members);
    let mut whole = task.initial_state();
    let mut states = vec![members.iter().map(|id| whole[id.index()]).collect::<Vec<_>>()];
    let mut numbers = FxHashMap::from_iter([(states[0].clone(), State(0))]);
    let mut transitions = vec![Vec::new(); behaviours.len()];
    let mut source = 0;
    while let Some(before) = states.get(source).cloned() {
        members.iter().zip(&before).for_each(|(id, &state)| whole[id.index()] = state);
        for (((plain, guards), _), transitions) in behaviours.iter().zip(&mut transitions) {
            let work =
                members.len() + guards.iter().map(|guard| WORK_PER_CASE * (1 + guard.cases.len())).sum::<usize>();
            monitor.spend(work)?;
            *budget = budget.saturating_sub(work);
            let mut after = before.clone();
            let mut relations =
                plain.iter().copied().chain(guards.iter().map(|guard| (guard.factor, guard.relation_at(&whole))));
            let applied = relations.try_for_each(|(id, relation)| {
                after[members.binary_search(&id).ok()?] = relation.from(whole[id.index()]).first()?.target;
                Some(())
            });
            if applied.is_some() {
                let target = *numbers.entry(after).or_insert_with_key(|after| {
                    states.push(after.clone());
                    State::new(states.len() - 1)
                });
                transitions.push(Transition::new(State::new(source), target));
            }
            if states.len() > limit || *budget == 0 {
                return Ok(None);
            }
        }
        source += 1;
    }
    let is_goal =
        |state: &State| members.iter().zip(&states[state.index()]).all(|(&id, &own)| task.factor(id).is_goal(own));
    let name = format!("{}+{}", task.factor(members[0]).name, members.len() - 1);
    let groups = behaviours
        .into_iter()
        .zip(transitions)
        .map(|((_, labels), all)| Group { labels, relation: all.into_iter().collect() });
    let factor =
        Factor::new(name.into(), states.len(), State(0), State::all(states.len()).filter(is_goal)).with_groups(groups);
    Ok(Some(Joint { members, states, factor }))
}

/// Each joint factor takes the place of its first member.
fn replace(task: &Task, joints: &[Joint]) -> Task {
    let mut joint_of: Vec<Option<(&Joint, usize)>> = vec![None; task.factor_count()];
    for joint in joints {
        joint.members.iter().enumerate().for_each(|(position, id)| joint_of[id.index()] = Some((joint, position)));
    }
    let mut factors = Vec::new();
    let mut numbers: Vec<FactorId> = Vec::new();
    for (id, factor) in task.numbered_factors() {
        match joint_of[id.index()] {
            Some((joint, 1..)) => numbers.push(numbers[joint.members[0].index()]),
            first_or_none => {
                numbers.push(FactorId::new(factors.len()));
                factors.push(first_or_none.map_or(factor, |(joint, _)| &joint.factor).clone());
            }
        }
    }
    let condition = |read: &Condition| match joint_of[read.factor.index()] {
        Some((joint, position)) => Condition::new(
            numbers[read.factor.index()],
            joint.factor.states().filter(|state| read.allows(joint.states[state.index()][position])),
        ),
        None => Condition { factor: numbers[read.factor.index()], states: read.states.clone() },
    };
    let cube = |cube: &Cube| crate::task::normalised(cube.iter().map(condition).collect());
    let definitions = task.logic().axioms.definitions().iter().map(|head| Definition {
        factor: numbers[head.factor.index()],
        default: head.default,
        bodies: head.bodies.iter().filter_map(cube).collect(),
    });
    let guards = task.logic().guards.iter().map(|(&label, guards)| {
        let left = guards.iter().filter(|guard| joint_of[guard.factor.index()].is_none());
        (label, left.map(|guard| guard.mapped(numbers[guard.factor.index()], cube, Relation::clone)).collect())
    });
    let labels: Vec<Label> = task.labels().collect();
    task.remade(&labels, task.costs().to_vec(), factors)
        .with_logic(definitions.collect(), guards.collect::<BTreeMap<_, _>>())
}
