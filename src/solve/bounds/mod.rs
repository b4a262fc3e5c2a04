//! Lower bounds on the cost of a plan.

mod cheapest_first;
mod lower;

pub(crate) use lower::LowerBound;
