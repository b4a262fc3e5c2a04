//! The strategies of one thread, and the proofs that all threads collect.

use super::agenda::{Agenda, Frontier, Pieces};
use super::horizons::Horizons;
use super::lineup::{Entry, Method};
use super::problem::{Found, Problem};
use super::strategy::{Progress, Slot, Strategy, Work};
use crate::error::{ErrorKind, Result};
use crate::options::StepKind;
use crate::run::Monitor;
use crate::task::{Outcome, Proof, Scope, sorted_set};
use crate::transform::Macros;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A plan with the position of its problem, or a proof that settles the search.
pub(super) type Answer = Outcome<(usize, Found)>;

/// The sum of an agenda's legs can be below the least horizon of the whole task. So once `max_horizon` is refuted, an
/// agenda still gets this much work, and ends the try that it is on.
const OVERTIME: Work = 1_000_000;

/// A proof about one kind of step says nothing of the others, so `max_horizon` is refuted only once each kind is.
pub(super) struct Board(Mutex<Vec<Claim>>);

/// What the horizons of one problem, with one kind of step, have shown.
struct Claim {
    subject: (usize, StepKind),
    scope: Option<Scope>,
}

impl Board {
    pub fn new(entries: &[Entry]) -> Self {
        let complete = entries.iter().filter(|entry| entry.method == Method::Horizons);
        Self(Mutex::new(complete.map(|entry| Claim { subject: entry.subject(), scope: None }).collect()))
    }

    fn claims(&self) -> MutexGuard<'_, Vec<Claim>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Entries that differ only in their seed share the proof.
    fn post(&self, entry: &Entry, scope: &Scope) {
        for claim in self.claims().iter_mut().filter(|claim| claim.subject == entry.subject()) {
            claim.scope = Some(scope.clone());
        }
    }

    fn has_proof_for(&self, entry: &Entry) -> bool {
        entry.method == Method::Horizons
            && self.claims().iter().any(|claim| claim.subject == entry.subject() && claim.scope.is_some())
    }

    fn is_full(&self) -> bool {
        self.claims().iter().all(|claim| claim.scope.is_some())
    }

    /// What all proofs show together, once each is there.
    pub fn joint_proof(&self) -> Option<Proof> {
        let (mut fewest_steps, mut all_kinds, mut any_bound) = (usize::MAX, Vec::new(), None);
        for claim in self.claims().iter() {
            let Some(Scope::Within { steps, kinds, bound }) = &claim.scope else { return None };
            fewest_steps = fewest_steps.min(*steps);
            all_kinds.extend(kinds);
            any_bound = any_bound.or(*bound);
        }
        let scope = Scope::Within { steps: fewest_steps, kinds: sorted_set(all_kinds), bound: any_bound };
        Some(Proof { scope, reason: "the horizon is refuted for each kind of step".into() })
    }
}

/// An entry, whose strategy is built on its first turn.
struct Runner<'a> {
    entry: &'a Entry<'a>,
    place: usize,
    strategy: Option<Box<dyn Strategy + 'a>>,
    /// What it had spent when it first saw the board full.
    overtime_from: Option<Work>,
}

impl<'a> Runner<'a> {
    fn spent(&self) -> Work {
        self.strategy.as_ref().map_or(0, |strategy| strategy.spent())
    }

    fn work_per_share(&self) -> Work {
        (self.entry.handicap + self.spent()) / self.entry.weight
    }

    fn is_overtaken(&mut self, board: &Board) -> bool {
        if board.has_proof_for(self.entry) {
            return true;
        }
        let spent = self.spent();
        board.is_full()
            && spent >= *self.overtime_from.get_or_insert(spent) + OVERTIME
            && !self.strategy.as_ref().is_some_and(|strategy| strategy.deserves_overtime())
    }

    fn advance(&mut self, memory: u64, board: &Board, monitor: &'a Monitor) -> Result<Progress> {
        monitor.check()?;
        if self.is_overtaken(board) {
            return Ok(Progress::GaveUp);
        }
        if let Some(strategy) = &mut self.strategy {
            return strategy.advance();
        }
        let Entry { method, steps, problem, settings, .. } = self.entry;
        let problem = Problem { settings, ..*problem };
        let slot = Slot { monitor, name: self.entry.to_string(), memory, place: self.place };
        self.strategy = Some(match method {
            Method::Agenda(order) => Box::new(Agenda::new(problem, *order, *steps, slot)?),
            Method::Pieces => {
                let found = Macros::find(problem.task, monitor)?;
                let Some(macros) = self.entry.macros.get_or_init(|| found) else { return Ok(Progress::GaveUp) };
                Box::new(Pieces::new(problem, macros, slot))
            }
            Method::Frontier => Box::new(Frontier::new(problem, *steps, slot)),
            Method::Horizons => Box::new(Horizons::new(problem, *steps, slot)?),
        });
        Ok(Progress::Running)
    }
}

/// Always advances the strategy that is furthest behind its share. One that runs out of memory leaves its place to the
/// others. Nothing is returned if all have ended without an answer of their own.
pub(super) fn take_turns<'a>(
    entries: impl Iterator<Item = (usize, &'a Entry<'a>)>,
    memory: u64,
    board: &Board,
    monitor: &'a Monitor,
) -> Result<Option<Answer>> {
    let mut runners: Vec<_> =
        entries.map(|(place, entry)| Runner { entry, place, strategy: None, overtime_from: None }).collect();
    let mut ending = Ok(None);
    while let Some(next) = (0..runners.len()).min_by_key(|&index| runners[index].work_per_share()) {
        if monitor.under_pressure() {
            let strategies = runners.iter_mut().filter_map(|runner| runner.strategy.as_mut());
            strategies.max_by_key(|strategy| strategy.bytes()).into_iter().for_each(|largest| largest.make_room());
            monitor.relieve();
        }
        let entry = runners[next].entry;
        match runners[next].advance(memory, board, monitor) {
            Ok(Progress::Running) => continue,
            Ok(Progress::Found(found)) => {
                monitor.detail(format!("{entry}: found the plan"));
                return Ok(Some(Outcome::Found((entry.problem_number, found))));
            }
            Ok(Progress::Refuted(proof)) => match proof.scope {
                Scope::AllPlans | Scope::CheaperThan(_) => return Ok(Some(Outcome::Refuted(proof))),
                Scope::Within { .. } => board.post(entry, &proof.scope),
            },
            Ok(Progress::GaveUp) => {}
            Err(error) if error.kind() == ErrorKind::OutOfMemory => ending = Err(error),
            Err(error) => return Err(error),
        }
        monitor.show(runners.remove(next).place, String::new());
        monitor.relieve();
    }
    ending
}
