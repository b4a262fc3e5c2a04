//! The conditions under which listed states, with tables, show that no plan is below a bound.
//!
//! Along such a plan, each state would be listed with at most what the plan has spent, or one that is symmetric to it. But no goal is.

use super::estimate::Estimate;
use super::listing::Listing;
use super::possible::Possible;
use super::refusal::{refuse_any, require, require_count};
use super::successors::{Changes, Successors};
use super::symmetry::Symmetry;
use super::tables::checked_tables;
use crate::run::{Monitor, Result};
use crate::task::certificate::CheapStates;
use crate::task::{State, Task, state_after};

pub(super) fn check_costs(task: &Task, possible: &Possible, listed: &CheapStates, monitor: &Monitor) -> Result<()> {
    let CheapStates { bound, sums, objects, costs, states } = listed;
    let mut estimate = Estimate::new(task, checked_tables(task, possible, sums, monitor)?, sums.len());
    let symmetry = Symmetry::new(task, objects, monitor)?;
    let listing = Listing::new(task, states, |state| symmetry.sort(state), monitor)?;
    require_count(costs.len(), listing.len(), "costs")?;
    let is_too_dear = |cost: u64, estimate: Option<u64>| {
        estimate.is_none_or(|own| bound.is_some_and(|bound| cost.saturating_add(own) >= bound))
    };
    let is_listed = |key: &[u64], cost: u64| listing.with_key(key).any(|other| costs[other] <= cost);
    let sorted_key = |mut state: Vec<State>| {
        symmetry.sort(&mut state);
        listing.packing.pack(&state)
    };
    let (mut state, goals, successors) = (task.initial_state(), task.factors_with_goal(), Successors::new(task));
    let is_covered = is_too_dear(0, estimate.of(&state)) || is_listed(&sorted_key(state.clone()), 0);
    require(is_covered, || "the initial state is not listed with cost 0, and its estimate is below the bound".into())?;
    let mut key = Vec::new();
    for (number, &cost) in costs.iter().enumerate() {
        listing.unpack(number, &mut state);
        monitor.spend(state.len() + sums.len())?;
        let own_estimate = estimate.of(&state);
        // It stands for states that a plan visits, but tables and exclusions say nothing of one that cannot be reached itself.
        let is_known = symmetry.is_empty() || (estimate.is_reachable() && possible.admits(task, &state));
        require(is_known, || format!("state {number} is excluded, or cannot be reached in a table"))?;
        if is_too_dear(cost, own_estimate) {
            continue;
        }
        require(!task.holds_goals(&goals, &state), || {
            format!("state {number} is a goal, and costs less than the bound")
        })?;
        let mut is_open = |changes: &Changes, cost: u64| {
            if symmetry.is_empty() {
                key.clear();
                listing.packing.push_successor(&mut key, listing.key(number), changes);
                if is_listed(&key, cost) {
                    return false;
                }
            }
            !is_too_dear(cost, estimate.after(&state, changes))
                && (symmetry.is_empty() || !is_listed(&sorted_key(state_after(&state, changes)), cost))
                && possible.admits_successor(task, &state, changes)
        };
        let open = successors.find(&state, |label, changes| {
            monitor.spend(20).map(|()| is_open(changes, cost.saturating_add(task.label_cost(label).into())))
        })?;
        refuse_any(open.map(|label| task.label_name(label)).map(|name| {
            format!(
                "({name}) leads from state {number} to one that is neither listed so cheaply nor too far from a goal"
            )
        }))?;
    }
    Ok(())
}
