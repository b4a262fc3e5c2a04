//! Reconstruction chooses among reduced labels one factor at a time. This chooses across all of them.

use crate::run::Monitor;
use crate::task::{FactorId, Label, Plan, Relation, Task, Transition, sorted_set};
use rustc_hash::FxHashMap;

/// The labels that are compared with the plan's, in equal parts. In a very long plan each still gets a few.
const COMPARISONS: usize = 10_000_000;
const FEWEST_COMPARISONS_PER_LABEL: usize = 100;

/// A factor, and what one step does in it.
type Move = (FactorId, Transition);

/// Replaces each label by the cheapest one that has the same transition in every factor.
pub(crate) fn choose_cheapest_labels(task: &Task, plan: &Plan, monitor: &Monitor) -> Vec<Label> {
    let least = task.costs().iter().copied().min().unwrap_or(0);
    let transition = |factor, position| Transition::new(plan.state(factor, position), plan.state(factor, position + 1));
    let mut labels = plan.labels().to_vec();
    let moves_at = |position: usize| {
        let moves = task.relations(plan.labels()[position]).map(|(factor, _)| (factor, transition(factor, position)));
        (position, Vec::from_iter(moves.filter(|(_, transition)| !transition.is_loop())))
    };
    let dear =
        Vec::from_iter((0..labels.len()).filter(|&position| task.label_cost(labels[position]) > least).map(moves_at));
    let groups = groups_with(task, dear.iter().flat_map(|(_, moves)| moves.iter().copied()));
    let limit = FEWEST_COMPARISONS_PER_LABEL.max(COMPARISONS / dear.len().max(1));
    for (position, moves) in dear {
        let candidates = moves.iter().map(|step| &groups[step]);
        let Some(fewest) = candidates.min_by_key(|all| all.iter().map(|labels| labels.len()).sum::<usize>()) else {
            continue;
        };
        let own_cost = task.label_cost(labels[position]);
        let fits = |&other: &Label| {
            let can_take = |(factor, relation): (FactorId, &Relation)| {
                let Transition { source, target } = transition(factor, position);
                relation.contains(source, target)
            };
            task.label_cost(other) < own_cost
                && task.logic().guards_of(other).is_empty()
                && task.relations(other).all(can_take)
                && moves.iter().all(|&(factor, _)| task.relation_in(other, factor).is_some())
        };
        let cheaper = fewest.iter().copied().flatten().copied().take(limit).filter(fits);
        labels[position] = cheaper.min_by_key(|&other| task.label_cost(other)).unwrap_or(labels[position]);
        if monitor.spend(FEWEST_COMPARISONS_PER_LABEL).is_err() {
            break;
        }
    }
    labels
}

/// For each of the `moves`, the label groups that have it.
fn groups_with(task: &Task, moves: impl Iterator<Item = Move>) -> FxHashMap<Move, Vec<&[Label]>> {
    let mut groups: FxHashMap<Move, Vec<&[Label]>> = moves.map(|step| (step, Vec::new())).collect();
    for factor in sorted_set(groups.keys().map(|&(factor, _)| factor)) {
        for group in &task.factor(factor).groups {
            for transition in group.relation.non_loops() {
                groups.entry((factor, transition)).and_modify(|having| having.push(&group.labels));
            }
        }
    }
    groups
}
