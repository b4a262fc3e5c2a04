//! Enumeration of the reachable states. If it meets a goal, the path to that is a plan.

mod search;
mod store;

pub(crate) use search::Enumeration;
