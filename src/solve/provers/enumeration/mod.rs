//! Enumeration of the reachable states. It keeps no paths, so it has no plan to give.

mod complement;
mod packing;
mod search;
mod store;
mod successors;

pub(in crate::solve) use search::Enumeration;
