//! Whether a transformation must keep the cost of the cheapest plan.

use crate::options::Settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Costs {
    Ignored,
    Kept,
}

impl Costs {
    /// Any claim about a cost needs them kept.
    pub fn needed_by(settings: &Settings) -> Self {
        if settings.bound.is_some() || settings.seeks_cheaper_plans() { Self::Kept } else { Self::Ignored }
    }
}
