//! How a thread's time is divided between planning and proving.

use super::problem::Problem;
use super::strategy::Work;

/// The provers get this much before any plan is looked for.
const HEAD_START: Work = 20_000;
/// Their work as a share of the planners', at first and at most.
const FIRST_SHARE: f64 = 0.04;
const LAST_SHARE: f64 = 1.0;
/// The share grows by one with this much work of the planners, and this much more for each part of the task.
/// So a small task that resists is under suspicion sooner than a large one.
const PATIENCE: f64 = 4e9;
const PATIENCE_PER_PART: f64 = 2e5;

pub(super) struct Rota {
    patience: f64,
    proves_first: bool,
    /// What all may take together.
    budget: Work,
    /// Work that has led to progress is counted only in part.
    planning: Work,
    proving: Work,
}

impl Rota {
    pub fn new(problem: Problem, budget: Work) -> Self {
        let patience = PATIENCE + PATIENCE_PER_PART * problem.task.part_count() as f64;
        Self { patience, proves_first: problem.settings.prove_first, budget, planning: 0, proving: 0 }
    }

    /// For a strategy whose work has gone from `before` to `after`.
    pub fn note(&mut self, is_prover: bool, before: Work, after: Work) {
        let total = if is_prover { &mut self.proving } else { &mut self.planning };
        *total = *total + after - before;
    }

    /// Whether a prover is next, if it costs `entry_fee` to set up.
    pub fn is_turn_of_provers(&self, entry_fee: Work) -> bool {
        let share = (FIRST_SHARE + self.planning as f64 / self.patience).min(LAST_SHARE);
        self.proves_first || self.proving + entry_fee < HEAD_START + (share * self.planning as f64) as Work
    }

    pub fn is_budget_spent(&self) -> bool {
        self.total() > self.budget
    }

    pub fn total(&self) -> Work {
        self.planning + self.proving
    }
}
