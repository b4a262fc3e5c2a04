//! Literals, and where clauses go.

use super::Meaning;
use std::ops::Not;

/// A variable or its negation, numbered as in DIMACS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub i32);

impl Lit {
    /// Constants. Unrolling folds them away, so no sink sees them.
    pub(super) const TRUE: Self = Self(i32::MAX);
    pub(super) const FALSE: Self = Self(-i32::MAX);

    pub fn variable(self) -> usize {
        self.0.unsigned_abs() as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 < 0
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// A point in time: the state before step `n`, and that step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Step(pub usize);

/// Takes a formula. Variables are announced in the order of their numbers, from 1.
pub(crate) trait Sink {
    fn add_variable(&mut self, _meaning: Meaning, _time: Step) {}

    fn add_clause(&mut self, clause: &[Lit]);
}
