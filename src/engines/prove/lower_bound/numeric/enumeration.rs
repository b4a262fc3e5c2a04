//! The search as a prover, which does not look at costs.

use super::search::{Guide, NumericSearch};
use crate::engines::prove::lower_bound::method::{Meter, Method};
use crate::engines::{Built, Engine, Problem, Progress, Slot, built};
use crate::run::{Result, Work};
use crate::task::{Bound, Proof};

const WORK_PER_TURN: Work = 20_000;

struct Enumeration<'a> {
    search: NumericSearch<'a>,
    meter: Meter<'a>,
    memory: u64,
}

pub(crate) fn numeric_enumeration<'a>(problem: Problem<'a>, slot: Slot<'a>) -> Built<'a> {
    let mut meter = Meter { monitor: slot.monitor, work: 0 };
    built(NumericSearch::new(problem, Guide::WithoutCosts, &mut meter)?.map(|search| Enumeration {
        search,
        meter,
        memory: slot.memory,
    }))
}

impl Engine for Enumeration<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let (end, mut progress) = (self.meter.work + WORK_PER_TURN, Progress::Running);
        while matches!(progress, Progress::Running) && self.meter.work < end {
            progress = self.search.advance(Bound::Infinite, &mut self.meter)?;
        }
        Ok(match progress {
            _ if self.search.bound() == Bound::Infinite => Progress::Refuted(Proof::by_lower_bound(Bound::Infinite)),
            Progress::Running if self.bytes() > self.memory => Progress::GaveUp,
            other => other,
        })
    }

    fn work(&self) -> Work {
        self.meter.work
    }

    fn bytes(&self) -> u64 {
        self.search.bytes()
    }
}
