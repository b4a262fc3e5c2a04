//! A task as an engine gets it.

use super::analyses::Analyses;
use crate::analysis::{Mutexes, facts_under};
use crate::run::Settings;
use crate::task::{Bound, FactorId, State, Task};
use fixedbitset::FixedBitSet;

#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub task: &'a Task,
    pub mutexes: Option<&'a Mutexes>,
    pub analyses: &'a Analyses,
    pub settings: &'a Settings,
    pub bound: Bound,
    pub max_horizon: Option<u64>,
    pub evidence: Evidence,
}

/// What a prover is to give with its proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    None,
    /// They need the user's own factors, and mutexes that do not depend on the goal.
    ConflictingGoals,
    Certificate,
}

impl<'a> Problem<'a> {
    /// Without mutexes, limits or evidence.
    pub fn new(task: &'a Task, analyses: &'a Analyses, settings: &'a Settings) -> Self {
        let (bound, evidence) = (Bound::Infinite, Evidence::None);
        Self { task, mutexes: None, analyses, settings, bound, max_horizon: None, evidence }
    }

    pub fn certifies(&self) -> bool {
        self.evidence == Evidence::Certificate
    }

    /// Without what no certificate could cite, if one is wanted.
    pub fn for_proofs(self) -> Self {
        Self { mutexes: self.mutexes.filter(|own| own.are_from_h2() || !self.certifies()), ..self }
    }

    pub fn names_goals(&self) -> bool {
        self.evidence == Evidence::ConflictingGoals
    }

    pub fn is_puzzle(&self) -> bool {
        self.analyses.is_puzzle(self.task)
    }

    pub fn has_a_limit(&self) -> bool {
        self.bound.is_finite() || self.max_horizon.is_some()
    }

    pub(super) fn allows_steps(&self, steps: usize) -> bool {
        self.max_horizon.is_none_or(|most| steps as u64 <= most)
    }

    /// The facts that can hold, for all that mutexes tell, while each factor of `conditions` is in one of its states.
    pub(super) fn facts_under<'s>(&self, conditions: impl Iterator<Item = (FactorId, &'s [State])>) -> FixedBitSet {
        facts_under(self.task, self.mutexes, &Vec::from_iter(conditions))
    }
}
