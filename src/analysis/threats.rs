//! Which labels may make a condition false, through axioms too.

use crate::run::{Monitor, Result};
use crate::task::{Condition, Label, Task, sorted_set};
use rustc_hash::{FxHashMap, FxHashSet};

/// Beyond this much work for each part of the task, all conditions that are left share one set of threats.
const WORK_PER_PART: usize = 50;
const WORK_ALWAYS_ALLOWED: usize = 100_000;

/// Labels that rely on some conditions, and labels that may make one of those false.
pub(crate) struct Reading {
    pub readers: Vec<Label>,
    pub threats: Vec<Label>,
}

/// Conditions with the same threats share an entry. All lists are ascending.
pub(crate) fn threats(
    task: &Task,
    reads: impl Iterator<Item = (Condition, Label)>,
    monitor: &Monitor,
) -> Result<Vec<Reading>> {
    let reads = sorted_set(reads);
    let mut budget = WORK_ALWAYS_ALLOWED + WORK_PER_PART * task.part_count();
    let mut readers: FxHashMap<Vec<Label>, Vec<Label>> = FxHashMap::default();
    let mut rest = &reads[..];
    while let Some((first, _)) = rest.first() {
        let length = if budget > 0 { rest.partition_point(|(condition, _)| condition == first) } else { rest.len() };
        let (run, later) = rest.split_at(length);
        let (threats, work) = threats_to(task, run.iter().map(|(condition, _)| condition.clone()).collect());
        monitor.spend(work)?;
        budget = budget.saturating_sub(work);
        readers.entry(threats).or_default().extend(run.iter().map(|&(_, label)| label));
        rest = later;
    }
    let mut readings: Vec<_> =
        readers.into_iter().map(|(threats, readers)| Reading { readers: sorted_set(readers), threats }).collect();
    readings.sort_unstable_by(|a, b| a.threats.cmp(&b.threats));
    Ok(readings)
}

/// Also returns the work.
fn threats_to(task: &Task, mut pending: Vec<Condition>) -> (Vec<Label>, usize) {
    let (mut seen, mut threats, mut work) = (FxHashSet::default(), Vec::new(), 0);
    while let Some(condition) = pending.pop() {
        work += 1;
        if !seen.insert(condition.clone()) {
            continue;
        }
        if let Some(head) = task.logic().axioms.definition(condition.factor) {
            // A derived state is lost when a rule's condition fails, and the default when one begins to hold.
            if condition.allows(head.derived()) {
                pending.extend(head.conditions().cloned());
            }
            if condition.allows(head.default) {
                pending.extend(head.conditions().map(|read| read.negated(task.factor(read.factor).size)));
            }
        }
        for group in task.factor(condition.factor).moving_groups() {
            work += 1;
            if group.relation.iter().any(|t| condition.allows(t.source) && !condition.allows(t.target)) {
                threats.extend(&group.labels);
            }
        }
    }
    work += threats.len();
    (sorted_set(threats), work)
}
