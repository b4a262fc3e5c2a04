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

/// Each side has its own share. The work of one prover goes by the clock. It must not decide when the others have their
/// turns, or runs would not repeat their plans.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Planning,
    Proving,
    ProvingByTheClock,
}

pub(super) struct Rota {
    patience: f64,
    proves_first: bool,
    planning_budget: Work,
    proving_budget: Work,
    /// By side. Work that has led to progress is counted only in part.
    spent: [Work; 3],
}

impl Rota {
    /// The provers get their share on top of `budget`.
    pub fn for_planners(problem: Problem, budget: Work) -> Self {
        Self {
            patience: PATIENCE + PATIENCE_PER_PART * problem.task.part_count() as f64,
            proves_first: problem.settings.prove_first,
            planning_budget: budget,
            proving_budget: Work::MAX,
            spent: [0; 3],
        }
    }

    pub fn for_provers(problem: Problem, budget: Work) -> Self {
        Self { proving_budget: budget, ..Self::for_planners(problem, Work::MAX) }
    }

    /// For a strategy whose work has gone from `before` to `after`.
    pub fn note(&mut self, side: Side, before: Work, after: Work) {
        self.spent[side as usize] = self.spent[side as usize] + after - before;
    }

    /// Whether a prover of this `side` is next, if it costs `entry_fee` to set up.
    pub fn is_turn_of(&self, side: Side, entry_fee: Work) -> bool {
        let planning = self.planning() as f64;
        let share = (FIRST_SHARE + planning / self.patience).min(LAST_SHARE);
        self.proves_first || self.spent[side as usize] + entry_fee < HEAD_START + (share * planning) as Work
    }

    /// Once a prover has reached a goal, the planners are next.
    pub fn stop_proving_first(&mut self) {
        self.proves_first = false;
    }

    pub fn is_budget_spent(&self) -> bool {
        let [planning, proving, by_the_clock] = self.spent;
        planning > self.planning_budget || proving + by_the_clock > self.proving_budget
    }

    pub fn planning(&self) -> Work {
        self.spent[Side::Planning as usize]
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
    fn the_clock_decides_neither_where_planning_ends_nor_when_other_provers_run() {
        let (task, settings) = (&TaskBuilder::new().build(), &Settings::default());
        let plain_view = &PlainView::default();
        let problem = Problem { task, mutexes: None, plain_view, settings, bound: None, evidence: Evidence::None };
        let (mut planners, mut provers) = (Rota::for_planners(problem, 100), Rota::for_provers(problem, 100));
        for rota in [&mut planners, &mut provers] {
            rota.note(Side::Planning, 0, 60);
            rota.note(Side::ProvingByTheClock, 0, 50_000);
        }
        assert!(planners.is_turn_of(Side::Proving, 0) && !planners.is_turn_of(Side::ProvingByTheClock, 0));
        assert!(!planners.is_budget_spent() && provers.is_budget_spent());
        assert_eq!(planners.planning(), 60);
        planners.note(Side::Planning, 60, 101);
        assert!(planners.is_budget_spent());
    }
}
