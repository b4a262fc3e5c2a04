//! When a best-first search starts again. A run that has made no progress for long is mostly caught among dead ends,
//! which other random choices may avoid.

use crate::engines::plan::subplans::Context;
use crate::run::{MILLION, Work};

/// A run may go without progress for the work that a lever sets, and this much more for each part of the task.
const WORK_LIMIT_PER_PART: Work = 200;
/// Each restart multiplies that limit by this.
const WORK_LIMIT_GROWTH: f64 = 1.2;
const MAX_STARTS: usize = 50;

/// Its methods take the work that the search has done in all.
pub(super) struct Restarts {
    pub starts: usize,
    work_limit: Work,
    began_at: Work,
    advanced_at: Work,
}

impl Restarts {
    /// With a limit of 0 `millions`, no run is ever stuck.
    pub fn new(millions: usize, task_size: usize) -> Self {
        let limit = millions as Work * MILLION + WORK_LIMIT_PER_PART * task_size as Work;
        Self { starts: 0, work_limit: if millions == 0 { Work::MAX } else { limit }, began_at: 0, advanced_at: 0 }
    }

    /// After a run that has made so many nodes. False if there have been enough runs.
    pub fn begin_run(&mut self, context: &Context, node_count: usize, work: Work) -> bool {
        if self.starts == MAX_STARTS {
            return false;
        }
        if self.starts > 0 {
            context.detail(format_args!("restarting after {node_count} nodes"));
            self.work_limit = (self.work_limit as f64 * WORK_LIMIT_GROWTH) as Work;
        }
        (self.starts, self.began_at, self.advanced_at) = (self.starts + 1, work, work);
        true
    }

    pub fn note_progress(&mut self, work: Work) {
        self.advanced_at = work;
    }

    /// A run that has advanced for long may also stall for as long.
    pub fn is_stuck(&self, work: Work) -> bool {
        work - self.advanced_at > self.work_limit.max(self.advanced_at - self.began_at)
    }
}
