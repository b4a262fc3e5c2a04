//! Proofs for a task that keeps numeric variables. Only a search through its states gives any, so where those never end and no
//! estimate cuts them off, nothing is proved.

mod cuts;
mod enumeration;
mod estimate;
mod search;
mod tallies;

pub(crate) use enumeration::numeric_enumeration;
pub(super) use search::{Guide, NumericSearch};
