//! The strategies of one thread.

use super::agenda::{Agenda, Frontier, Pieces};
use super::board::Board;
use super::horizons::Horizons;
use super::lineup::{Entry, Method};
use super::problem::{Found, Problem};
use super::provers::{Counting, Enumeration, Parity, Pdr};
use super::rota::Rota;
use super::strategy::{Progress, Slot, Strategy, Work};
use crate::error::{ErrorKind, Result};
use crate::options::Provers;
use crate::run::Monitor;
use crate::task::{Outcome, Scope};
use crate::transform::Macros;
use std::sync::atomic::Ordering::Relaxed;

/// A plan with the position of its problem, or a proof that settles the search.
pub(super) type Answer = Outcome<(usize, Found)>;

/// The sum of an agenda's legs can be below the least horizon of the whole task. So once `max_horizon` is refuted, an
/// agenda still gets this much work, and ends the try that it is on.
const OVERTIME: Work = 1_000_000;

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
        if board.has_proof_for(self.entry) || (self.entry.is_prover() && board.is_solvable.load(Relaxed)) {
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
        let slot = Slot { monitor, name: self.entry.to_string(), memory, place: self.place };
        self.strategy = set_up(self.entry, slot)?;
        Ok(if self.strategy.is_some() { Progress::Running } else { Progress::GaveUp })
    }
}

/// Nothing if the strategy stands aside for this task.
fn set_up<'a>(entry: &'a Entry<'a>, slot: Slot<'a>) -> Result<Option<Box<dyn Strategy + 'a>>> {
    fn boxed<'a>(strategy: impl Strategy + 'a) -> Box<dyn Strategy + 'a> {
        Box::new(strategy)
    }
    let (problem, steps) = (Problem { settings: &entry.settings, ..entry.problem }, entry.steps);
    Ok(match entry.method {
        Method::Agenda(order) => Some(boxed(Agenda::new(problem, order, steps, slot)?)),
        Method::Pieces => {
            let found = Macros::find(problem.task, slot.monitor)?;
            entry.macros.get_or_init(|| found).as_ref().map(|macros| boxed(Pieces::new(problem, macros, slot)))
        }
        Method::Frontier => Some(boxed(Frontier::new(problem, steps, slot))),
        Method::Horizons => Some(boxed(Horizons::new(problem, steps, slot)?)),
        Method::Prover(Provers::Enumeration) => Enumeration::new(problem, slot).map(boxed),
        Method::Prover(Provers::Counting) => Counting::new(problem, slot).map(boxed),
        Method::Prover(Provers::Parity) => Parity::new(problem, slot).map(boxed),
        Method::Prover(Provers::Pdr) => Some(boxed(Pdr::new(problem, slot)?)),
        Method::Prover(Provers::All | Provers::None) => None,
    })
}

/// Of the provers or of the planners, the one that is furthest behind its share.
fn next_runner(runners: &[Runner], rota: &Rota) -> Option<usize> {
    let furthest_behind = |are_provers: bool| {
        let side = (0..runners.len()).filter(|&index| runners[index].entry.is_prover() == are_provers);
        side.min_by_key(|&index| runners[index].work_per_share())
    };
    let prover = furthest_behind(true);
    let entry_fee = |runner: &Runner| if runner.strategy.is_none() { runner.entry.handicap } else { 0 };
    prover
        .filter(|&index| rota.is_turn_of_provers(entry_fee(&runners[index])))
        .or_else(|| furthest_behind(false))
        .or(prover)
}

/// Advances the strategies in turns. One that runs out of memory leaves its place to the others.
/// Nothing is returned if all have ended without an answer of their own.
pub(super) fn take_turns<'a>(
    entries: impl Iterator<Item = (usize, &'a Entry<'a>)>,
    mut rota: Rota,
    memory: u64,
    board: &Board,
    monitor: &'a Monitor,
) -> Result<Option<Answer>> {
    let mut runners: Vec<_> =
        entries.map(|(place, entry)| Runner { entry, place, strategy: None, overtime_from: None }).collect();
    let mut ending = Ok(None);
    while let Some(next) = next_runner(&runners, &rota) {
        if rota.is_budget_spent() {
            board.is_cut_short.store(true, Relaxed);
            return Ok(None);
        }
        if monitor.under_pressure() {
            let strategies = runners.iter_mut().filter_map(|runner| runner.strategy.as_mut());
            strategies.max_by_key(|strategy| strategy.bytes()).into_iter().for_each(|largest| largest.make_room());
            monitor.relieve();
        }
        let (entry, before) = (runners[next].entry, runners[next].spent());
        let progress = runners[next].advance(memory, board, monitor);
        rota.note(entry.is_prover(), before, runners[next].spent());
        match progress {
            Ok(Progress::Running) => continue,
            Ok(Progress::Found(found)) => {
                monitor.detail(format!("{entry}: found the plan"));
                return Ok(Some(Outcome::Found((entry.problem_number, Found { work: rota.planning(), ..found }))));
            }
            Ok(Progress::Refuted(proof)) => match proof.scope {
                Scope::AllPlans | Scope::CheaperThan(_) => return Ok(Some(Outcome::Refuted(proof))),
                Scope::Within { .. } => board.post(entry, &proof.scope),
            },
            Ok(Progress::ReachedGoal) => {
                monitor.detail(format!("{entry}: reached a goal, so the provers stop"));
                board.is_solvable.store(true, Relaxed);
            }
            Ok(Progress::GaveUp) => {}
            Err(error) if error.kind() == ErrorKind::OutOfMemory => ending = Err(error),
            Err(error) => return Err(error),
        }
        monitor.show(runners.remove(next).place, String::new());
        monitor.relieve();
    }
    ending
}
