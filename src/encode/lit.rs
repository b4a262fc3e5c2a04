//! Literals.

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
