//! A search for lower bounds as a prover, which does not look at costs.

use super::method::{Meter, Method};
use super::numeric::{Guide, NumericSearch};
use super::timed::{Aim, TimedSearch};
use crate::engines::{Built, Engine, Problem, Progress, Slot, built};
use crate::run::{ProvedBy, Result, Work};
use crate::task::{Bound, Proof};

const WORK_PER_TURN: Work = 20_000;

struct Enumeration<'a, M> {
    search: M,
    meter: Meter<'a>,
    memory: u64,
    /// Why there is no plan, once the search has seen all.
    reason: &'static str,
}

pub(crate) fn numeric_enumeration<'a>(problem: Problem<'a>, Slot { monitor, memory, .. }: Slot<'a>) -> Built<'a> {
    let (mut meter, reason) = (Meter { monitor, work: 0 }, "no reachable state is a goal");
    built(NumericSearch::new(problem, Guide::WithoutCosts, &mut meter)?.map(|search| Enumeration {
        search,
        meter,
        memory,
        reason,
    }))
}

pub(crate) fn timed_enumeration<'a>(problem: Problem<'a>, Slot { monitor, memory, .. }: Slot<'a>) -> Built<'a> {
    let (mut meter, reason) = (Meter { monitor, work: 0 }, "no order of events that has a schedule reaches the goal");
    built(TimedSearch::new(problem, Aim::AnyPlan, &mut meter)?.map(|search| Enumeration {
        search,
        meter,
        memory,
        reason,
    }))
}

impl<M: Method> Engine for Enumeration<'_, M> {
    fn advance(&mut self) -> Result<Progress> {
        let (end, mut progress) = (self.meter.work + WORK_PER_TURN, Progress::Running);
        while matches!(progress, Progress::Running) && self.meter.work < end {
            progress = self.search.advance(Bound::Infinite, &mut self.meter)?;
        }
        Ok(match progress {
            _ if self.search.bound() == Bound::Infinite => {
                Progress::Refuted(Proof::unsolvable(ProvedBy::Enumeration, self.reason))
            }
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
