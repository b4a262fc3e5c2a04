//! Whether a transformation must keep the cost of the cheapest plan.

use crate::run::Asked;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Costs {
    Ignored,
    Kept,
}

impl Costs {
    /// Any claim about a cost needs them kept.
    pub fn needed_by(asked: &Asked) -> Self {
        if asked.bound.is_some() || asked.anytime || asked.optimal { Self::Kept } else { Self::Ignored }
    }
}
