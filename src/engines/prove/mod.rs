//! Proofs that there is no plan at all, lower bounds, which prove that there is none below a cost, and goal conflicts.

mod counting;
mod effects;
mod enumeration;
mod fewest_goals;
mod goal_tests;
mod lower_bound;
mod parity;
mod pdr;
mod smallest_conflict;
mod suspects;

pub(crate) use counting::Counting;
pub(crate) use enumeration::Enumeration;
pub(crate) use goal_tests::{Conflict, GoalTests};
pub(crate) use lower_bound::{
    astar_bound, numeric_bound, numeric_bound_by_cuts, numeric_enumeration, symbolic_bound, timed_bound,
    timed_enumeration,
};
pub(crate) use parity::Parity;
pub(crate) use pdr::Pdr;
pub(crate) use smallest_conflict::smallest_conflict;
pub(crate) use suspects::suspects;
