//! Single states of the product, for the methods that enumerate them. None of those gives a plan.

mod packing;
mod successors;

pub(super) use packing::{Packing, short_hash, widened};
pub(super) use successors::{Changes, Successors};
