//! What the ways to a lower bound have in common.

use crate::error::Result;
use crate::run::Monitor;
use crate::solve::work::Work;
use crate::task::Label;

/// What a little work has come to.
pub(super) enum Step {
    Running,
    /// A plan below the ceiling. It is a cheapest one if the bound has reached its cost.
    Plan(Vec<Label>),
    /// The bound is all that this method can tell.
    Done,
}

pub(super) trait Method {
    /// Works a little. Only plans below `ceiling` matter, which may fall from call to call.
    fn advance(&mut self, ceiling: u64, meter: &mut Meter) -> Result<Step>;

    /// No plan is cheaper.
    fn bound(&self) -> u64;

    /// Its estimated memory, with the room that growing takes.
    fn bytes(&self) -> u64;
}

/// Counts work, and ends it at a limit of the run.
pub(super) struct Meter<'a> {
    pub monitor: &'a Monitor,
    pub work: Work,
}

impl Meter<'_> {
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work as Work;
        self.monitor.spend(work)
    }
}
