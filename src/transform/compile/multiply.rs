//! Multiplying out: a label with guards becomes one plain copy for each case of the factors that they read.

use super::copies::{Compiled, Copies, Draft};
use crate::run::{Monitor, Result};
use crate::task::{Condition, FactorId, Label, State, Task};
use std::collections::BTreeMap;

/// A label with more cases keeps its guards.
const MAX_COPIES: usize = 16;

pub(super) fn multiply_out(task: &Task, monitor: &Monitor) -> Result<Compiled> {
    if task.logic().guards.is_empty() {
        return Ok(Compiled::with_same_labels(task.clone()));
    }
    let mut copies = Copies::new(task);
    let mut state = task.initial_state();
    for label in task.labels() {
        let whole = Draft::of(task, label);
        let splits = splits(task, label);
        let count = splits.iter().fold(1, |count: usize, classes| count.saturating_mul(classes.len()));
        monitor.spend(count.min(MAX_COPIES) * 8 * (whole.relations.len() + whole.guards.len()))?;
        if count > MAX_COPIES {
            copies.add(whole);
            continue;
        }
        for mut number in 0..count {
            let mut copy = whole.clone();
            for classes in &splits {
                let class = &classes[number % classes.len()];
                number /= classes.len();
                copy.require(class);
                state[class.factor.index()] = class.states[0];
            }
            resolve_guards(&mut copy, &mut state);
            copies.add(copy);
        }
    }
    Ok(copies.finish(task.factors()))
}

/// For each factor that a guard of another factor reads, its states in classes that no condition tells apart.
fn splits(task: &Task, label: Label) -> Vec<Vec<Condition>> {
    let mut read: BTreeMap<FactorId, Vec<&Condition>> = BTreeMap::new();
    for guard in task.logic().guards_of(label) {
        for condition in guard.conditions().filter(|condition| condition.factor != guard.factor) {
            read.entry(condition.factor).or_default().push(condition);
        }
    }
    let split = |(factor, conditions): (FactorId, Vec<&Condition>)| {
        let possible = task
            .relation_in(label, factor)
            .map_or_else(|| task.factor(factor).states().collect(), |own| own.sources().to_vec());
        let mut classes: BTreeMap<Vec<bool>, Vec<State>> = BTreeMap::new();
        for state in possible {
            classes
                .entry(conditions.iter().map(|condition| condition.allows(state)).collect())
                .or_default()
                .push(state);
        }
        classes.into_values().map(|states| Condition::new(factor, states)).collect()
    };
    read.into_iter().map(split).collect()
}

/// `state` has a member of each of the copy's classes.
fn resolve_guards(copy: &mut Draft, state: &mut [State]) {
    for guard in std::mem::take(&mut copy.guards) {
        let own = guard.factor.index();
        let member = state[own];
        let mut transitions = Vec::new();
        for &source in guard.union().sources() {
            state[own] = source;
            transitions.extend(guard.relation_at(state).from(source));
        }
        state[own] = member;
        copy.relations.insert(guard.factor, transitions.into_iter().collect());
    }
}
