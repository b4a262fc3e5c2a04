//! A way to a plan or a proof that works in slices, so that several can share a thread.

use super::problem::Found;
use crate::error::Result;
use crate::run::Monitor;
use crate::task::Proof;

/// CaDiCaL's ticks, and estimates of all other effort in the same unit.
pub(crate) type Work = u64;

pub(super) enum Progress {
    Running,
    Found(Found),
    /// The strategy is done. Whether the others are depends on the proof's scope.
    Refuted(Proof),
    /// A prover has seen that there is a plan, but has none to give.
    ReachedGoal,
    /// An incomplete strategy has nothing left to try.
    GaveUp,
}

pub(super) trait Strategy {
    fn advance(&mut self) -> Result<Progress>;

    fn spent(&self) -> Work;

    /// All that it has done, without any discount.
    fn work(&self) -> Work {
        self.spent()
    }

    /// The estimated memory of its formulas.
    fn bytes(&self) -> u64;

    /// Gives up its largest formula.
    fn make_room(&mut self);

    /// Whether it is on a try that it should finish even once `max_horizon` is refuted for the whole task.
    fn deserves_overtime(&self) -> bool {
        false
    }

    /// Whether this prover is worth its time even once another has seen that there is a plan.
    fn goes_on_once_solvable(&self) -> bool {
        false
    }
}

/// What a running strategy is given.
pub(super) struct Slot<'a> {
    pub monitor: &'a Monitor,
    pub name: String,
    /// The bytes that its formulas may take.
    pub memory: u64,
    /// Its place in the line-up, and in the status line.
    pub place: usize,
}

impl Slot<'_> {
    pub fn show(&self, status: String) {
        self.monitor.show(self.place, status);
    }
}
