//! Where clauses go.

use super::{Lit, Meaning};

/// A point in time: the state before step `n`, and that step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Step(pub usize);

/// Takes a formula. Variables are announced in the order of their numbers, from 1.
pub(crate) trait Sink {
    fn add_variable(&mut self, _meaning: Meaning, _time: Step) {}

    fn add_clause(&mut self, clause: &[Lit]);
}
