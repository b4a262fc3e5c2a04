//! A method for lower bounds as an engine. It works below the incumbent's ceiling, and raises its bound.

use super::astar::AStar;
use super::method::{Meter, Method};
use super::numeric::{Guide, NumericSearch};
use super::symbolic::SymbolicSearch;
use super::timed::{Aim, TimedSearch};
use crate::engines::{Built, Engine, Problem, Progress, Slot, built};
use crate::run::{Result, Work};
use crate::task::{Bound, Proof};
use crate::transform::SplitLabels;

const WORK_PER_TURN: Work = 200_000;
/// A method that has the highest bound is charged this fraction of its work.
const LEADER_DISCOUNT: Work = 4;
/// The longer it has led, the less likely the other is to catch up. So each so much work adds one to that.
const WORK_PER_DISCOUNT: Work = 50_000_000;

struct LowerBound<'a, M> {
    problem: Problem<'a>,
    slot: Slot<'a>,
    method: M,
    /// Whose task the method has, if not the problem's.
    split: Option<&'a SplitLabels>,
    meter: Meter<'a>,
    charged: Work,
    /// The last bound that it has logged, and its work by then.
    logged: (Bound, Work),
}

/// For a problem with true costs.
pub(crate) fn astar_bound<'a>(problem: Problem<'a>, slot: Slot<'a>) -> Built<'a> {
    let (split, mut meter) = (problem.analyses.split_labels(problem.task), Meter { monitor: slot.monitor, work: 0 });
    let task = split.map_or(problem.task, |split| &split.task);
    let method = AStar::new(task, problem.mutexes, problem.settings, &mut meter)?;
    built(method.map(|method| LowerBound { problem, slot, method, split, meter, charged: 0, logged: (Bound::ZERO, 0) }))
}

/// BDDs divide no costs, and are built faster from few labels. So they get no split ones.
pub(crate) fn symbolic_bound<'a>(problem: Problem<'a>, slot: Slot<'a>) -> Built<'a> {
    let (split, mut meter) = (None, Meter { monitor: slot.monitor, work: 0 });
    let method = SymbolicSearch::new(problem.task, problem.mutexes, slot.memory / 2, &mut meter)?;
    built(method.map(|method| LowerBound { problem, slot, method, split, meter, charged: 0, logged: (Bound::ZERO, 0) }))
}

pub(crate) fn numeric_bound<'a>(problem: Problem<'a>, slot: Slot<'a>) -> Built<'a> {
    numeric_search(problem, slot, Guide::Goals)
}

pub(crate) fn numeric_bound_by_cuts<'a>(problem: Problem<'a>, slot: Slot<'a>) -> Built<'a> {
    numeric_search(problem, slot, Guide::Cuts)
}

fn numeric_search<'a>(problem: Problem<'a>, slot: Slot<'a>, guide: Guide) -> Built<'a> {
    let (split, mut meter) = (None, Meter { monitor: slot.monitor, work: 0 });
    let method = NumericSearch::new(problem, guide, &mut meter)?;
    built(method.map(|method| LowerBound { problem, slot, method, split, meter, charged: 0, logged: (Bound::ZERO, 0) }))
}

pub(crate) fn timed_bound<'a>(problem: Problem<'a>, slot: Slot<'a>) -> Built<'a> {
    let (split, mut meter) = (None, Meter { monitor: slot.monitor, work: 0 });
    let method = TimedSearch::new(problem, Aim::BestPlan, &mut meter)?;
    built(method.map(|method| LowerBound { problem, slot, method, split, meter, charged: 0, logged: (Bound::ZERO, 0) }))
}

impl<M: Method> Engine for LowerBound<'_, M> {
    fn advance(&mut self) -> Result<Progress> {
        let (known, before) = (self.slot.incumbent.known(), self.meter.work);
        let claim = known.claim_to_certify().filter(|_| self.problem.certifies());
        let ceiling = claim.unwrap_or(known.ceiling());
        drop(known);
        let mut progress = Progress::Running;
        while matches!(progress, Progress::Running) && self.meter.work < before + WORK_PER_TURN {
            progress = self.method.advance(ceiling, &mut self.meter)?;
        }
        let (bound, work, mut known) = (self.method.bound(), self.meter.work, self.slot.incumbent.known());
        let is_leader = bound >= known.lower_bound.0;
        self.charged += (work - before) / if is_leader { LEADER_DISCOUNT + work / WORK_PER_DISCOUNT } else { 1 };
        // With large costs the bound rises in every turn.
        let is_due = work > self.logged.1 / 5 * 7 || !matches!(progress, Progress::Running);
        if let Some(value) = (is_leader && bound > self.logged.0 && is_due).then(|| known.value_of(bound)).flatten() {
            self.slot.monitor.log(format!("{} bound: {value}", known.metric().as_bounds("Lower", "Upper").0));
            self.logged = (bound, work);
        }
        known.refute(Proof::by_lower_bound(bound));
        drop(known);
        Ok(match progress {
            Progress::GaveUp if claim.is_some() && bound >= ceiling => {
                let split = Vec::from_iter(self.split.map(SplitLabels::as_inference));
                Progress::Refuted(
                    Proof::by_lower_bound(ceiling).with_argument(self.method.argument(ceiling)).after(Some(&split)),
                )
            }
            Progress::Found(mut model) if self.problem.allows_steps(model.horizon) => {
                self.split.inspect(|split| model.labels = split.reconstruct(&model.labels));
                Progress::Found(model)
            }
            Progress::Running if self.bytes() <= self.slot.memory => Progress::Running,
            _ => Progress::GaveUp,
        })
    }

    fn work(&self) -> Work {
        self.meter.work
    }

    fn charged(&self) -> Work {
        self.charged
    }

    fn bytes(&self) -> u64 {
        self.method.bytes()
    }
}
