//! The landmark cuts of the initial state, as a method. They soon give all that they can, even on a very large task.

use super::method::{Meter, Method, Step};
use crate::analysis::Cuts;
use crate::error::Result;
use crate::task::Task;

pub(super) struct CutBound {
    cuts: Cuts,
    sum: u64,
}

impl CutBound {
    pub fn new(task: &Task, meter: &mut Meter) -> Result<Self> {
        let cuts = Cuts::new(task);
        meter.spend(cuts.size)?;
        Ok(Self { cuts, sum: 0 })
    }
}

impl Method for CutBound {
    fn advance(&mut self, _: u64, meter: &mut Meter) -> Result<Step> {
        meter.spend(self.cuts.size / 4)?;
        let Some(cost) = self.cuts.next_cut() else { return Ok(Step::Done) };
        self.sum += u64::from(cost);
        Ok(Step::Running)
    }

    fn bound(&self) -> u64 {
        self.sum
    }

    fn bytes(&self) -> u64 {
        4 * self.cuts.size as u64
    }
}
