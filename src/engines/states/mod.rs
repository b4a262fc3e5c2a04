//! Single states of the product, for the engines that visit them one by one.

mod registry;
mod successors;

pub(crate) use registry::Registry;
pub(crate) use successors::{Changes, Successors};

/// A task with no more reachable states is to be settled within seconds, so up to here an enumeration gets more time.
/// The tasks of property tests are tiny, and they are to try what comes after that too.
pub(crate) const FEW_STATES: usize = if cfg!(test) { 1 } else { 250_000 };
