//! What the strategies get, and what they give back.

use super::analyses::Analyses;
use super::work::Work;
use crate::analysis::{Mutexes, facts_under};
use crate::encode::Tally;
use crate::improve::eliminate_actions;
use crate::options::{Settings, StrategyName};
use crate::run::Monitor;
use crate::task::{Fact, FactorId, FoundBy, Label, State, Task};
use fixedbitset::FixedBitSet;
use std::sync::Arc;

/// A task as the strategies get it.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub task: &'a Task,
    pub mutexes: Option<&'a Mutexes>,
    pub analyses: &'a Analyses,
    pub settings: &'a Settings,
    /// Plans must cost less.
    pub bound: Option<u64>,
    pub evidence: Evidence,
}

/// What a prover is to give with its proof. Anything at all needs the user's own factors, and mutexes that do not
/// depend on the goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    None,
    ClashingGoals,
    /// With the clashing goals.
    Certificate,
}

impl<'a> Problem<'a> {
    /// Without mutexes, bound or evidence.
    pub fn new(task: &'a Task, analyses: &'a Analyses, settings: &'a Settings) -> Self {
        Self { task, mutexes: None, analyses, settings, bound: None, evidence: Evidence::None }
    }

    /// The facts that can hold, for all that mutexes tell, while each factor of `conditions` is in one of its states.
    pub(super) fn facts_under<'s>(&self, conditions: impl Iterator<Item = (FactorId, &'s [State])>) -> FixedBitSet {
        facts_under(self.task, self.mutexes, &Vec::from_iter(conditions))
    }

    /// Needless actions are easier to drop here, where reduced labels still fit many states, than after reconstruction.
    pub(super) fn without_needless_actions(&self, mut found: Found, monitor: &Monitor) -> Found {
        if let Some(plan) = self.settings.improve_plan.then(|| self.task.check(found.labels.clone()).ok()).flatten() {
            found.labels = eliminate_actions(self.task, &plan, monitor);
        }
        found
    }
}

/// A plan, and the formulas that gave it.
#[derive(Clone, Default)]
pub(crate) struct Found {
    pub labels: Vec<Label>,
    /// The facts that hold after the labels.
    pub end: Vec<Fact>,
    pub horizon: usize,
    pub tally: Arc<Tally>,
    /// The work that the search has taken, once it is over.
    pub search_work: Work,
    pub found_by: FoundBy,
    /// The member of the portfolio that has found it, if that is a strategy.
    pub strategy: Option<StrategyName>,
}

impl Found {
    /// The path by which a prover has reached a goal, unless it breaks `max_horizon`. Each label counts as a step.
    pub(super) fn by_enumeration(labels: Vec<Label>, settings: &Settings) -> Option<Self> {
        let found = Self { horizon: labels.len(), labels, found_by: FoundBy::Enumeration, ..Self::default() };
        settings.max_horizon.is_none_or(|most| found.horizon as u64 <= most).then_some(found)
    }

    /// One leg after another.
    pub(super) fn joined<'a>(legs: impl Iterator<Item = &'a Self>) -> Self {
        let mut plan = Self::default();
        for leg in legs {
            plan.labels.extend(&leg.labels);
            plan.horizon += leg.horizon;
            Arc::make_mut(&mut plan.tally).add(&leg.tally);
        }
        plan
    }
}
