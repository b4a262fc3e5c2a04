//! The same task with factors in which no path has a cycle. A flag that is set and cleared again often only tells the stage that
//! another factor is at, and then their product has none. And a traveller who marks each place as visited never comes back.

use super::product::product;
use crate::task::{Factor, FactorId, Label, State, Task};

/// A product has at most so many states, and only so many partners are tried for a factor.
const MOST_STATES: usize = 100;
const MOST_PARTNERS: usize = 4;

/// With the same labels and plans. Nothing if a path may still have a cycle other than a self-loop, or the task has axioms or guards.
pub(crate) fn without_cycles(task: &Task) -> Option<Task> {
    if !task.logic().is_empty() {
        return None;
    }
    let (mut factors, mut is_merged) = (Vec::new(), vec![false; task.factor_count()]);
    let is_acyclic = Vec::from_iter(task.factors().iter().map(|factor| factor.levels().is_some()));
    for (id, factor) in task.numbered_factors() {
        if is_acyclic[id.index()] || enters_each_state_once(task, factor, &is_acyclic) {
            continue;
        }
        let (partner, merged) = partners(task, id).find_map(|partner| {
            let merged = live_product(factor, task.factor(partner)).filter(|merged| merged.levels().is_some())?;
            Some((partner, merged))
        })?;
        factors.push(merged);
        (is_merged[id.index()], is_merged[partner.index()]) = (true, true);
    }
    factors
        .extend(task.factors().iter().zip(is_merged).filter(|(_, is_merged)| !is_merged).map(|(own, _)| own.clone()));
    Some(task.remade(&Vec::from_iter(task.labels()), task.costs().to_vec(), factors))
}

/// Whether all labels that enter one state, but for the first move, must also leave one state of an acyclic factor.
fn enters_each_state_once(task: &Task, factor: &Factor, is_acyclic: &[bool]) -> bool {
    let used_up_by = |label: Label| {
        let relations = task.relations(label).filter(|(id, relation)| is_acyclic[id.index()] && relation.len() == 1);
        Vec::from_iter(relations.flat_map(|(id, relation)| relation.non_loops().map(move |t| (id, t.source))))
    };
    let mut shared: Vec<Option<Vec<(FactorId, State)>>> = vec![None; factor.size];
    factor.moving_groups().flat_map(|group| group.labels.iter().map(move |&label| (label, group))).all(
        |(label, group)| {
            let own = used_up_by(label);
            group.relation.non_loops().filter(|t| t.source != factor.init).all(|t| {
                let shared = shared[t.target.index()].get_or_insert_with(|| own.clone());
                shared.retain(|each| own.contains(each));
                !shared.is_empty()
            })
        },
    )
}

/// The small factors that every label moves which moves this one.
fn partners(task: &Task, id: FactorId) -> impl Iterator<Item = FactorId> {
    let movers = task.factor(id).moving_groups().flat_map(|group| group.labels.iter().copied());
    let moves = |label: Label, other: FactorId| task.relation_in(label, other).is_some_and(|relation| relation.moves());
    let of_the_first = movers.clone().take(1).flat_map(|label| task.parts(label)).map(|part| part.factor);
    let small =
        of_the_first.filter(move |&other| other != id && task.factor(id).size * task.factor(other).size <= MOST_STATES);
    small.filter(move |&other| movers.clone().all(|label| moves(label, other))).take(MOST_PARTNERS)
}

/// Nothing if it cannot reach its goal.
fn live_product(one: &Factor, other: &Factor) -> Option<Factor> {
    let merged = product(one, other);
    let live = merged.live_states();
    live[merged.init.index()].then(|| merged.mapped(&merged.image_keeping(&live)))
}
