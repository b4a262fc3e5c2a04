//! The inferences that the checker simply carries out. None makes the cheapest plan dearer.

use super::image::without_factor;
use super::refusal::{require, require_ascending, require_uncoupled};
use crate::run::{Monitor, Result};
use crate::task::{Factor, FactorId, Group, Label, MAX_FACTOR_STATES, MAX_LABELS, Relation, State, Task, Transition};
use crate::task::{below, sorted_set};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) fn with_goals_of(task: &Task, factors: &[FactorId]) -> Result<Task> {
    require_ascending(task, factors.iter().copied())?;
    Ok(task.with_goals_of(|id| factors.binary_search(&id).is_ok()))
}

/// A plan can end where it first reaches a goal.
pub(super) fn without_goal_exits(task: &Task) -> Result<Task> {
    let goals = task.factors_with_goal();
    require(goals.len() == 1, || format!("{} factors have a goal", goals.len()))?;
    require_uncoupled(task, goals[0])?;
    let (factor, mut factors) = (task.factor(goals[0]), task.factors().to_vec());
    factors[goals[0].index()] = factor.with_relations(|own| {
        own.iter().filter(|t| !factor.is_goal(t.source) || (t.is_loop() && own.loops_everywhere(factor.size))).collect()
    });
    Ok(task.extended(task.costs().to_vec(), factors))
}

pub(super) fn merged(task: &Task, ids: [FactorId; 2], monitor: &Monitor) -> Result<Task> {
    ids.into_iter().try_for_each(|id| require_uncoupled(task, id))?;
    require(ids[0] != ids[1], || "a factor is merged with itself".into())?;
    let [first, second] = ids.map(|id| task.factor(id));
    let size = below(first.size * second.size, MAX_FACTOR_STATES + 1, "a number of states")?;
    let pair = |one: State, other: State| State::new(one.index() * second.size + other.index());
    let identities = [first, second].map(|factor| Relation::identity(factor.size));
    let mut labels: FxHashMap<[&Relation; 2], Vec<Label>> = FxHashMap::default();
    for label in sorted_set(first.relevant().chain(second.relevant()).map(|(label, _)| label)) {
        let relations = [0, 1].map(|side| task.relation_in(label, ids[side]).unwrap_or(&identities[side]));
        labels.entry(relations).or_default().push(label);
    }
    monitor.reserve(32 * labels.keys().map(|[one, other]| one.len() * other.len()).sum::<usize>(), "the check")?;
    let groups = labels.into_iter().map(|([one, other], labels)| {
        let with = |t: Transition| {
            other.iter().map(move |u| Transition::new(pair(t.source, u.source), pair(t.target, u.target)))
        };
        Group { labels, relation: one.iter().flat_map(with).collect() }
    });
    let goals = first.goals.iter().flat_map(|&one| second.goals.iter().map(move |&other| pair(one, other)));
    let mut factors = task.factors().to_vec();
    factors[ids[0].index()] =
        Factor::new(first.name.clone(), size, pair(first.init, second.init), goals).with_groups(groups);
    factors.remove(ids[1].index());
    Ok(without_factor(task, factors, ids[1]))
}

/// Each of the `labels` becomes one for each choice of a piece in each of its factors.
pub(super) fn split(task: &Task, labels: &[Label], monitor: &Monitor) -> Result<Task> {
    let mut is_split = vec![false; task.label_count()];
    for &label in labels {
        is_split[below(label.index(), task.label_count(), "a label")?] = true;
        require(task.logic().guards_of(label).is_empty(), || format!("({}) has guards", task.label_name(label)))?;
    }
    // By factor and group: the whole relation, and then its pieces.
    let groups_of = |factor: &Factor| {
        let relations = |own: &Group| [own.relation.clone()].into_iter().chain(pieces(&own.relation, factor.size));
        let empty = |relation| Group { labels: Vec::new(), relation };
        Vec::from_iter(factor.groups.iter().map(|own| Vec::from_iter(relations(own).map(empty))))
    };
    let mut groups = Vec::from_iter(task.factors().iter().map(groups_of));
    let (mut origins, mut guards) = (Vec::new(), BTreeMap::new());
    for label in task.labels() {
        let (parts, first) = (task.parts(label), usize::from(is_split[label.index()]));
        let choices = parts.iter().map(|part| groups[part.factor.index()][part.group as usize].len() - 1);
        let choices = Vec::from_iter(choices.map(|count| if first == 0 { 1 } else { count }));
        let count = choices.iter().copied().fold(1, usize::saturating_mul);
        below(count.saturating_add(origins.len()), MAX_LABELS + 1, "a number of labels")?;
        monitor.reserve(32 * count * parts.len(), "the check")?;
        monitor.spend(count * parts.len())?;
        // Each number has one digit for each factor's choice.
        for mut number in 0..count {
            let copy = Label::new(origins.len());
            for (part, choices) in parts.iter().zip(&choices) {
                groups[part.factor.index()][part.group as usize][first + number % choices].labels.push(copy);
                number /= choices;
            }
            guards.extend(task.logic().guards.get(&label).map(|own| (copy, own.clone())));
            origins.push(label);
        }
    }
    let factors = task.factors().iter().zip(groups).map(|(factor, own)| factor.with_groups(own.into_iter().flatten()));
    let costs = origins.iter().map(|&label| task.label_cost(label)).collect();
    Ok(task.remade(&origins, costs, factors.collect()).with_logic(task.logic().axioms.definitions().to_vec(), guards))
}

/// One for each target that every state has, one for each other move, and one for all other loops.
fn pieces(relation: &Relation, size: usize) -> Vec<Relation> {
    let mut source_counts: FxHashMap<State, usize> = FxHashMap::default();
    relation.iter().for_each(|t| *source_counts.entry(t.target).or_default() += 1);
    let piece_of = |t: Transition| match t {
        _ if source_counts[&t.target] == size => (None, Some(t.target)),
        _ if t.is_loop() => (None, None),
        _ => (Some(t.source), Some(t.target)),
    };
    let sorted = sorted_set(relation.iter().map(|t| (piece_of(t), t)));
    sorted.chunk_by(|one, next| one.0 == next.0).map(|run| run.iter().map(|&(_, t)| t).collect()).collect()
}
