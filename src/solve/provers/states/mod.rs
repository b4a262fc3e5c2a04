//! Single states of the product, for the provers that enumerate them.

mod packing;
mod parents;
mod successors;

pub(super) use packing::{Packing, short_hash, widened};
pub(super) use parents::Parents;
pub(super) use successors::{Changes, Successors};

/// A task with no more reachable states is to be settled within seconds, so up to here an enumeration gets more time.
/// The tasks of property tests are tiny, and they are to try what comes after that too.
pub(super) const FEW_STATES: usize = if cfg!(test) { 1 } else { 250_000 };
