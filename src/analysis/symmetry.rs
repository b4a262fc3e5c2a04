//! Two labels in a row that a plan can do without.

use crate::run::{Monitor, Result};
use crate::task::{FactorId, Label, Relation, Task, Transition, sorted_set};
use rustc_hash::FxHashMap;

/// All pairs are composed, so this limits labels × transitions.
const MAX_WORK: usize = 4_000_000;

/// What a label sequence does: its relation in each factor where it is relevant.
type Effect = Vec<(FactorId, Relation)>;

/// The pairs `(a, b)` for which `a` then `b` changes nothing, does what one label does at no more cost,
/// or does what `b` then `a` does while `b < a`.
///
/// Each rule makes a plan shorter, or as long and lexicographically smaller, and none makes it dearer.
/// So rewriting ends, in a plan that has none of the pairs. Relations do not tell what labels do under axioms or guards.
pub(crate) fn redundant_successions(task: &Task, monitor: &Monitor) -> Result<Vec<(Label, Label)>> {
    let transitions: usize =
        task.labels().flat_map(|label| task.relations(label)).map(|(_, relation)| relation.len() + 8).sum();
    if task.label_count().saturating_mul(transitions) > MAX_WORK || !task.logic().is_empty() {
        return Ok(Vec::new());
    }
    let mut cheapest: FxHashMap<Effect, u32> = FxHashMap::from_iter([(Vec::new(), 0)]);
    for label in task.labels() {
        let cost = cheapest
            .entry(task.relations(label).map(|(factor, relation)| (factor, relation.clone())).collect())
            .or_insert(u32::MAX);
        *cost = task.label_cost(label).min(*cost);
    }
    let mut redundant = Vec::new();
    for (a, b) in task.labels().flat_map(|a| task.labels().map(move |b| (a, b))) {
        monitor.spend(transitions / task.label_count())?;
        let effect = compose(task, a, b);
        let changes_nothing = effect.iter().all(|(_, relation)| !relation.moves());
        let has_shortcut = cheapest.get(&effect).is_some_and(|&cost| cost <= task.label_cost(a) + task.label_cost(b));
        if changes_nothing || has_shortcut || (b < a && effect == compose(task, b, a)) {
            redundant.push((a, b));
        }
    }
    Ok(redundant)
}

fn compose(task: &Task, a: Label, b: Label) -> Effect {
    let factors = sorted_set(task.relations(a).chain(task.relations(b)).map(|(factor, _)| factor));
    let composed = factors.into_iter().filter_map(|factor| {
        let relation = match (task.relation_in(a, factor), task.relation_in(b, factor)) {
            (Some(first), Some(second)) => first
                .iter()
                .flat_map(|t| second.from(t.target).iter().map(move |u| Transition::new(t.source, u.target)))
                .collect(),
            (one, other) => one.or(other)?.clone(),
        };
        (relation.moves() || !relation.loops_everywhere(task.factor(factor).size)).then_some((factor, relation))
    });
    composed.collect()
}

/// Whether the task is like a permutation puzzle: in over half of all pairs of a label and a factor, the label can
/// lead to over half of the factor's states. Steps can then hardly hold two labels, and a sweep pays for all transitions with variables.
pub(crate) fn is_permutation_puzzle(task: &Task) -> bool {
    let permuting = task.factors().iter().filter(|factor| factor.size > 2).flat_map(|factor| {
        factor
            .moving_groups()
            .filter(|group| 2 * group.relation.targets().len() > factor.size)
            .map(|group| group.labels.len())
    });
    2 * permuting.sum::<usize>() > task.label_count() * task.factor_count()
}
