//! The states that lie on no path from the start to a goal in their own factor, and the labels that need one of them.

use super::possible::Possible;
use super::refusal::require;
use crate::run::{Monitor, Result};
use crate::task::{Group, Lists, State, Task};
use fixedbitset::FixedBitSet;

/// The nodes below `count` that `edges` lead to from the `starts`.
pub(super) fn reached(
    count: usize,
    starts: impl Iterator<Item = usize>,
    edges: impl Iterator<Item = (usize, usize)> + Clone,
) -> FixedBitSet {
    let (targets, mut pending) = (Lists::new(count, edges), Vec::from_iter(starts));
    let mut is_reached = FixedBitSet::with_capacity(count);
    while let Some(node) = pending.pop() {
        if !is_reached.put(node) {
            pending.extend(&targets[node]);
        }
    }
    is_reached
}

/// Without pairs.
pub(super) fn pruned(task: &Task, possible: &Possible, monitor: &Monitor) -> Result<Possible> {
    let (mut facts, mut unused) = (possible.facts.clone(), possible.unused.clone());
    unused.grow(task.label_count());
    let mut count = usize::MAX;
    while std::mem::replace(&mut count, unused.count_ones(..)) != count {
        for (id, factor) in task.numbered_factors() {
            monitor.spend(factor.transition_count())?;
            let fact = |state: State| task.fact(id, state).index();
            if !task.is_derived(id) {
                let is_used = |group: &&Group| group.labels.iter().any(|label| !unused[label.index()]);
                let moves = factor.groups.iter().filter(is_used).flat_map(|group| group.relation.non_loops());
                let moves = moves.filter(|t| facts[fact(t.source)] && facts[fact(t.target)]);
                let edges = Vec::from_iter(moves.map(|t| (t.source.index(), t.target.index())));
                let forward = reached(factor.size, [factor.init.index()].into_iter(), edges.iter().copied());
                let goals = factor.goals.iter().map(|goal| goal.index());
                let live = &forward & &reached(factor.size, goals, edges.iter().map(|&(from, to)| (to, from)));
                factor.states().filter(|state| !live[state.index()]).for_each(|state| facts.remove(fact(state)));
            }
            let is_stuck =
                |group: &&Group| !group.relation.iter().any(|t| facts[fact(t.source)] && facts[fact(t.target)]);
            unused.extend(
                factor.groups.iter().filter(is_stuck).flat_map(|group| &group.labels).map(|label| label.index()),
            );
        }
    }
    Ok(Possible { facts, partners: Vec::new(), unused })
}

pub(super) fn check_pruning(task: &Task, possible: &Possible, monitor: &Monitor) -> Result<()> {
    let start = &task.initial_state();
    let is_refuted = task.factors().iter().any(|factor| factor.goals.is_empty())
        || !possible.admits(task, start)
        || possible.in_goals(task).is_none()
        || !pruned(task, possible, monitor)?.admits(task, start);
    require(is_refuted, || "neither the initial state nor the goal is ruled out".into())
}
