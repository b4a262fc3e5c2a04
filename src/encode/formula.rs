//! One formula in one solver.

use super::cadical::{FOR_LONG_SEARCHES, Solver};
use super::{Counter, Encoding, Lit, Tally, Unrolling};
use crate::run::{Activity, Monitor, Result, Settings, Work};
use crate::task::{Fact, Label};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A path through a task, and the formulas that gave it.
#[derive(Clone, Default)]
pub(crate) struct Model {
    pub labels: Vec<Label>,
    /// The facts that hold after the labels.
    pub end: Vec<Fact>,
    pub horizon: usize,
    pub tally: Arc<Tally>,
}

impl Model {
    /// Each label counts as a step.
    pub fn without_formula(labels: Vec<Label>) -> Self {
        Self { horizon: labels.len(), labels, ..Self::default() }
    }

    /// One after another.
    pub fn joined<'a>(subplans: impl Iterator<Item = &'a Self>) -> Self {
        let mut plan = Self::default();
        for subplan in subplans {
            plan.labels.extend(&subplan.labels);
            plan.horizon += subplan.horizon;
            Arc::make_mut(&mut plan.tally).add(&subplan.tally);
        }
        plan
    }
}

/// What the solver has said so far.
pub(crate) enum Verdict {
    Plan(Model),
    Refuted,
    Open,
}

pub(crate) struct Formula {
    unrolling: Unrolling<Solver>,
    /// Assumed where the formula may grow later.
    goal: Option<Lit>,
    overhead: Work,
    /// Shared by all plans of one horizon.
    tally: Option<Arc<Tally>>,
}

/// What it costs to hand `horizon` steps to a solver, and to free them.
pub(crate) fn building_work(encoding: &Encoding, horizon: usize) -> Work {
    let (variables, clauses, literals) = encoding.step_size();
    ((12 * variables + 8 * clauses + 2 * literals) as Work).saturating_mul(horizon as Work)
}

/// The bytes that a solver needs for `horizon` steps, with room for its tables to double and its clauses to move.
pub(crate) fn bytes_needed(encoding: &Encoding, horizon: usize) -> u64 {
    let (variables, clauses, literals) = encoding.step_size();
    ((400 * variables + 130 * clauses + 8 * literals) as u64).saturating_mul(horizon as u64)
}

impl Formula {
    pub fn new(encoding: &Encoding, settings: &Settings, monitor: &Monitor) -> Result<Self> {
        monitor.timed(Activity::Encode, || Self::within(Solver::new(settings, monitor), encoding, monitor))
    }

    /// One that only [`Self::solve_for`] is going to solve.
    pub fn for_brief_questions(encoding: &Encoding, settings: &Settings, monitor: &Monitor) -> Result<Self> {
        monitor.timed(Activity::Encode, || {
            Self::within(Solver::new(settings, monitor).without(FOR_LONG_SEARCHES), encoding, monitor)
        })
    }

    fn within(solver: Solver, encoding: &Encoding, monitor: &Monitor) -> Result<Self> {
        const SOLVER_START: Work = 5_000;
        Ok(Self {
            unrolling: Unrolling::new(encoding, solver, monitor)?,
            goal: None,
            overhead: SOLVER_START,
            tally: None,
        })
    }

    pub fn horizon(&self) -> usize {
        self.unrolling.horizon()
    }

    pub fn spent(&self) -> Work {
        self.overhead + self.unrolling.sink.spent()
    }

    /// Asks for a plan of `horizon` steps, once and for all.
    pub fn fix_horizon(
        &mut self,
        encoding: &Encoding,
        horizon: usize,
        bound: Option<u64>,
        monitor: &Monitor,
    ) -> Result<()> {
        self.grow(encoding, horizon, monitor)?;
        self.unrolling.add_goal(encoding);
        bound.map_or(Ok(()), |bound| self.unrolling.add_cost_bound(bound, monitor))
    }

    /// See [`Unrolling::add_running_cost`].
    pub fn count_cost(
        &mut self,
        encoding: &Encoding,
        costs: &[u32],
        band: impl Fn(Label) -> RangeInclusive<u64>,
    ) -> Counter {
        self.charged(|unrolling| unrolling.add_running_cost(encoding, costs, band))
    }

    /// See [`Unrolling::add_change_count`].
    pub fn count_changes(&mut self, encoding: &Encoding, wanted: &[bool], most: u64) -> Counter {
        self.charged(|unrolling| unrolling.add_change_count(encoding, wanted, most))
    }

    /// See [`Unrolling::forbid_all_labels`].
    pub fn forbid_all_labels(&mut self, encoding: &Encoding) {
        self.unrolling.forbid_all_labels(encoding);
    }

    fn charged(&mut self, add_counter: impl FnOnce(&mut Unrolling<Solver>) -> Counter) -> Counter {
        let before = self.unrolling.tally.clause_count();
        let counter = add_counter(&mut self.unrolling);
        self.overhead += 20 * (self.unrolling.tally.clause_count() - before);
        counter
    }

    /// Asks for a plan of `horizon` steps in place of the shorter one asked for before. What was learned stays.
    pub fn raise_horizon(&mut self, encoding: &Encoding, horizon: usize, monitor: &Monitor) -> Result<()> {
        self.goal.iter().for_each(|&goal| self.unrolling.retract_goal(goal));
        self.grow(encoding, horizon, monitor)?;
        self.goal = Some(self.unrolling.add_retractable_goal(encoding));
        Ok(())
    }

    fn grow(&mut self, encoding: &Encoding, horizon: usize, monitor: &Monitor) -> Result<()> {
        self.tally = None;
        while self.horizon() < horizon {
            if monitor.under_pressure() {
                return Err(monitor.out_of_memory("the formula exceeds"));
            }
            let before = self.unrolling.tally.clause_count();
            monitor.timed(Activity::Encode, || self.unrolling.add_step(encoding, monitor))?;
            let added = self.unrolling.tally.clause_count() - before;
            // Clauses that constants settle are only looked at.
            let whole = building_work(encoding, 1);
            self.overhead += whole / 8 + whole * added / encoding.step_size().1.max(1) as Work + 100;
        }
        Ok(())
    }

    /// Solves for one slice.
    pub fn solve(&mut self, encoding: &Encoding, monitor: &Monitor) -> Result<Verdict> {
        let slice = Solver::slice_after(self.spent());
        self.overhead += 1_000;
        let goal = Vec::from_iter(self.goal);
        self.solve_assuming(encoding, &goal, slice, monitor)
    }

    /// Solves briefly for a plan that also ends with all of `facts`, and with `any` of others.
    pub fn solve_for(
        &mut self,
        encoding: &Encoding,
        facts: &[Fact],
        any: &[Fact],
        conflicts: i32,
        monitor: &Monitor,
    ) -> Result<Verdict> {
        let Some(assumptions) = self.unrolling.ending_with(encoding, facts) else { return Ok(Verdict::Refuted) };
        match self.unrolling.ending_with_any(encoding, any) {
            Some(options) if options.is_empty() => return Ok(Verdict::Refuted),
            Some(options) => self.unrolling.sink.require_any(&options, conflicts),
            None => {}
        }
        self.overhead += 200;
        let ticks = 200_000 + 4 * building_work(encoding, self.horizon());
        self.solve_assuming(encoding, &assumptions, ticks, monitor)
    }

    /// A plan that ends with all of `kept`, and with as many of `more` as greedy questions give. Those join `kept`.
    pub fn gather(
        &mut self,
        encoding: &Encoding,
        kept: &mut Vec<Fact>,
        mut more: Vec<Fact>,
        conflicts: i32,
        monitor: &Monitor,
    ) -> Result<Option<Model>> {
        let mut best = None;
        while let Verdict::Plan(found) = self.solve_for(encoding, kept, &more, conflicts, monitor)? {
            kept.extend(more.extract_if(.., |fact| found.end.binary_search(fact).is_ok()));
            best = Some(found);
        }
        Ok(best)
    }

    fn tally(&mut self) -> Arc<Tally> {
        self.tally.get_or_insert_with(|| Arc::new(self.unrolling.tally.clone())).clone()
    }

    pub fn solve_assuming(
        &mut self,
        encoding: &Encoding,
        assumptions: &[Lit],
        ticks: Work,
        monitor: &Monitor,
    ) -> Result<Verdict> {
        match monitor.timed(Activity::Solve, || self.unrolling.sink.solve(assumptions, ticks)) {
            Some(true) => Ok(Verdict::Plan(Model {
                labels: self.unrolling.decode(encoding, Solver::is_true),
                end: self.unrolling.decode_last_state(encoding, Solver::is_true),
                horizon: self.horizon(),
                tally: self.tally(),
            })),
            Some(false) => Ok(Verdict::Refuted),
            None => monitor.check().map(|()| Verdict::Open),
        }
    }
}
