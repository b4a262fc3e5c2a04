//! Costs, and bounds on them.

use std::fmt;
use std::ops::Add;

/// Of some labels, or the weight of some goals. A sum that overflows is an internal error, and never a smaller cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cost(pub u64);

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.checked_add(other.0).expect("a cost has at most 64 bits"))
    }
}

impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self(0), Add::add)
    }
}

impl From<u32> for Cost {
    fn from(cost: u32) -> Self {
        Self(cost.into())
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// From above, plans must cost less. From below, none does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bound {
    At(Cost),
    Infinite,
}

impl Bound {
    pub const ZERO: Self = Self::At(Cost(0));

    pub fn new(cost: Option<u64>) -> Self {
        cost.map(Cost).map_or(Self::Infinite, Self::At)
    }

    pub fn finite(self) -> Option<u64> {
        if let Self::At(Cost(cost)) = self { Some(cost) } else { None }
    }

    pub fn is_finite(self) -> bool {
        self != Self::Infinite
    }

    pub fn is_above(self, cost: Cost) -> bool {
        self > Self::At(cost)
    }
}
