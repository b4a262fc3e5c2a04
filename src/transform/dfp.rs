//! The merge strategy of Dräger, Finkbeiner and Podelski, as adapted by Sievers, Wehrle and Helmert (AAAI 2014):
//! first the factors that must synchronise close to their goals.

use super::product::joint_groups;
use crate::task::Factor;

/// Lower is better. Pairs in which neither factor has a goal come last.
pub(super) fn score(a: &Factor, b: &Factor) -> u64 {
    let (in_a, in_b) = (ranks(a), ranks(b));
    let weights = joint_groups(a, b).into_keys().filter_map(|[left, right]| Some(in_a[left?].max(in_b[right?])));
    u64::from(!a.restricts_goal() && !b.restricts_goal()) << 32 | u64::from(weights.min().unwrap_or(u32::MAX))
}

/// For each group, the least goal distance of a state that it leads to.
fn ranks(factor: &Factor) -> Vec<u32> {
    let distances = factor.goal_distances();
    let rank = |targets: &[crate::task::State]| {
        targets.iter().filter_map(|target| distances[target.index()]).min().unwrap_or(u32::MAX)
    };
    factor.groups.iter().map(|group| rank(group.relation.targets())).collect()
}
