//! Lower bounds on the cost of a plan. One that reaches the cost of the best plan proves that plan optimal.

mod abstractions;
mod astar;
mod engine;
mod enumeration;
mod method;
mod numeric;
mod symbolic;
mod timed;

pub(crate) use engine::{astar_bound, numeric_bound, numeric_bound_by_cuts, symbolic_bound, timed_bound};
pub(crate) use enumeration::{numeric_enumeration, timed_enumeration};
