//! What a quantifier asks of a state.

use crate::pddl::lifted::{Formula, Variable, Variables};

/// Asks for the values of `variables` with which `formula` may be as `wanted`.
#[derive(Clone, Copy)]
pub(super) struct Query<'q> {
    pub variables: &'q [Variable],
    pub formula: &'q Formula,
    pub wanted: bool,
    pub declared: &'q Variables,
}
