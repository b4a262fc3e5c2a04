//! Symmetry breaking for sequential steps.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::analysis::redundant_successions;
use crate::run::Result;

impl Encoder<'_> {
    /// `¬aᵗ ∨ ¬bᵗ⁺¹` for each redundant succession, and idle steps come last so that they hide none.
    /// Without self-loops a formula means exactly N labels, which a shorter plan does not satisfy.
    pub(super) fn break_symmetries(&mut self) -> Result<()> {
        if !self.settings.symmetry || !self.settings.self_loops {
            return Ok(());
        }
        for (first, second) in redundant_successions(self.task, self.monitor)? {
            self.template.links.push((!self.label(first), !self.label(second)));
        }
        let busy = self.helper(Family::Symmetry);
        self.define_or(
            Family::Symmetry,
            busy,
            &self.order.iter().map(|&label| self.label(label)).collect::<Vec<Lit>>(),
        )?;
        self.template.links.push((busy, !busy));
        Ok(())
    }
}
