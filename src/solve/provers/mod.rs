//! Proofs that there is no plan at all, and lower bounds, which prove that there is none below a cost.

mod clash;
mod counting;
mod effects;
mod enumeration;
mod lower_bound;
mod multisets;
mod parity;
mod pdr;
mod states;

pub(super) use counting::Counting;
pub(super) use enumeration::Enumeration;
pub(crate) use lower_bound::{LowerBound, certify_optimum};
pub(crate) use multisets::{Listed, Multiset, MultisetSearch};
pub(super) use parity::Parity;
pub(super) use pdr::Pdr;
