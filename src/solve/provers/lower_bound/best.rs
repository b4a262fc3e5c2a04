//! The best lower bound so far, from methods that share the work by their progress.

use super::astar::AStar;
use super::method::{Meter, Method, Step};
use super::symbolic::SymbolicSearch;
use crate::error::{ErrorKind, Result};
use crate::run::{Monitor, may_fail};
use crate::solve::portfolio::{Candidate, furthest_behind};
use crate::solve::problem::{Found, Problem};
use crate::solve::work::Work;
use crate::transform::SplitLabels;

/// The methods may take these parts of the memory that is free at the start: with `optimal`, and otherwise.
const OPTIMAL_MEMORY_SHARE: f64 = 0.8;
const MEMORY_SHARE: f64 = 0.25;
const MAX_BYTES: u64 = 1 << 36;
const WORK_PER_TURN: Work = 200_000;
/// A method that has the highest bound is charged this fraction of its work.
const LEADER_DISCOUNT: Work = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Name {
    AStar,
    Symbolic,
}

/// A method, which is built on its first turn.
struct Runner<'a> {
    name: Name,
    method: Option<Box<dyn Method + 'a>>,
    charged: Work,
}

impl Runner<'_> {
    fn bytes(&self) -> u64 {
        self.method.as_ref().map_or(0, |method| method.bytes())
    }
}

pub(crate) struct LowerBound<'a> {
    problem: Problem<'a>,
    /// Each is dropped once it has no more to tell.
    runners: Vec<Runner<'a>>,
    memory: u64,
    work: Work,
    /// What callers have granted. A turn cannot always stop in time, so the work may be ahead of it.
    granted: Work,
    /// No plan is cheaper.
    pub value: u64,
}

impl<'a> LowerBound<'a> {
    /// For a problem with true costs.
    pub fn new(problem: Problem<'a>, monitor: &Monitor) -> Self {
        let levers = &problem.settings.tune;
        let names = [(Name::AStar, levers.astar_bound), (Name::Symbolic, levers.symbolic_bound)];
        let runners = names.into_iter().filter(|&(_, lever)| lever > 0).map(|(name, _)| Runner {
            name,
            method: None,
            charged: 0,
        });
        let share = if problem.settings.optimal { OPTIMAL_MEMORY_SHARE } else { MEMORY_SHARE };
        let memory = MAX_BYTES.min((monitor.free_memory() as f64 * share) as u64);
        Self { problem, runners: runners.collect(), memory, work: 0, granted: 0, value: 0 }
    }

    pub fn work(&self) -> Work {
        self.work
    }

    /// Works for about so long, or until the bound reaches `ceiling`, which may only fall from call to call.
    /// Returns a plan, if it meets one below that. A fault here only leaves the bound where it is.
    pub fn raise(&mut self, ceiling: u64, work: Work, monitor: &Monitor) -> Result<Option<Found>> {
        self.granted = self.granted.min(self.work) + work;
        while self.work < self.granted && self.value < ceiling {
            let candidates =
                self.runners.iter().enumerate().map(|(id, runner)| Candidate { id, charged: runner.charged, share: 1 });
            let Some(id) = furthest_behind(candidates) else { break };
            let mut meter = Meter { monitor, work: 0 };
            let step = may_fail(|| self.take_turn(id, ceiling, &mut meter));
            self.work += meter.work;
            monitor.count_work(meter.work);
            match step {
                Ok(Step::Running) => self.make_room_if_short(monitor),
                Ok(Step::Plan(labels)) => match Found::by_enumeration(labels, self.problem.settings) {
                    None => drop(self.runners.remove(id)),
                    found => return Ok(found),
                },
                Ok(Step::Done) => drop(self.runners.remove(id)),
                Err(error) if error.kind() == ErrorKind::Internal => {
                    monitor.log(format!("A lower bound drops out: {error}"));
                    self.runners.remove(id);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    fn take_turn(&mut self, id: usize, ceiling: u64, meter: &mut Meter) -> Result<Step> {
        let name = self.runners[id].name;
        if self.runners[id].method.is_none() {
            self.runners[id].method = self.build(name, meter)?;
        }
        let runner = &mut self.runners[id];
        let Some(method) = &mut runner.method else { return Ok(Step::Done) };
        let mut step = method.advance(ceiling, meter)?;
        while matches!(step, Step::Running) && meter.work < WORK_PER_TURN {
            step = method.advance(ceiling, meter)?;
        }
        self.value = self.value.max(method.bound());
        runner.charged += meter.work / if method.bound() == self.value { LEADER_DISCOUNT } else { 1 };
        Ok(match (step, self.split_labels(name)) {
            (Step::Plan(labels), Some(split)) => Step::Plan(split.lift(&labels)),
            (step, _) => step,
        })
    }

    /// BDDs divide no costs, and are built faster from few labels.
    fn split_labels(&self, name: Name) -> Option<&'a SplitLabels> {
        (name != Name::Symbolic).then(|| self.problem.analyses.split_labels(self.problem.task))?
    }

    /// Nothing if the method stands aside for this task.
    fn build(&self, name: Name, meter: &mut Meter) -> Result<Option<Box<dyn Method + 'a>>> {
        fn boxed<'a>(method: impl Method + 'a) -> Box<dyn Method + 'a> {
            Box::new(method)
        }
        let Problem { task, mutexes, settings, .. } = self.problem;
        let task = self.split_labels(name).map_or(task, |split| &split.task);
        Ok(match name {
            Name::AStar => AStar::new(task, mutexes, settings, meter)?.map(boxed),
            Name::Symbolic => SymbolicSearch::new(task, mutexes, self.memory / 2, meter)?.map(boxed),
        })
    }

    fn make_room_if_short(&mut self, monitor: &Monitor) {
        if self.runners.iter().map(Runner::bytes).sum::<u64>() > self.memory || monitor.under_pressure() {
            let largest = (0..self.runners.len()).max_by_key(|&id| self.runners[id].bytes());
            largest.into_iter().for_each(|id| drop(self.runners.remove(id)));
            monitor.relieve();
        }
    }
}
