//! The members of one thread, taking turns.

use super::findings::Findings;
use super::members::Member;
use super::query::Job;
use super::table::{Role, Stage, Timed};
use super::time_split::{Side, TimeSplit};
use crate::encode::Model;
use crate::engines::{Contender, Engine, Incumbent, Progress, Seat, Slot, furthest_behind};
use crate::run::{ErrorKind, Monitor, Result, Work, may_fail};
use crate::task::Scope;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The sum of an agenda's subplans can be below the least horizon of the whole task. So once `max_horizon` is refuted, an
/// agenda still gets this much work, and ends its first try.
const WORK_AFTER_REFUTATION: Work = 1_000_000;
/// A plan that a prover meets waits until the planners have had this much work, about a tenth of a second.
/// So on an easy task the options for formulas still decide what the plan and its horizon are.
const PLANNERS_FIRST: Work = 8_000_000;
const LEAST_BYTES_PER_FACT: usize = 16;
/// Giving freed memory back to the system takes longer than a small search.
const WORTH_RETURNING: u64 = 1 << 20;

/// Why the turns have stopped.
pub(super) enum Halt<P> {
    /// It is for the caller to hand in.
    Plan(P),
    /// The stage is.
    Done,
    BudgetSpent,
    /// All members have ended without an answer.
    GaveUp,
}

/// The place of the member that has found it, and what the planners had been charged by then.
pub(super) type PlacedModel = (usize, Model, Work);

/// A member, whose engine is built on its first turn.
pub(super) struct Runner<'a> {
    pub member: Member<'a>,
    /// Among all members of the stage.
    pub place: usize,
    engine: Option<Box<dyn Engine + 'a>>,
    /// What it had been charged when it first saw `max_horizon` refuted.
    charged_at_refutation: Option<Work>,
}

impl<'a> Runner<'a> {
    pub fn new((place, &member): (usize, &Member<'a>)) -> Self {
        Self { member, place, engine: None, charged_at_refutation: None }
    }

    fn side(&self) -> Side {
        self.member.row.side
    }

    fn charged(&self) -> Work {
        self.engine.as_ref().map_or(0, |engine| engine.charged())
    }

    fn work(&self) -> Work {
        self.engine.as_ref().map_or(0, |engine| engine.work())
    }

    /// Whether what others have found leaves it nothing to do.
    fn is_obsolete(&mut self, findings: &Findings, incumbent: &Incumbent) -> bool {
        let may_certify =
            self.member.reduced.certifies() && matches!(self.member.row.role, Role::Prover(..) | Role::LowerBound(..));
        if !may_certify && incumbent.known().lacks_only_a_certificate() {
            return true;
        }
        // A plan that overlooks times says nothing of schedules.
        let goes_on = self.engine.as_ref().is_some_and(|engine| engine.goes_on_once_solvable())
            || self.member.row.timed == Timed::Only;
        let seeks_a_refutation = matches!(self.side(), Side::Proving | Side::ProvingByTheClock | Side::Suspects);
        if (seeks_a_refutation && findings.is_solvable.load(Relaxed) && !goes_on)
            || findings.is_refuted_for(&self.member)
        {
            return true;
        }
        let charged = self.charged();
        findings.is_max_horizon_refuted()
            && charged >= *self.charged_at_refutation.get_or_insert(charged) + WORK_AFTER_REFUTATION
            && !self.engine.as_ref().is_some_and(|engine| engine.is_on_first_try())
    }
}

pub(super) struct Turns<'a> {
    pub job: Job<'a>,
    /// Ends the work of all threads, once one of them has an answer.
    pub group: &'a Monitor,
    pub seat: Option<Seat<'a>>,
    pub stage: Stage,
    pub runners: Vec<Runner<'a>>,
    pub split: TimeSplit,
    pub findings: Arc<Findings>,
}

impl<'a> Turns<'a> {
    /// It can be called again after a plan.
    pub fn run(&mut self) -> Result<Halt<PlacedModel>> {
        let mut provers_plan = None;
        match (self.take_turns(&mut provers_plan), provers_plan) {
            (Err(error), _) if error.kind() == ErrorKind::Internal => Err(error),
            (Err(_) | Ok(Halt::BudgetSpent | Halt::GaveUp), Some(plan)) => Ok(Halt::Plan(plan)),
            (halt, _) => halt,
        }
    }

    /// A prover's plan is the answer unless a planner soon has one.
    fn take_turns(&mut self, provers_plan: &mut Option<PlacedModel>) -> Result<Halt<PlacedModel>> {
        let (Job { incumbent, monitor, .. }, mut ending) = (self.job, Ok(Halt::GaveUp));
        while !self.stage.is_done(&incumbent.known()) {
            self.make_room_if_short();
            let Some(next) = self.next_runner() else { return ending };
            let has_planners = self.runners.iter().any(|runner| runner.side() == Side::Planning);
            if self.split.is_budget_spent(has_planners)
                || (provers_plan.is_some() && self.split.planning() >= PLANNERS_FIRST)
            {
                return Ok(Halt::BudgetSpent);
            }
            let (member, place) = (self.runners[next].member, self.runners[next].place);
            match self.take_counted_turn(next) {
                Ok(Progress::Running) => continue,
                Ok(Progress::Found(model)) if !matches!(member.row.role, Role::Prover(..)) => {
                    monitor.detail(format!("{member}: found the plan"));
                    return Ok(Halt::Plan((place, model, self.split.planning())));
                }
                Ok(Progress::Found(model)) => {
                    let cost = member.reduced.task().cost_of_path(&model.labels);
                    let is_cheap = incumbent.known().ceiling().is_above(cost);
                    *provers_plan = (is_cheap && member.gives_plans)
                        .then(|| (place, model, self.split.planning()))
                        .or(provers_plan.take());
                    self.note_solvable(&member);
                }
                Ok(Progress::ReachedGoal) => self.note_solvable(&member),
                Ok(Progress::Refuted(proof)) => match proof.scope {
                    Scope::Within { .. } => self.findings.note_refutation(&member, &proof.scope),
                    _ => incumbent.known().refute(member.reduced.proof_for_the_user(proof)),
                },
                Ok(Progress::GaveUp) => {}
                // It leaves its place to the others. One with a seat has had a scheduler of its own do that.
                Err(error)
                    if error.kind() == ErrorKind::OutOfMemory && !matches!(member.row.role, Role::Seated(..)) =>
                {
                    ending = Err(error)
                }
                Err(error) => return Err(error),
            }
            self.remove(next);
        }
        Ok(Halt::Done)
    }

    fn remove(&mut self, id: usize) {
        let Runner { place, engine, .. } = self.runners.remove(id);
        let (monitor, has_freed_much) =
            (self.job.monitor, engine.is_some_and(|engine| engine.bytes() > WORTH_RETURNING));
        monitor.show(place, String::new());
        if has_freed_much || monitor.under_pressure() {
            monitor.relieve();
        }
    }

    /// Of the side whose turn it is, the one that is furthest behind its share.
    fn next_runner(&self) -> Option<usize> {
        let contender = |id: usize| {
            let (runner, planning) = (&self.runners[id], self.split.planning());
            Contender {
                id,
                charged: runner.member.delay + runner.charged(),
                share: runner.member.share_after(planning),
            }
        };
        let next_of = |side: Side| {
            furthest_behind((0..self.runners.len()).filter(|&id| self.runners[id].side() == side).map(contender))
        };
        let others =
            [Side::Proving, Side::ProvingByTheClock, Side::Bounding, Side::SoftGoals].into_iter().filter_map(next_of);
        let is_due = |&id: &usize| {
            let Runner { member, engine, .. } = &self.runners[id];
            self.split.is_turn_of(member.row.side, if engine.is_none() { member.delay } else { 0 })
        };
        // There are suspects only while the planners run.
        furthest_behind(others.clone().chain(next_of(Side::Suspects)).filter(is_due).map(contender))
            .or_else(|| next_of(Side::Planning))
            .or_else(|| furthest_behind(others.map(contender)))
    }

    fn make_room_if_short(&mut self) {
        if self.job.monitor.under_pressure() {
            let engines =
                self.runners.iter_mut().enumerate().filter_map(|(id, runner)| Some((id, runner.engine.as_mut()?)));
            let largest = engines.filter(|(_, engine)| engine.bytes() > 0).max_by_key(|(_, engine)| engine.bytes());
            match largest.and_then(|(id, engine)| (!engine.make_room()).then_some(id)) {
                Some(id) => self.remove(id),
                None => self.job.monitor.relieve(),
            }
        }
    }

    /// No plan depends on a prover or a lower bound, so one that fails only drops out.
    fn take_counted_turn(&mut self, id: usize) -> Result<Progress> {
        self.group.check()?;
        if self.runners[id].is_obsolete(&self.findings, self.job.incumbent) {
            return Ok(Progress::GaveUp);
        }
        let (monitor, runner) = (self.job.monitor, &self.runners[id]);
        let (member, charged, work) = (runner.member, runner.charged(), runner.work());
        let progress = match member.row.role {
            Role::Strategy(..) | Role::Seated(..) => self.take_turn(id),
            Role::Prover(..) => may_fail(|| self.take_turn(id)),
            Role::LowerBound(..) => monitor.timed("bound", || may_fail(|| self.take_turn(id))),
        };
        let runner = &self.runners[id];
        match runner.side() {
            Side::Bounding => self.split.note(Side::Bounding, work, runner.work()),
            side => self.split.note(side, charged, runner.charged()),
        }
        if runner.side() != Side::ProvingByTheClock {
            monitor.count_work(runner.work() - work);
        }
        match (progress, member.row.role) {
            (Err(error), Role::Prover(..) | Role::LowerBound(..)) if error.kind() == ErrorKind::Internal => {
                monitor.log(format!("{member}: drops out after an {error}"));
                Ok(Progress::GaveUp)
            }
            (progress, _) => progress,
        }
    }

    fn take_turn(&mut self, id: usize) -> Result<Progress> {
        let (Job { query, settings, incumbent, monitor }, Runner { member, place, engine, .. }) =
            (self.job, &mut self.runners[id]);
        if let Some(engine) = engine {
            return engine.advance();
        }
        monitor.reserve(LEAST_BYTES_PER_FACT * member.reduced.task().fact_count(), "the task's analysis")?;
        let Member { row, reduced, bound, steps, memory, .. } = *member;
        *engine = match row.role {
            Role::Seated(_, build) => build(self.seat.expect("it is on the first thread"))?,
            Role::Strategy(.., build) | Role::Prover(_, build) | Role::LowerBound(_, build) => {
                // One that goes on in the next stage must not be cut short with this one.
                let monitor = if row.stages.len() > 1 { monitor } else { self.group };
                let (name, nearest) = (member.to_string(), self.findings.nearest[member.problem_number].clone());
                let problem = reduced.problem(settings, bound, query.max_horizon);
                build(
                    if member.strategy().is_some() { problem } else { problem.for_proofs() },
                    Slot { monitor, incumbent, name, steps, memory, place: *place, nearest },
                )?
            }
        };
        Ok(if engine.is_some() { Progress::Running } else { Progress::GaveUp })
    }

    fn note_solvable(&mut self, prover: &Member) {
        self.job.monitor.detail(format!("{prover}: reached a goal, so there is a plan"));
        self.findings.is_solvable.store(true, Relaxed);
        self.split.stop_proving_first();
    }
}
