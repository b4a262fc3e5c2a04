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

pub(crate) fn numeric_enumeration<'a>(problem: Problem<'a>, slot: Slot<'a>) -> Built<'a> {
    enumeration(slot, "no reachable state is a goal", |meter| NumericSearch::new(problem, Guide::WithoutCosts, meter))
}

pub(crate) fn timed_enumeration<'a>(problem: Problem<'a>, slot: Slot<'a>) -> Built<'a> {
    let reason = "no order of events that has a schedule reaches the goal";
    enumeration(slot, reason, |meter| TimedSearch::new(problem, Aim::AnyPlan, meter))
}

fn enumeration<'a, M: Method + 'a>(
    Slot { monitor, memory, .. }: Slot<'a>,
    reason: &'static str,
    new_search: impl FnOnce(&mut Meter<'a>) -> Result<Option<M>>,
) -> Built<'a> {
    let mut meter = Meter { monitor, work: 0 };
    built(new_search(&mut meter)?.map(|search| Enumeration { search, meter, memory, reason }))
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
