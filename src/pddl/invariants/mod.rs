//! Groups of atoms of which at most one holds in any state.
//!
//! Candidates are lifted, and guessed and refined as by Helmert (AIJ 2009). They are checked on the ground operators,
//! which needs no reasoning about equal arguments and sees what static facts rule out.

mod balance;
mod candidate;
mod synthesis;

pub(super) use synthesis::mutex_groups;
