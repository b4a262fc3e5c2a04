//! What holds in every state of a plan.

use super::Family;
use super::encoder::Encoder;
use crate::run::Result;
use crate::task::FactorId;

/// Mutex clauses are redundant, so they may not outweigh the step by more than this.
const MUTEXES_PER_CLAUSE: usize = 4;
const MUTEXES_ALWAYS_ALLOWED: usize = 20_000;

impl Encoder<'_> {
    /// `atLeastOne({s | s ∈ Sₖ})` and `atMostOne({s | s ∈ Sₖ})`
    pub(super) fn exactly_one_state(&mut self, factor: FactorId) -> Result<()> {
        let states = self.all_next(factor, self.task.factor(factor).states());
        self.clause(Family::States, states.iter().copied())?;
        self.at_most_one(Family::States, &states)
    }

    /// `¬p ∨ ¬q` for facts that no plan visits together
    pub(super) fn mutexes(&mut self) -> Result<()> {
        let Some(mutexes) = self.request.mutexes else { return Ok(()) };
        let limit = MUTEXES_ALWAYS_ALLOWED + MUTEXES_PER_CLAUSE * self.template.clause_count;
        let mut pairs = mutexes.pairs(self.task).take(limit);
        pairs.try_for_each(|(p, q)| self.forbid(Family::Mutexes, [self.template.next(p), self.template.next(q)]))
    }
}
