//! ∃-step parallelism (Rintanen, Heljanko and Niemelä, AIJ 2006) on factors.
//!
//! The labels of a step are applied in one fixed order. As in the paper's steps, each is applicable at the start,
//! and each that can move a factor has the step's transition there. The first of those takes it.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::run::Result;
use crate::task::FactorId;

impl Encoder<'_> {
    /// With `hᵢ` for "a label of L→ₖ before `lᵢ` is selected": `hᵢ ∧ lᵢ ⟹ ⋁ t′` over the states where `lᵢ` loops.
    pub(super) fn exists_step(&mut self, id: FactorId) -> Result<()> {
        let factor = self.task.factor(id);
        let mut labels: Vec<_> = factor.relevant().map(|(label, relation)| (self.label(label), relation)).collect();
        labels.sort_unstable_by_key(|&(lit, _)| lit);
        let mut earlier: Vec<Lit> = Vec::new();
        for (label, relation) in labels {
            let always_loops =
                relation.moves() && relation.targets().iter().all(|&target| relation.contains(target, target));
            if !always_loops {
                self.shorten(Family::Exists, &mut earlier)?;
                let loops = self.all_next(id, relation.loops());
                earlier
                    .iter()
                    .try_for_each(|&moved| self.implies(Family::Exists, [moved, label], loops.iter().copied()))?;
            }
            if relation.moves() {
                earlier.push(label);
            }
        }
        Ok(())
    }
}
