//! How a thread's time is divided between planning and proving.

use crate::solve::problem::Problem;
use crate::solve::work::{Budget, Work};

/// The provers get this much before any plan is looked for.
const HEAD_START: Work = 20_000;
/// Their work as a share of the planners', at most.
const LAST_SHARE: f64 = 1.0;
/// Their share grows to the last over this much work of the planners, and this much more for each part of the task.
/// So it grows faster on a small task, which would more likely be solved by then if it had a plan.
const WORK_TO_FULL_SHARE: f64 = 3e9;
const WORK_TO_FULL_SHARE_PER_PART: f64 = 2e5;

/// Each side has its own share. The work of one prover goes by the clock. It must not decide when the others have their
/// turns, or runs would not repeat their plans.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Planning,
    Proving,
    ProvingByTheClock,
}

pub(super) struct TimeSplit {
    first_share: f64,
    work_to_full_share: f64,
    proves_first: bool,
    planning_budget: Budget,
    /// What the planners had been charged at their last progress.
    progressed_at: Work,
    proving_budget: Work,
    /// By side. Work that has led to progress is counted only in part.
    charged: [Work; 3],
}

impl TimeSplit {
    /// The provers get their share on top of `budget`.
    pub fn for_planners(problem: Problem, budget: Budget) -> Self {
        Self {
            first_share: problem.settings.tune.prover_share as f64 / 100.0,
            work_to_full_share: WORK_TO_FULL_SHARE + WORK_TO_FULL_SHARE_PER_PART * problem.task.part_count() as f64,
            proves_first: problem.settings.prove_first,
            planning_budget: budget,
            progressed_at: 0,
            proving_budget: Work::MAX,
            charged: [0; 3],
        }
    }

    pub fn for_provers(problem: Problem, budget: Work) -> Self {
        Self { proving_budget: budget, ..Self::for_planners(problem, Budget::UNLIMITED) }
    }

    /// For a strategy whose work has gone from `before` to `after`.
    pub fn note(&mut self, side: Side, before: Work, after: Work) {
        self.charged[side as usize] = self.charged[side as usize] + after - before;
        // Only progress takes a charge back.
        if side == Side::Planning && after < before {
            self.progressed_at = self.planning();
        }
    }

    /// Whether a prover of this `side` is next, if it costs `setup_work` to set up.
    pub fn is_turn_of(&self, side: Side, setup_work: Work) -> bool {
        let planning = self.planning() as f64;
        let share = (self.first_share + planning / self.work_to_full_share).min(LAST_SHARE);
        self.proves_first || self.charged[side as usize] + setup_work < HEAD_START + (share * planning) as Work
    }

    /// Once a prover has reached a goal, the planners are next.
    pub fn stop_proving_first(&mut self) {
        self.proves_first = false;
    }

    pub fn is_budget_spent(&self) -> bool {
        let [planning, proving, by_the_clock] = self.charged;
        let most = match self.planning_budget {
            Budget::InAll(work) => work,
            Budget::WithoutProgress(work) => self.progressed_at + work,
        };
        planning > most || proving + by_the_clock > self.proving_budget
    }

    pub fn planning(&self) -> Work {
        self.charged[Side::Planning as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Settings;
    use crate::solve::Analyses;
    use crate::task::TaskBuilder;

    #[test]
    fn the_clock_decides_neither_where_planning_ends_nor_when_other_provers_run() {
        let (task, settings) = (&TaskBuilder::new().build(), &Settings::default());
        let analyses = &Analyses::default();
        let problem = Problem::new(task, analyses, settings);
        let (mut planners, mut provers) =
            (TimeSplit::for_planners(problem, Budget::InAll(100)), TimeSplit::for_provers(problem, 100));
        for split in [&mut planners, &mut provers] {
            split.note(Side::Planning, 0, 60);
            split.note(Side::ProvingByTheClock, 0, 50_000);
        }
        assert!(planners.is_turn_of(Side::Proving, 0) && !planners.is_turn_of(Side::ProvingByTheClock, 0));
        assert!(!planners.is_budget_spent() && provers.is_budget_spent());
        assert_eq!(planners.planning(), 60);
        planners.note(Side::Planning, 60, 101);
        assert!(planners.is_budget_spent());
    }
}
