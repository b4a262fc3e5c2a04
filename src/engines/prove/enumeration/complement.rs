//! Cubes that cover exactly the states that were not reached: the empty branches of a decision tree.

use super::store::Store;
use crate::run::{Monitor, Result};
use crate::task::{Condition, Cube, FactorId, State, Task, sorted_set};
use rustc_hash::FxHashSet;

/// A node of the tree.
struct Branch {
    /// The conditions that lead here.
    path: Cube,
    members: Vec<u32>,
    /// For each factor that differed among the members of the parent, its states there. A cube covers the others.
    open: Vec<Condition>,
}

/// Cubes take this much memory for each condition, with their text.
pub(super) const BYTES_PER_CONDITION: u64 = 40;

/// Nothing if the cubes would have more than `max_conditions`.
pub(super) fn complement(
    task: &Task,
    store: &Store,
    max_conditions: u64,
    monitor: &Monitor,
) -> Result<Option<Vec<Cube>>> {
    let state_of = |member: u32, factor: FactorId| store.packing.get(store.states.state(member), factor);
    let mut known: FxHashSet<Condition> = FxHashSet::default();
    let mut shared = |condition: Condition| {
        known.get(&condition).cloned().unwrap_or_else(|| {
            known.insert(condition.clone());
            condition
        })
    };
    let open = task.numbered_factors().map(|(id, factor)| Condition::new(id, factor.states())).collect();
    let mut pending = vec![Branch { path: Vec::new(), members: (0..store.states.len() as u32).collect(), open }];
    let (mut cubes, mut conditions) = (Vec::new(), 0);
    while let Some(Branch { path, mut members, open }) = pending.pop() {
        monitor.spend(members.len() * open.len())?;
        let mut varied = Vec::new();
        for Condition { factor, states } in open {
            let present = sorted_set(members.iter().map(|&member| state_of(member, factor)));
            let missing: Vec<State> =
                states.iter().copied().filter(|state| present.binary_search(state).is_err()).collect();
            if !missing.is_empty() {
                cubes.push([&path[..], &[shared(Condition::new(factor, missing))]].concat());
                conditions += path.len() as u64 + 1;
            }
            varied.extend((present.len() > 1).then(|| Condition::new(factor, present)));
        }
        if conditions > max_conditions {
            return Ok(None);
        }
        // Where the members are all combinations of what is left, no more is to be excluded.
        let combinations = varied.iter().fold(1, |product: usize, each| product.saturating_mul(each.states.len()));
        if combinations == members.len() {
            continue;
        }
        let factor = varied.remove(0).factor;
        members.sort_by_key(|&member| state_of(member, factor));
        for run in members.chunk_by(|&a, &b| state_of(a, factor) == state_of(b, factor)) {
            let path = [&path[..], &[shared(Condition::new(factor, [state_of(run[0], factor)]))]].concat();
            pending.push(Branch { path, members: run.to_vec(), open: varied.clone() });
        }
    }
    Ok(Some(cubes))
}
