//! The self-loop optimisation: labels that only loop in a factor need no transition clauses there.

use super::encoder::{Encoder, Unit};
use super::{Family, Lit, Meaning};
use crate::run::Result;
use crate::task::FactorId;

impl Encoder<'_> {
    /// `s ⟹ (SL ⟺ s′)` and `¬SL ⟹ ⋁ L→ₖ`
    pub(super) fn self_loop(&mut self, factor: FactorId, moving: &[Unit]) -> Result<()> {
        let stays = self.template.add_variable(Meaning::SelfLoop(factor));
        for state in self.task.factor(factor).states() {
            let (now, next) = (self.now(factor, state), self.next(factor, state));
            self.implies(Family::SelfLoops, [now, stays], [next])?;
            self.implies(Family::SelfLoops, [now, next], [stays])?;
        }
        self.implies(Family::SelfLoops, [!stays], moving.iter().map(|unit| unit.lit))
    }

    /// `l ⟹ ⋁ s` and `l ⟹ ⋁ s′` over the states where `l ∈ L°ₖ` loops.
    /// In an ∃-step the second holds only after a move, which is for `exists_step` to say.
    pub(super) fn loop_conditions(&mut self, family: Family, factor: FactorId, unit: &Unit) -> Result<()> {
        self.implies(family, [unit.lit], self.all_now(factor, unit.relation.loops()))?;
        if self.needs.loops_after_step && !unit.relation.is_empty() {
            self.implies(family, [unit.lit], self.all_next(factor, unit.relation.loops()))?;
        }
        Ok(())
    }

    /// `NS ⟺ ⋁ L→ₖ`
    pub(super) fn non_self_loop(&mut self, factor: FactorId, moving: &[Unit]) -> Result<Lit> {
        let selected = self.template.add_variable(Meaning::NonSelfLoop(factor));
        self.define_or(Family::SelfLoops, selected, &moving.iter().map(|unit| unit.lit).collect::<Vec<_>>())?;
        Ok(selected)
    }
}
