//! Lower bounds on the cost of a plan. One that reaches the cost of the best plan proves that plan optimal.

mod abstractions;
mod astar;
mod best;
mod certify;
mod method;
mod symbolic;

pub(crate) use best::LowerBound;
pub(crate) use certify::certify_optimum;
