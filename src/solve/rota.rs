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
    /// One prover's work goes by the clock. So each side has its own budget, or runs would not repeat their plans.
    planning_budget: Work,
    proving_budget: Work,
    /// Work that has led to progress is counted only in part.
    planning: Work,
    proving: Work,
}

impl Rota {
    /// The provers get their share on top of `budget`.
    pub fn for_planners(problem: Problem, budget: Work) -> Self {
        Self {
            patience: PATIENCE + PATIENCE_PER_PART * problem.task.part_count() as f64,
            proves_first: problem.settings.prove_first,
            planning_budget: budget,
            proving_budget: Work::MAX,
            planning: 0,
            proving: 0,
        }
    }

    pub fn for_provers(problem: Problem, budget: Work) -> Self {
        Self { proving_budget: budget, ..Self::for_planners(problem, Work::MAX) }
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
        self.planning > self.planning_budget || self.proving > self.proving_budget
    }

    pub fn planning(&self) -> Work {
        self.planning
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::PlainView;
    use crate::options::Settings;
    use crate::solve::Evidence;
    use crate::task::TaskBuilder;

    #[test]
    fn the_work_of_provers_does_not_decide_where_planning_ends() {
        let (task, settings) = (&TaskBuilder::new().build(), &Settings::default());
        let plain_view = &PlainView::default();
        let problem = Problem { task, mutexes: None, plain_view, settings, bound: None, evidence: Evidence::None };
        let (mut planners, mut provers) = (Rota::for_planners(problem, 100), Rota::for_provers(problem, 100));
        for rota in [&mut planners, &mut provers] {
            rota.note(false, 0, 60);
            rota.note(true, 0, 500);
        }
        assert!(!planners.is_budget_spent() && provers.is_budget_spent());
        assert_eq!(planners.planning(), 60);
        planners.note(false, 60, 101);
        assert!(planners.is_budget_spent());
    }
}
