//! A total order of goals, for tasks where any goal can follow any other but most labels undo some.

use crate::run::{Monitor, Result};
use crate::task::{FactorId, Label, Task};

/// For each factor, the factor whose goal comes just before its own. Of the goals that wait for the fewest `given`
/// predecessors, the next is the one that leaves the most labels harmless to all goals so far, so that later subplans have
/// little to restore.
pub(crate) fn stable_predecessors(
    task: &Task,
    given: &[Vec<FactorId>],
    monitor: &Monitor,
) -> Result<Vec<Vec<FactorId>>> {
    let with_undoing = |id: FactorId| {
        let factor = task.factor(id);
        let groups = factor.groups.iter();
        let undoing =
            groups.filter(|group| group.relation.iter().any(|t| factor.is_goal(t.source) && !factor.is_goal(t.target)));
        (id, undoing.flat_map(|group| group.labels.iter().copied()).collect())
    };
    let mut open: Vec<(FactorId, Vec<Label>)> = task.factors_with_goal().into_iter().map(with_undoing).collect();
    let mut is_harmful = vec![false; task.label_count()];
    let mut predecessors = vec![Vec::new(); task.factor_count()];
    let mut previous = None;
    let mut waiting: Vec<usize> = given.iter().map(Vec::len).collect();
    while let Some(next) = (0..open.len()).min_by_key(|&index| (waiting[open[index].0.index()], open[index].1.len())) {
        let (goal, undoing) = open.remove(next);
        undoing.iter().for_each(|label| is_harmful[label.index()] = true);
        for (later, labels) in &mut open {
            waiting[later.index()] -= usize::from(given[later.index()].binary_search(&goal).is_ok());
            monitor.spend(1 + labels.len())?;
            labels.retain(|label| !is_harmful[label.index()]);
        }
        predecessors[goal.index()].extend(previous.replace(goal));
    }
    Ok(predecessors)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn goals_that_the_same_labels_undo_stay_together() {
        let factor = |undoing: &[usize]| {
            let groups = [json!({"labels": undoing, "transitions": [[0, 1], [1, 0]]})];
            json!({"states": 2, "init": 0, "goals": [1], "groups": groups})
        };
        let labels: Vec<_> = (0..6).map(|label| json!({"name": label.to_string(), "cost": 1})).collect();
        let factors = [factor(&[3, 4, 5]), factor(&[0, 1, 2, 3]), factor(&[0, 1])];
        let text = json!({"format": 1, "labels": labels, "factors": factors}).to_string();
        let task = crate::read_task(text.as_bytes(), "task").unwrap();
        let [first, second, third] = [0, 1, 2].map(FactorId::new);
        let order = |given: [Vec<FactorId>; 3]| stable_predecessors(&task, &given, &Monitor::unattended()).unwrap();
        assert_eq!(order([vec![], vec![], vec![]]), [vec![second], vec![third], vec![]]);
        assert_eq!(order([vec![], vec![first], vec![]]), [vec![third], vec![first], vec![]]);
    }
}
