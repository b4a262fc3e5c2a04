//! Reconstruction chooses among reduced labels one factor at a time. This chooses across all of them.

use crate::task::{FactorId, Label, Plan, State, Task};

/// Replaces each label by the cheapest one that has the same transition in every factor.
pub(crate) fn choose_cheapest_labels(task: &Task, plan: &Plan) -> Vec<Label> {
    let least = task.costs().iter().copied().min().unwrap_or(0);
    let cheapest = |(position, &label): (usize, &Label)| {
        let transition = |factor: FactorId| (plan.state(factor, position), plan.state(factor, position + 1));
        let changes = |factor: &FactorId| transition(*factor).0 != transition(*factor).1;
        let changed: Vec<FactorId> = task.relations(label).map(|(factor, _)| factor).filter(changes).collect();
        let Some(&first) = changed.first().filter(|_| task.label_cost(label) > least) else { return label };
        let has =
            |relation: &crate::task::Relation, (source, target): (State, State)| relation.contains(source, target);
        let candidates = task
            .factor(first)
            .groups
            .iter()
            .filter(|group| has(&group.relation, transition(first)))
            .flat_map(|group| &group.labels);
        let fits = |other: &Label| {
            task.label_cost(*other) < task.label_cost(label)
                && task.logic().guards_of(*other).is_empty()
                && task.relations(*other).all(|(factor, relation)| has(relation, transition(factor)))
                && changed.iter().all(|&factor| task.relation_in(*other, factor).is_some())
        };
        candidates.copied().filter(fits).min_by_key(|&other| task.label_cost(other)).unwrap_or(label)
    };
    plan.labels().iter().enumerate().map(cheapest).collect()
}
