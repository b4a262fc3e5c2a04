//! How a thread's time is divided. The planners get all that the other sides are not allowed.

use crate::engines::Budget;
use crate::run::Work;

/// The provers get this much before any plan is looked for.
const HEAD_START: Work = 20_000;
/// Their share grows to that of the planners over this much work of those, and this much more for each part of the task.
/// So it grows faster on a small task, which would more likely be solved by then if it had a plan.
const WORK_TO_FULL_SHARE: f64 = 3e9;
const WORK_TO_FULL_SHARE_PER_PART: f64 = 2e5;
/// For an optimum the lower bounds get this many times the planners' work: before there is a plan, and after. The formulas get
/// some work first, so that they find the plans of easy tasks. Once there is one the bounds get a lead.
const BOUNDING_WITHOUT_A_PLAN: Work = 2;
const BOUNDING_WITH_A_PLAN: Work = 5;
/// Cheaper plans come ever more rarely, so each so much of the planners' work adds one to the second.
const PLANNING_PER_BOUNDING: Work = 10_000_000;
const FORMULAS_FIRST: Work = 8_000_000;
const FORMULAS_FIRST_PER_PART: Work = 400;
const BOUNDING_LEAD: Work = 25_000_000;
/// A side that settles most small tasks at once has a large share up to this work, and then this fraction.
const EARLY_WORK: Work = 100_000_000;
const LATE_FRACTION: Work = 16;
/// The planners are stalled after this much work without progress, and so much more for each part.
const PATIENCE: Work = 3_000_000;
const PATIENCE_PER_PART: Work = 100;
/// For each so much work in a stall, the engines for soft goals get its share once more, up to so many times.
const STALL_PER_SHARE: f64 = 1e8;
const MOST_FOR_SOFT_GOALS: f64 = 4.0;

/// The work of one prover goes by the clock. It must not decide when the others have their turns, or runs would not repeat their plans.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Planning,
    Proving,
    ProvingByTheClock,
    Bounding,
    Suspects,
    SoftGoals,
}

#[derive(Clone)]
pub(super) struct TimeSplit {
    terms: Terms,
    /// What the planners had been charged at their last progress, and what in all while they were stalled.
    progressed_at: Work,
    stalled: Work,
    /// By side. Work that has led to progress is counted only in part.
    charged: [Work; 6],
}

#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// For the planners. The other sides get their shares on top.
    pub budget: Budget,
    pub parts: Work,
    /// The provers' share at first, in percent.
    pub prover_share: usize,
    pub proves_first: bool,
    pub is_for_the_optimum: bool,
    pub has_a_plan: bool,
}

impl TimeSplit {
    pub fn new(terms: Terms) -> Self {
        Self { terms, progressed_at: 0, stalled: 0, charged: [0; 6] }
    }

    /// For an engine whose charge has gone from `before` to `after`.
    pub fn note(&mut self, side: Side, before: Work, after: Work) {
        self.charged[side as usize] = self.charged[side as usize] + after - before;
        // Only progress takes a charge back.
        if side == Side::Planning && after < before {
            self.progressed_at = self.planning();
        } else if side == Side::Planning
            && self.planning() > self.progressed_at + PATIENCE + PATIENCE_PER_PART * self.terms.parts
        {
            self.stalled += after - before;
        }
    }

    /// Whether an engine of this `side` comes before the planners, if it costs `setup_work` to set up.
    pub fn is_turn_of(&self, side: Side, setup_work: Work) -> bool {
        let (Terms { budget, parts, prover_share, proves_first, is_for_the_optimum, has_a_plan }, planning) =
            (self.terms, self.planning());
        let tapering = |work: Work| work.min(EARLY_WORK + work / LATE_FRACTION);
        let allowance = match side {
            Side::Planning => 0,
            Side::Proving | Side::ProvingByTheClock if proves_first => Work::MAX,
            Side::Proving | Side::ProvingByTheClock => {
                let grown = planning as f64 / (WORK_TO_FULL_SHARE + WORK_TO_FULL_SHARE_PER_PART * parts as f64);
                HEAD_START + ((prover_share as f64 / 100.0 + grown).min(1.0) * planning as f64) as Work
            }
            Side::Bounding if is_for_the_optimum && has_a_plan => {
                (BOUNDING_WITH_A_PLAN + planning / PLANNING_PER_BOUNDING).saturating_mul(planning)
                    + BOUNDING_LEAD.min(8 * planning)
            }
            Side::Bounding if is_for_the_optimum => {
                BOUNDING_WITHOUT_A_PLAN * planning.saturating_sub(FORMULAS_FIRST + FORMULAS_FIRST_PER_PART * parts)
            }
            Side::Bounding if matches!(budget, Budget::Unlimited) => tapering(planning),
            Side::Bounding => planning,
            Side::Suspects => tapering(self.stalled) / 2,
            Side::SoftGoals => {
                (self.stalled as f64 * (self.stalled as f64 / STALL_PER_SHARE).min(MOST_FOR_SOFT_GOALS)) as Work
            }
        };
        self.charged[side as usize] + setup_work < allowance
    }

    /// Once a prover has reached a goal, the planners are next.
    pub fn stop_proving_first(&mut self) {
        self.terms.proves_first = false;
    }

    /// Where no planner is left, the work of all sides counts.
    pub fn is_budget_spent(&self, has_planners: bool) -> bool {
        let work = if has_planners { self.planning() } else { self.charged.iter().sum() };
        match self.terms.budget {
            Budget::InAll(most) => work > most,
            Budget::WithoutProgress(most) => work > self.progressed_at + most,
            Budget::Unlimited => false,
        }
    }

    pub fn planning(&self) -> Work {
        self.charged[Side::Planning as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split() -> TimeSplit {
        let budget = Budget::InAll(100);
        TimeSplit::new(Terms {
            budget,
            parts: 0,
            prover_share: 4,
            proves_first: false,
            is_for_the_optimum: false,
            has_a_plan: false,
        })
    }

    #[test]
    fn the_clock_decides_neither_where_planning_ends_nor_when_other_provers_run() {
        let mut split = split();
        split.note(Side::Planning, 0, 60);
        split.note(Side::ProvingByTheClock, 0, 50_000);
        assert!(split.is_turn_of(Side::Proving, 0) && !split.is_turn_of(Side::ProvingByTheClock, 0));
        assert!(!split.is_budget_spent(true) && split.is_budget_spent(false));
        split.note(Side::Planning, 60, 101);
        assert!(split.is_budget_spent(true));
    }

    #[test]
    fn soft_goals_take_no_time_from_planners_that_make_progress() {
        let mut split = split();
        for _ in 0..1000 {
            split.note(Side::Planning, 0, PATIENCE);
            split.note(Side::Planning, 1, 0);
        }
        assert!(!split.is_turn_of(Side::SoftGoals, 0) && !split.is_turn_of(Side::Suspects, 0));
        split.note(Side::Planning, 0, 2 * PATIENCE);
        assert!(split.is_turn_of(Side::SoftGoals, 0) && split.is_turn_of(Side::Suspects, 0));
    }
}
