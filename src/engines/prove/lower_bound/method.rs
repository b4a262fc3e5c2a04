//! What the ways to a lower bound have in common.

use crate::engines::Progress;
use crate::run::{Monitor, Result, Work};
use crate::task::Bound;
use crate::task::certificate::Argument;

pub(super) trait Method {
    /// Works a little. Only plans below `ceiling` matter, which may fall from call to call. One that it finds is a cheapest one
    /// if the bound has reached its cost.
    fn advance(&mut self, ceiling: Bound, meter: &mut Meter) -> Result<Progress>;

    /// No plan is cheaper.
    fn bound(&self) -> Bound;

    /// That no plan is below the `ceiling`, once it has given up there. Nothing if it cannot show that.
    fn argument(&self, _ceiling: Bound) -> Option<Argument> {
        None
    }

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
