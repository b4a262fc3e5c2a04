//! Soft goals as costs (Keyder and Geffner, "Soft Goals Can Be Compiled Away", JAIR 2009).

use crate::task::{Condition, Factor, FactorId, Group, Label, Relation, State, Task, Transition};
use std::collections::BTreeMap;

/// The task's own labels are free, and keep their numbers. After the last of them each `soft` goal in turn is either collected,
/// if each of its factors is in a goal state, or forgone at the cost of its weight. Of the task's goal, only that of `hard`,
/// which is the same task with fewer goals, stays. The task must have a label.
pub(crate) fn with_forgoing(task: &Task, hard: &Task, soft: &[(&[FactorId], u32)]) -> Task {
    let (mut factors, mut costs) = (hard.factors().to_vec(), vec![0; task.label_count()]);
    let step = |from: usize, to: usize| Relation::from_iter([Transition::new(State::new(from), State::new(to))]);
    let mut turns = vec![Group { labels: task.labels().collect(), relation: step(0, 0) }];
    let mut collecting: BTreeMap<FactorId, Vec<Label>> = BTreeMap::new();
    for (turn, &(ids, weight)) in soft.iter().enumerate() {
        let [collect, forgo] = [costs.len(), costs.len() + 1].map(Label::new);
        costs.extend([0, weight]);
        turns.push(Group { labels: vec![collect, forgo], relation: step(turn, turn + 1) });
        ids.iter().for_each(|&id| collecting.entry(id).or_default().push(collect));
    }
    for (id, labels) in collecting {
        let holds = Group { labels, relation: Condition::new(id, task.factor(id).goals.iter().copied()).as_loops() };
        let factor = hard.factor(id);
        factors[id.index()] = factor.clone().with_groups(factor.groups.iter().cloned().chain([holds]));
    }
    factors.push(Factor::new("turn".into(), soft.len() + 1, State(0), [State::new(soft.len())]).with_groups(turns));
    // The new labels never show, so any name will do.
    let namesakes = task.labels().chain(std::iter::repeat(Label(0))).take(costs.len());
    task.extended(&Vec::from_iter(namesakes), costs, factors)
}
