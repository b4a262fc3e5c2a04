//! A proof that no plan is cheaper than a bound, in terms of the task alone. docs/formats.md has its conditions.

use super::{FactorId, Pattern, State};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CostCertificate {
    pub bound: u64,
    /// The tables of each sum add up to no more than a state's cost to a goal.
    pub sums: Vec<Vec<DistanceTable>>,
    /// Among them are all states that a cheaper plan could visit, for all that the sums tell.
    pub states: Vec<ReachedState>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct DistanceTable {
    #[serde(flatten)]
    pub pattern: Pattern,
    /// For each state of the pattern. Nothing if no plan visits it.
    pub distances: Vec<Option<u32>>,
}

/// What a cheaper plan has spent at least once it is in a state, and that state.
pub(crate) type ReachedState = (u64, Differences);

/// The factors in which a state differs from the initial one, in ascending order, with their states.
pub(crate) type Differences = Box<[(FactorId, State)]>;

pub(crate) fn differences(initial: &[State], state: &[State]) -> Differences {
    let factors = FactorId::all(state.len()).filter(|id| state[id.index()] != initial[id.index()]);
    factors.map(|id| (id, state[id.index()])).collect()
}
