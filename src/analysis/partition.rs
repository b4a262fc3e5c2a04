//! Goal distances in single factors, with the costs partitioned among them so that they add up (saturated cost
//! partitioning; Seipp, Keller and Helmert, JAIR 2020).

use crate::task::{Factor, Lists, State, Task};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// For each fact a cost. In any state their sum is at most the cost of a plan from there, and no label lowers it by more
/// than the label costs.
pub(crate) fn partitioned_distances(task: &Task) -> Vec<u64> {
    let (mut costs, mut all) = (task.costs().to_vec(), vec![0; task.fact_count()]);
    for id in task.factors_with_goal().into_iter().filter(|&id| !task.is_derived(id)) {
        let factor = task.factor(id);
        let distances = goal_distances(factor, &costs);
        for group in factor.moving_groups() {
            let drops =
                group.relation.iter().map(|t| distances[t.source.index()].saturating_sub(distances[t.target.index()]));
            let used = drops.max().unwrap_or(0) as u32;
            group.labels.iter().for_each(|label| costs[label.index()] -= used);
        }
        all[task.fact_range(id)].copy_from_slice(&distances);
    }
    all
}

/// A state without a way to a goal gets the largest distance of the others.
fn goal_distances(factor: &Factor, costs: &[u32]) -> Vec<u64> {
    let groups = factor
        .moving_groups()
        .map(|group| (group, group.labels.iter().map(|label| costs[label.index()]).min().unwrap_or(0)));
    let edges =
        groups.flat_map(|(group, cost)| group.relation.non_loops().map(move |t| (t.target.index(), (t.source, cost))));
    let (edges, mut distances, mut largest) = (Lists::new(factor.size, edges), vec![None; factor.size], 0);
    let mut queue: BinaryHeap<Reverse<(u64, State)>> = factor.goals.iter().map(|&goal| Reverse((0, goal))).collect();
    while let Some(Reverse((distance, state))) = queue.pop() {
        if distances[state.index()].is_none() {
            (distances[state.index()], largest) = (Some(distance), distance);
            queue.extend(
                edges[state.index()].iter().map(|&(source, cost)| Reverse((distance + u64::from(cost), source))),
            );
        }
    }
    distances.into_iter().map(|distance| distance.unwrap_or(largest)).collect()
}
