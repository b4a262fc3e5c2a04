//! The members of one thread, taking turns.

use super::findings::Findings;
use super::members::Member;
use super::scheduler::{Candidate, furthest_behind};
use super::strategy::{Progress, Slot, Strategy};
use super::time_split::{Side, TimeSplit};
use crate::error::{ErrorKind, Result};
use crate::run::{Monitor, may_fail};
use crate::solve::problem::Found;
use crate::solve::work::Work;
use crate::task::{Proof, Scope};
use std::sync::atomic::Ordering::Relaxed;

/// The sum of an agenda's legs can be below the least horizon of the whole task. So once `max_horizon` is refuted, an
/// agenda still gets this much work, and ends its first try.
const WORK_AFTER_REFUTATION: Work = 1_000_000;
/// A plan that a prover meets waits until the planners have had this much work, about a tenth of a second.
/// So on an easy task the options for formulas still decide what the plan and its horizon are.
const PLANNERS_FIRST: Work = 8_000_000;

/// Makes a member's strategy; nothing if it stands aside for this task.
pub(in crate::solve) type Build = for<'a> fn(&'a Member<'a>, Slot<'a>) -> Result<Option<Box<dyn Strategy + 'a>>>;

pub(super) enum TurnsResult<'a> {
    Plan(&'a Member<'a>, Found),
    /// A proof that settles the search.
    Refuted(Proof),
    /// All members have ended without an answer of their own, or the budget is spent.
    NoAnswer,
}

/// A member, whose strategy is built on its first turn.
struct Runner<'a> {
    member: &'a Member<'a>,
    place: usize,
    strategy: Option<Box<dyn Strategy + 'a>>,
    /// What it had been charged when it first saw `max_horizon` refuted.
    charged_at_refutation: Option<Work>,
}

impl Runner<'_> {
    fn charged(&self) -> Work {
        self.strategy.as_ref().map_or(0, |strategy| strategy.charged())
    }

    fn work(&self) -> Work {
        self.strategy.as_ref().map_or(0, |strategy| strategy.work())
    }

    /// Whether what others have found leaves it nothing to do.
    fn is_obsolete(&mut self, findings: &Findings) -> bool {
        let goes_on = self.strategy.as_ref().is_some_and(|strategy| strategy.goes_on_once_solvable());
        let has_nothing_to_prove = self.member.is_prover() && findings.is_solvable.load(Relaxed) && !goes_on;
        if has_nothing_to_prove || findings.is_refuted_for(self.member) {
            return true;
        }
        let charged = self.charged();
        findings.is_max_horizon_refuted()
            && charged >= *self.charged_at_refutation.get_or_insert(charged) + WORK_AFTER_REFUTATION
            && !self.strategy.as_ref().is_some_and(|strategy| strategy.is_on_first_try())
    }
}

pub(super) struct Turns<'a> {
    runners: Vec<Runner<'a>>,
    split: TimeSplit,
    /// For each member.
    memory: u64,
    build: Build,
    findings: &'a Findings,
    monitor: &'a Monitor,
    /// It is the answer unless a planner soon has one.
    provers_plan: Option<(&'a Member<'a>, Found)>,
}

impl<'a> Turns<'a> {
    /// Each member comes with its place in the portfolio.
    pub fn new(
        members: impl Iterator<Item = (usize, &'a Member<'a>)>,
        split: TimeSplit,
        memory: u64,
        build: Build,
        findings: &'a Findings,
        monitor: &'a Monitor,
    ) -> Self {
        let runners =
            members.map(|(place, member)| Runner { member, place, strategy: None, charged_at_refutation: None });
        Self { runners: runners.collect(), split, memory, build, findings, monitor, provers_plan: None }
    }

    pub fn run(mut self) -> Result<TurnsResult<'a>> {
        match (self.take_turns(), self.provers_plan) {
            (Err(error), _) if error.kind() == ErrorKind::Internal => Err(error),
            (Err(_) | Ok(TurnsResult::NoAnswer), Some((prover, found))) => Ok(TurnsResult::Plan(prover, found)),
            (result, _) => result,
        }
    }

    /// A member that runs out of memory leaves its place to the others.
    fn take_turns(&mut self) -> Result<TurnsResult<'a>> {
        let mut ending = Ok(TurnsResult::NoAnswer);
        while let Some(next) = self.next_runner() {
            if self.provers_plan.is_some() && self.split.planning() >= PLANNERS_FIRST {
                return Ok(TurnsResult::NoAnswer);
            }
            if self.split.is_budget_spent() {
                self.findings.is_budget_spent.store(true, Relaxed);
                return Ok(TurnsResult::NoAnswer);
            }
            self.make_room_if_short();
            let member = self.runners[next].member;
            match self.take_counted_turn(next) {
                Ok(Progress::Running) => continue,
                Ok(Progress::Found(found)) => {
                    let (search_work, found_by, strategy) =
                        (self.split.planning(), member.found_by(), member.strategy());
                    let found = Found { search_work, found_by, strategy, ..found };
                    if !member.is_prover() {
                        self.monitor.detail(format!("{member}: found the plan"));
                        return Ok(TurnsResult::Plan(member, found));
                    }
                    self.provers_plan = Some((member, found));
                    self.note_solvable(member);
                }
                Ok(Progress::Refuted(proof)) => match proof.scope {
                    Scope::AllPlans if member.is_prover() => return Ok(TurnsResult::Refuted(proof)),
                    // Callers take all evidence for that of the provers' task.
                    Scope::AllPlans | Scope::CheaperThan(_) => {
                        return Ok(TurnsResult::Refuted(proof.without_evidence()));
                    }
                    Scope::Within { .. } => self.findings.note_refutation(member, &proof.scope),
                },
                Ok(Progress::ReachedGoal) => self.note_solvable(member),
                Ok(Progress::GaveUp) => {}
                Err(error) if error.kind() == ErrorKind::OutOfMemory => ending = Err(error),
                Err(error) => return Err(error),
            }
            self.monitor.show(self.runners.remove(next).place, String::new());
            self.monitor.relieve();
        }
        ending
    }

    /// Of the side whose turn it is, the one that is furthest behind its share.
    fn next_runner(&self) -> Option<usize> {
        let candidate = |id: usize| {
            let runner = &self.runners[id];
            Candidate {
                id,
                charged: runner.member.delay + runner.charged(),
                share: runner.member.share_after(self.split.planning()),
            }
        };
        let next_of = |side: Side| {
            furthest_behind((0..self.runners.len()).filter(|&id| self.runners[id].member.side() == side).map(candidate))
        };
        let provers = [Side::Proving, Side::ProvingByTheClock].into_iter().filter_map(next_of);
        let is_due = |&id: &usize| {
            let Runner { member, strategy, .. } = &self.runners[id];
            self.split.is_turn_of(member.side(), if strategy.is_none() { member.delay } else { 0 })
        };
        furthest_behind(provers.clone().filter(is_due).map(candidate))
            .or_else(|| next_of(Side::Planning))
            .or_else(|| furthest_behind(provers.map(candidate)))
    }

    fn make_room_if_short(&mut self) {
        if self.monitor.under_pressure() {
            let strategies = self.runners.iter_mut().filter_map(|runner| runner.strategy.as_mut());
            strategies.max_by_key(|strategy| strategy.bytes()).into_iter().for_each(|largest| largest.make_room());
            self.monitor.relieve();
        }
    }

    /// No plan depends on a prover, so one that fails only drops out.
    fn take_counted_turn(&mut self, id: usize) -> Result<Progress> {
        self.monitor.check()?;
        if self.runners[id].is_obsolete(self.findings) {
            return Ok(Progress::GaveUp);
        }
        let (member, charged, work) = (self.runners[id].member, self.runners[id].charged(), self.runners[id].work());
        let progress = if member.is_prover() { may_fail(|| self.take_turn(id)) } else { self.take_turn(id) };
        if let Err(error) = &progress
            && member.is_prover()
            && error.kind() == ErrorKind::Internal
        {
            self.monitor.log(format!("{member}: drops out after an {error}"));
            return Ok(Progress::GaveUp);
        }
        self.split.note(member.side(), charged, self.runners[id].charged());
        if member.side() != Side::ProvingByTheClock {
            self.monitor.count_work(self.runners[id].work() - work);
        }
        progress
    }

    fn take_turn(&mut self, id: usize) -> Result<Progress> {
        let Runner { member, place, strategy, .. } = &mut self.runners[id];
        if let Some(strategy) = strategy {
            return strategy.advance();
        }
        let nearest = &self.findings.nearest[member.problem_number];
        let slot =
            Slot { monitor: self.monitor, name: member.to_string(), memory: self.memory, place: *place, nearest };
        *strategy = (self.build)(member, slot)?;
        Ok(if strategy.is_some() { Progress::Running } else { Progress::GaveUp })
    }

    fn note_solvable(&mut self, prover: &Member) {
        self.monitor.detail(format!("{prover}: reached a goal, so there is a plan"));
        self.findings.is_solvable.store(true, Relaxed);
        self.split.stop_proving_first();
    }
}

#[cfg(test)]
mod tests {
    use super::super::members::{planners, provers};
    use super::*;
    use crate::options::Settings;
    use crate::solve::{Analyses, Budget, Participants, Problem};
    use crate::task::Label;

    /// A prover that panics, or a planner that has a plan at once.
    struct Stub {
        is_prover: bool,
    }

    impl Strategy for Stub {
        fn advance(&mut self) -> Result<Progress> {
            assert!(!self.is_prover, "the basis is singular");
            Ok(Progress::Found(Found { labels: vec![Label(7)], ..Found::default() }))
        }

        fn work(&self) -> Work {
            7
        }

        fn bytes(&self) -> u64 {
            0
        }

        fn make_room(&mut self) {}
    }

    #[test]
    fn a_prover_that_panics_only_drops_out() {
        let task = &crate::read_task(include_bytes!("../../../examples/courier.json"), "courier").unwrap();
        let (settings, analyses) = (Settings { prove_first: true, ..Settings::default() }, Analyses::default());
        let problem = Problem::new(task, &analyses, &settings);
        let members = Vec::from_iter(planners(&[problem], Participants::All, 1).into_iter().chain(provers(problem, 1)));
        let (monitor, findings) = (Monitor::unattended(), Findings::new(&members));
        let build: Build = |member, _| Ok(Some(Box::new(Stub { is_prover: member.is_prover() })));
        let split = TimeSplit::for_planners(problem, Budget::UNLIMITED);
        let result = Turns::new(members.iter().enumerate(), split, u64::MAX, build, &findings, &monitor).run();
        assert!(matches!(result, Ok(TurnsResult::Plan(_, found)) if found.labels == [Label(7)]));
    }
}
