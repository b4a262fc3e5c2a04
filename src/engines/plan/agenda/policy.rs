//! Which goals come first, how far a subplan may go, and how much work it gets. Each failure changes that.

use crate::analysis::UNREACHED;
use crate::engines::plan::subplans::Context;
use crate::run::{MILLION, Work};
use crate::task::FactorId;

/// At first a subplan may take the work that a lever sets, and this much more for each part of the task.
const WORK_LIMIT_PER_PART: Work = 200;
/// Each failure adds this share to the limit, so that every subplan is solved in the end.
const WORK_LIMIT_GROWTH: f64 = 1.15;
/// A subgoal that can be split gets this fraction of the limit. A subplan that takes less than the second is easy.
const SPLIT_FRACTION: Work = 4;
const EASY_FRACTION: Work = 50;
/// A goal that comes first and still fails may be too hard there. One time in so many its priority is reset.
const PRIORITY_RESET_ODDS: usize = 3;

pub(super) struct Policy {
    /// For each factor, the priority of its goal, which rises when the goal fails.
    pub priorities: Vec<u32>,
    /// The relaxed distance beyond which a goal is approached by landmarks.
    pub max_distance: u32,
    /// Whether it looks for goals that are protected too early. Where goals can be undone and redone at will, that misleads.
    pub checks_premature_goals: bool,
    /// The least distance that was too far for one subplan since the last failure. `max_distance` stays below it.
    too_far: u32,
    work_limit: Work,
}

impl Policy {
    pub fn new(context: &Context, checks_premature_goals: bool) -> Self {
        Self {
            priorities: vec![0; context.problem.task.factor_count()],
            max_distance: UNREACHED,
            too_far: UNREACHED,
            checks_premature_goals,
            work_limit: context.levers().subplan_work as Work * MILLION
                + WORK_LIMIT_PER_PART * context.graph.size() as Work,
        }
    }

    pub fn work_limit(&self, can_split: bool) -> Work {
        if can_split { self.work_limit / SPLIT_FRACTION } else { self.work_limit }
    }

    pub fn note_subplan(&mut self, work: Work) {
        if work < self.work_limit / EASY_FRACTION {
            let longest = self.too_far - self.too_far.div_ceil(4);
            self.max_distance = self.max_distance.saturating_add(1 + self.max_distance / 2).min(longest);
        }
    }

    pub fn note_too_far(&mut self, distance: u32) {
        (self.max_distance, self.too_far) = (distance / 2, distance);
    }

    pub fn raise_priorities(&mut self, goals: &[FactorId]) {
        goals.iter().for_each(|goal| self.priorities[goal.index()] += 1);
    }

    /// One of the `failed` goals comes earlier from now on.
    pub fn note_failure(&mut self, context: &mut Context, failed: &[FactorId]) {
        let chosen = failed[context.random.usize(..failed.len())].index();
        let came_first =
            self.priorities[chosen] > 0 && self.priorities.iter().all(|&other| other <= self.priorities[chosen]);
        self.priorities[chosen] = if came_first && context.random.usize(..PRIORITY_RESET_ODDS) == 0 {
            0
        } else {
            self.priorities[chosen] + 1
        };
        (self.max_distance, self.too_far) = (self.max_distance.saturating_mul(4), UNREACHED);
        self.work_limit = (self.work_limit as f64 * WORK_LIMIT_GROWTH) as Work;
    }
}
