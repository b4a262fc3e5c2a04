//! A goal that the user knows by name. Conflicts, weights and partial plans are about these, and never about factors.

use super::FactorId;

/// It holds where each of its factors is in a goal state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NamedGoal {
    pub name: String,
    /// Ascending. Several goals may share one.
    pub factors: Vec<FactorId>,
    /// Whether it stands for a hard constraint, which `soft_goals` leaves hard.
    pub is_a_constraint: bool,
}
