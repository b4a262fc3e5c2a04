//! Proofs for a task that keeps numeric variables. Only a search through its states gives any, so where those never end and no
//! estimate cuts them off, nothing is proved.

mod cuts;
mod estimate;
mod search;
mod tallies;

pub(super) use search::{Guide, NumericSearch};
pub(super) use tallies::Tallies;
