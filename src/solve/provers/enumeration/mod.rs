//! Enumeration of the reachable states. It keeps no paths, so it has no plan to give.

mod complement;
mod search;
mod store;

pub(in crate::solve) use search::Enumeration;
