//! The best lower bound so far, from two methods that share the work.

use super::astar::{AStar, Step};
use crate::analysis::Cuts;
use crate::error::{ErrorKind, Result};
use crate::run::{Monitor, may_fail};
use crate::solve::problem::{Found, Problem};
use crate::solve::provers::states::FEW_STATES;
use crate::solve::work::Work;

/// The states may take this share of the memory that is free at the start.
const MEMORY_SHARE: u64 = 4;
const MAX_BYTES: u64 = 1 << 36;
/// The work on the first few states is charged by this fraction, which gives it about as much time as all else has.
const EARLY_DISCOUNT: usize = 16;

pub(crate) struct LowerBound<'a> {
    problem: Problem<'a>,
    /// Each is dropped once it has no more to tell.
    cuts: Option<Cuts>,
    states: Option<AStar<'a>>,
    cost_of_cuts: u64,
    memory: u64,
    work: Work,
    /// No plan is cheaper.
    pub value: u64,
}

impl<'a> LowerBound<'a> {
    /// For a problem with true costs.
    pub fn new(problem: Problem<'a>, monitor: &Monitor) -> Self {
        let levers = &problem.settings.tune;
        let cuts = (levers.cut_bound > 0).then(|| Cuts::new(problem.task));
        let states = (levers.astar_bound > 0).then(|| AStar::new(problem)).flatten();
        Self {
            problem,
            cuts,
            states,
            cost_of_cuts: 0,
            memory: (monitor.free_memory() / MEMORY_SHARE).min(MAX_BYTES),
            work: 0,
            value: 0,
        }
    }

    /// Works for about so long, or until the bound reaches `ceiling`, which may only fall from call to call.
    /// Returns a cheapest plan, if it meets one below that. A fault here only leaves the bound where it is.
    pub fn raise(&mut self, ceiling: u64, work: Work, monitor: &Monitor) -> Result<Option<Found>> {
        let before = self.work;
        let raised = may_fail(|| self.work_on(ceiling, work, monitor));
        monitor.count_work(self.work - before);
        match raised {
            Err(error) if error.kind() == ErrorKind::Internal => {
                monitor.log(format!("The lower bound drops out: {error}"));
                (self.cuts, self.states) = (None, None);
                Ok(None)
            }
            raised => raised,
        }
    }

    fn work_on(&mut self, ceiling: u64, work: Work, monitor: &Monitor) -> Result<Option<Found>> {
        let mut spent = 0;
        while let Some(cuts) = self.cuts.as_mut().filter(|_| spent < work * 3 / 4) {
            monitor.check()?;
            spent += cuts.size as Work;
            self.work += cuts.size as Work;
            match cuts.next_cut() {
                Some(cost) => self.cost_of_cuts += u64::from(cost),
                None => self.cuts = None,
            }
            self.value = self.value.max(self.cost_of_cuts);
        }
        while let Some(states) = self.states.as_mut().filter(|_| spent < work && self.value < ceiling) {
            let step = states.step(ceiling);
            self.value = self.value.max(states.bound);
            match step {
                Step::Expanded(work) if states.bytes() <= self.memory && !monitor.under_pressure() => {
                    spent += work.div_ceil(if states.state_count() < FEW_STATES { EARLY_DISCOUNT } else { 1 }) as Work;
                    self.work += work as Work;
                    monitor.spend(work)?;
                }
                Step::Goal(labels) => {
                    self.states = None;
                    return Ok(Found::by_enumeration(labels, self.problem.settings));
                }
                _ => self.states = None,
            }
        }
        Ok(None)
    }
}
