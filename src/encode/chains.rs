//! Chains parallelism: several labels may move a factor to one state if all of them loop there.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::run::Result;
use crate::task::{FactorId, Lists, State};

impl Encoder<'_> {
    /// For each target, a chain up and a chain down the labels that lead to it from another state.
    ///
    /// A label that only loops at the target needs no place in them: together with a label that
    /// comes from another state it is ruled out by its transitions.
    pub(super) fn chains(&mut self, id: FactorId) -> Result<()> {
        let factor = self.task.factor(id);
        let entered: Vec<Vec<State>> = factor
            .groups
            .iter()
            .map(|group| crate::task::sorted_set(group.relation.non_loops().map(|t| t.target)))
            .collect();
        let entering = Lists::new(
            factor.size,
            entered
                .iter()
                .enumerate()
                .flat_map(|(group, targets)| targets.iter().map(move |target| (target.index(), group))),
        );
        for target in factor.states() {
            let mut labels = Vec::new();
            for group in entering[target.index()].iter().map(|&group| &factor.groups[group]) {
                let loops = group.relation.contains(target, target);
                labels.extend(group.labels.iter().map(|&label| (self.label(label), loops)));
            }
            labels.sort_unstable();
            self.chain(self.next(id, target), &labels)?;
            labels.reverse();
            self.chain(self.next(id, target), &labels)?;
        }
        Ok(())
    }

    /// `lᵢ ∧ t′ ⟹ hᵢ`, `hᵢ ⟹ hᵢ₊₁`, and `hᵢ₋₁ ⟹ ¬lᵢ` where `lᵢ` has no loop at `t`.
    /// Helpers that would forbid nothing are left out.
    fn chain(&mut self, target: Lit, labels: &[(Lit, bool)]) -> Result<()> {
        let mut earlier: Option<Lit> = None;
        let mut unlinked = 0;
        for (position, &(label, _)) in labels.iter().enumerate().skip(1).filter(|(_, (_, loops))| !loops) {
            let helper = self.helper(Family::Chains);
            labels[unlinked..position]
                .iter()
                .try_for_each(|&(before, _)| self.implies(Family::Chains, [before, target], [helper]))?;
            if let Some(earlier) = earlier.replace(helper) {
                self.implies(Family::Chains, [earlier], [helper])?;
            }
            self.forbid(Family::Chains, [helper, label])?;
            unlinked = position;
        }
        Ok(())
    }
}
