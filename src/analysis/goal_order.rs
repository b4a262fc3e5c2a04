//! Reasonable orders of goals (Koehler and Hoffmann, JAIR 2000): one goal comes before another
//! if no label can achieve it while the other holds.

use super::bits;
use super::mutexes::Mutexes;
use crate::error::Result;
use crate::run::Monitor;
use crate::task::{Fact, FactorId, Task, sorted_set};

/// For each factor, the factors whose goals come before its own. Goals that exclude each other both ways have no order.
pub(crate) fn goal_predecessors(task: &Task, mutexes: &Mutexes, monitor: &Monitor) -> Result<Vec<Vec<FactorId>>> {
    let pairs = &mutexes.compatible;
    let with_goal: Vec<_> = task.numbered_factors().filter(|(_, factor)| factor.has_goal()).collect();
    let mut predecessors = vec![Vec::new(); task.factor_count()];
    let [mut survivors, mut kept, mut side, mut scratch] = std::array::from_fn(|_| vec![0; pairs.words]);
    let mut goal_facts = vec![0; pairs.words];
    with_goal
        .iter()
        .flat_map(|&(id, _)| task.goal_facts(id))
        .for_each(|goal| bits::insert(&mut goal_facts, goal.index()));
    for &(first, factor) in &with_goal {
        survivors.fill(0);
        let achieving = factor
            .groups
            .iter()
            .filter(|group| group.relation.iter().any(|t| !factor.is_goal(t.source) && factor.is_goal(t.target)));
        for &label in achieving.flat_map(|group| &group.labels) {
            kept.fill(u64::MAX);
            for before in [true, false] {
                side.fill(u64::MAX);
                for (id, relation) in task.relations(label) {
                    let states = if before { relation.sources() } else { relation.targets() };
                    monitor.spend(
                        pairs.words
                            * pairs.keep_paired(
                                &mut side,
                                states.iter().map(|&state| task.fact(id, state).index()),
                                &mut scratch,
                            ),
                    )?;
                }
                bits::intersect(&mut kept, &side);
            }
            bits::unite(&mut survivors, &kept);
        }
        let has_achiever = survivors.iter().any(|&word| word != 0);
        let lost = goal_facts
            .iter()
            .zip(&survivors)
            .enumerate()
            .flat_map(|(index, (goals, kept))| bits::members(index, goals & !kept));
        for second in sorted_set(lost.map(|fact| task.locate(Fact::new(fact)).0)) {
            if has_achiever
                && second != first
                && !task.goal_facts(second).any(|goal| bits::has(&survivors, goal.index()))
            {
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
