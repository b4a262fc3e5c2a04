//! Soft goals as costs (Keyder and Geffner, "Soft Goals Can Be Compiled Away", JAIR 2009).

use crate::task::{Condition, Factor, FactorId, Group, Label, Relation, State, Task, Transition};

/// The task's own labels are free, and keep their numbers. After the last of them each `soft` goal in turn is either collected,
/// if it holds, or forgone at the cost of its weight. The task must have a label.
pub(crate) fn with_forgoing(task: &Task, soft: &[(FactorId, u32)]) -> Task {
    let (mut factors, mut costs) = (task.factors().to_vec(), vec![0; task.label_count()]);
    let step = |from: usize, to: usize| Relation::from_iter([Transition::new(State::new(from), State::new(to))]);
    let mut turns = vec![Group { labels: task.labels().collect(), relation: step(0, 0) }];
    for (turn, &(id, weight)) in soft.iter().enumerate() {
        let [collect, forgo] = [costs.len(), costs.len() + 1].map(Label::new);
        costs.extend([0, weight]);
        turns.push(Group { labels: vec![collect, forgo], relation: step(turn, turn + 1) });
        let factor = task.factor(id);
        let holds =
            Group { labels: vec![collect], relation: Condition::new(id, factor.goals.iter().copied()).as_loops() };
        let without_goal = Factor { goals: factor.states().collect(), ..factor.clone() };
        factors[id.index()] = without_goal.with_groups(factor.groups.iter().cloned().chain([holds]));
    }
    factors.push(Factor::new("turn".into(), soft.len() + 1, State(0), [State::new(soft.len())]).with_groups(turns));
    // The new labels never show, so any name will do.
    let namesakes = task.labels().chain(std::iter::repeat(Label(0))).take(costs.len());
    task.extended(&Vec::from_iter(namesakes), costs, factors)
}
