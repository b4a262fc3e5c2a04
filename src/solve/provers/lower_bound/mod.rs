//! Lower bounds on the cost of a plan.

mod astar;
mod best;

pub(crate) use best::LowerBound;
