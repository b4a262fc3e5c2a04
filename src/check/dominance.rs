//! The conditions under which listed states, with orders on the states of single factors, show that a task has no plan.
//!
//! A state that is at least as good in each factor is no further from a goal. Of the listed states that are nearest to a goal, take
//! a best one. None of its successors could be nearer, so no listed state has a path to a goal.

use super::listing::Listing;
use super::possible::Possible;
use super::refusal::{require, require_ascending, require_count, require_uncoupled};
use super::successors::{Changes, Successors};
use crate::run::{Monitor, Result};
use crate::task::certificate::ReachableStates;
use crate::task::{FactorId, Label, Lists, State, Task, below};
use fixedbitset::FixedBitSet;

/// For each state of a factor, those that are at least as good.
type Order = Vec<FixedBitSet>;

pub(super) fn check_states(
    task: &Task,
    possible: &Possible,
    listed: &ReachableStates,
    monitor: &Monitor,
) -> Result<()> {
    let ReachableStates { orders: given, amounts, states } = listed;
    require_ascending(task, given.iter().map(|(id, _)| *id))?;
    require_ascending(task, amounts.iter().copied())?;
    let mut orders = vec![Order::new(); task.factor_count()];
    for (id, above) in given {
        orders[id.index()] = checked_order(task, *id, above, monitor)?;
    }
    let is_as_good = |id: FactorId, state: State, other: State| {
        state == other || orders[id.index()].get(other.index()).is_some_and(|above| above[state.index()])
    };
    let without_amounts = |state: &mut [State]| amounts.iter().for_each(|id| state[id.index()] = State(0));
    let listing = Listing::new(task, states, without_amounts, monitor)?;
    let (packing, mut key) = (&listing.packing, Vec::new());
    let mut is_listed = |packed: &[u64], changes: &Changes| {
        key.clear();
        packing.push_successor(&mut key, packed, changes);
        let own = Vec::from_iter(amounts.iter().map(|&id| (id, packing.get(&key, id))));
        amounts.iter().for_each(|&id| packing.set(&mut key, id, State(0)));
        let beats = |other: &[u64]| own.iter().all(|&(id, state)| is_as_good(id, packing.get(other, id), state));
        listing.with_key(&key).any(|other| beats(listing.packed(other)))
    };
    let (mut state, goals, successors) = (task.initial_state(), task.factors_with_goal(), Successors::new(task));
    require(is_listed(&packing.pack(&state), &[]), || "no listed state is as good as the initial one".into())?;
    for number in 0..listing.len() {
        listing.unpack(number, &mut state);
        require(!task.holds_goals(&goals, &state), || format!("state {number} is a goal"))?;
        require(given.is_empty() || possible.admits(task, &state), || format!("state {number} is excluded"))?;
        let packed = &packing.pack(&state);
        let is_no_better = |changes: &Changes| changes.iter().all(|&(id, new)| is_as_good(id, state[id.index()], new));
        let is_no_worse = |changes: &Changes| changes.iter().all(|&(id, new)| is_as_good(id, new, state[id.index()]));
        let open = successors.find(&state, |_, changes| {
            monitor.spend(20)?;
            Ok(!is_no_better(changes)
                && !is_listed(packed, changes)
                && possible.admits_successor(task, &state, changes))
        })?;
        let Some(label) = open else { continue };
        let is_better = |changes: &Changes| is_no_worse(changes) && !is_no_better(changes);
        let better = successors.find(&state, |_, changes| Ok(is_better(changes) && is_listed(packed, changes)))?;
        require(better.is_some(), || {
            format!("({}) leads from state {number} to one that no listed state is as good as", task.label_name(label))
        })?;
    }
    Ok(())
}

/// A better state is a goal if the worse one is. It answers each of its transitions so that it stays as good: with the same label, or
/// by waiting if that moves no other factor.
fn checked_order(task: &Task, id: FactorId, lists: &[Vec<State>], monitor: &Monitor) -> Result<Order> {
    require_uncoupled(task, id)?;
    let factor = task.factor(id);
    require_count(lists.len(), factor.size, "lists of better states")?;
    monitor.reserve(factor.size * factor.size / 8, "the check")?;
    let mut above = vec![FixedBitSet::with_capacity(factor.size); factor.size];
    for (state, list) in lists.iter().enumerate() {
        above[state].insert(state);
        list.iter()
            .try_for_each(|own| below(own.index(), factor.size, "a state").map(|own| above[state].insert(own)))?;
    }
    for (state, own) in factor.states().zip(&above) {
        monitor.spend(factor.size)?;
        require(own.ones().all(|better| above[better].is_subset(own)), || {
            format!("the order of factor {} is not transitive", id.0)
        })?;
        let keeps_the_goal = !factor.is_goal(state) || own.ones().all(|better| factor.is_goal(State::new(better)));
        require(keeps_the_goal, || format!("in factor {} a state is as good as a goal, but is none", id.0))?;
    }
    let moves_no_other = |&label: &Label| {
        task.logic().guards_of(label).is_empty()
            && task.relations(label).all(|(other, own)| other == id || !own.moves())
    };
    for group in &factor.groups {
        let can_wait = group.labels.iter().all(moves_no_other);
        let targets = Lists::new(factor.size, group.relation.iter().map(|t| (t.source.index(), t.target.index())));
        monitor.spend(group.relation.len() * factor.size)?;
        let is_answered = group.relation.iter().all(|t| {
            let good = &above[t.target.index()];
            let answers = |better: usize| (can_wait && good[better]) || targets[better].iter().any(|&own| good[own]);
            above[t.source.index()].ones().all(answers)
        });
        require(is_answered, || {
            format!("in factor {} a better state has no answer to ({})", id.0, task.label_name(group.labels[0]))
        })?;
    }
    Ok(above)
}
