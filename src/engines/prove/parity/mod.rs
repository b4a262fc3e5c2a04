//! Parity: a set of facts, or of pairs of facts, of which every label changes an even number.

mod equations;
mod invariant;

pub(crate) use invariant::Parity;
