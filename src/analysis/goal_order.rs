//! Reasonable orders of goals (Koehler and Hoffmann, JAIR 2000): one goal comes before another
//! if no label can achieve it while the other holds.

use super::mutexes::Mutexes;
use super::pairs::{Facts, set_of};
use crate::run::{Monitor, Result};
use crate::task::{Fact, FactorId, Task, sorted_set};

/// For each factor, the factors whose goals come before its own. Goals that exclude each other both ways have no order.
pub(crate) fn goal_predecessors(task: &Task, mutexes: &Mutexes, monitor: &Monitor) -> Result<Vec<Vec<FactorId>>> {
    let with_goal = task.factors_with_goal();
    let goal_facts = set_of(task.fact_count(), with_goal.iter().flat_map(|&id| task.goal_facts(id)));
    let mut predecessors = vec![Vec::new(); task.factor_count()];
    for &first in &with_goal {
        let survivors = survivors(task, mutexes, first, monitor)?;
        if survivors.is_clear() {
            continue;
        }
        for second in sorted_set(goal_facts.difference(&survivors).map(|fact| task.locate(Fact::new(fact)).0)) {
            if second != first && !task.goal_facts(second).any(|goal| survivors.contains(goal.index())) {
                predecessors[second.index()].push(first);
            }
        }
    }
    let one_way = |(second, firsts): (usize, &Vec<FactorId>)| {
        firsts
            .iter()
            .copied()
            .filter(|first| predecessors[first.index()].binary_search(&FactorId::new(second)).is_err())
            .collect()
    };
    Ok(predecessors.iter().enumerate().map(one_way).collect())
}

/// The facts that can hold both before and after some label that achieves the goal of `id`.
fn survivors(task: &Task, mutexes: &Mutexes, id: FactorId, monitor: &Monitor) -> Result<Facts> {
    let factor = task.factor(id);
    let [mut survivors, mut before, mut after, mut scratch] =
        std::array::from_fn(|_| Facts::with_capacity(task.fact_count()));
    let achieving = factor
        .groups
        .iter()
        .filter(|group| group.relation.iter().any(|t| !factor.is_goal(t.source) && factor.is_goal(t.target)));
    for &label in achieving.flat_map(|group| &group.labels) {
        before.insert_range(..);
        after.insert_range(..);
        for (id, relation) in task.relations(label) {
            for (side, states) in [(&mut before, relation.sources()), (&mut after, relation.targets())] {
                let facts = states.iter().map(|&state| task.fact(id, state).index());
                monitor.spend(mutexes.keep_paired(side, facts, &mut scratch))?;
            }
        }
        before.intersect_with(&after);
        survivors.union_with(&before);
    }
    Ok(survivors)
}
