//! The strategies of one thread.

use super::agenda::{Agenda, Frontier, Pieces};
use super::board::Board;
use super::horizons::Horizons;
use super::lineup::{Entry, Method};
use super::problem::{Found, Problem};
use super::provers::{Counting, Enumeration, Parity, Pdr};
use super::rota::{Rota, Side};
use super::strategy::{Progress, Slot, Strategy, Work};
use crate::error::{ErrorKind, Result};
use crate::options::Provers;
use crate::run::{Monitor, may_fail};
use crate::task::{Outcome, Scope};
use crate::transform::Macros;
use std::sync::atomic::Ordering::Relaxed;

/// A plan with the position of its problem, or a proof that settles the search.
pub(super) type Answer = Outcome<(usize, Found)>;

/// The sum of an agenda's legs can be below the least horizon of the whole task. So once `max_horizon` is refuted, an
/// agenda still gets this much work, and ends the try that it is on.
const OVERTIME: Work = 1_000_000;
/// A plan that a prover meets is kept in reserve until the planners have had this much work, about a tenth of a second.
/// So on an easy task the options for formulas still decide what the plan and its horizon are.
const PLANNERS_FIRST: Work = 8_000_000;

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
        let goes_on = self.strategy.as_ref().is_some_and(|strategy| strategy.goes_on_once_solvable());
        if board.has_proof_for(self.entry) || (self.entry.is_prover() && board.is_solvable.load(Relaxed) && !goes_on) {
            return true;
        }
        let spent = self.spent();
        board.is_full()
            && spent >= *self.overtime_from.get_or_insert(spent) + OVERTIME
            && !self.strategy.as_ref().is_some_and(|strategy| strategy.deserves_overtime())
    }

    /// No plan depends on a prover, so one that fails only drops out.
    fn advance(&mut self, memory: u64, board: &Board, monitor: &'a Monitor) -> Result<Progress> {
        monitor.check()?;
        if self.is_overtaken(board) {
            return Ok(Progress::GaveUp);
        }
        if !self.entry.is_prover() {
            return self.take_turn(memory, monitor);
        }
        match may_fail(|| self.take_turn(memory, monitor)) {
            Err(error) if error.kind() == ErrorKind::Internal => {
                monitor.log(format!("{}: drops out after an {error}", self.entry));
                self.strategy = None;
                Ok(Progress::GaveUp)
            }
            progress => progress,
        }
    }

    fn take_turn(&mut self, memory: u64, monitor: &'a Monitor) -> Result<Progress> {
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
    const LEAST_BYTES_PER_FACT: usize = 16;
    slot.monitor.reserve(LEAST_BYTES_PER_FACT * entry.problem.task.fact_count(), "the task's analysis")?;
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

/// Of the side whose turn it is, the one that is furthest behind its share.
fn next_runner(runners: &[Runner], rota: &Rota) -> Option<usize> {
    let work_per_share = |&index: &usize| runners[index].work_per_share();
    let furthest_behind =
        |side| (0..runners.len()).filter(|&index| runners[index].entry.side() == side).min_by_key(work_per_share);
    let provers = [Side::Proving, Side::ProvingByTheClock].into_iter().filter_map(furthest_behind);
    let is_due = |&index: &usize| {
        let Runner { entry, strategy, .. } = &runners[index];
        rota.is_turn_of(entry.side(), if strategy.is_none() { entry.handicap } else { 0 })
    };
    let due = provers.clone().filter(is_due).min_by_key(work_per_share);
    due.or_else(|| furthest_behind(Side::Planning)).or_else(|| provers.min_by_key(work_per_share))
}

/// Advances the strategies in turns. One that runs out of memory leaves its place to the others.
/// Nothing is returned if all have ended without an answer of their own.
pub(super) fn take_turns<'a>(
    entries: impl Iterator<Item = (usize, &'a Entry<'a>)>,
    rota: Rota,
    memory: u64,
    board: &Board,
    monitor: &'a Monitor,
) -> Result<Option<Answer>> {
    let runners = entries.map(|(place, entry)| Runner { entry, place, strategy: None, overtime_from: None });
    let mut reserve = None;
    match run(runners.collect(), rota, memory, board, monitor, &mut reserve) {
        Err(error) if error.kind() == ErrorKind::Internal => Err(error),
        Ok(Some(answer)) => Ok(Some(answer)),
        ending => reserve.map_or(ending, |found| Ok(Some(Outcome::Found((0, found))))),
    }
}

/// Leaves a plan that a prover meets in `reserve`.
fn run<'a>(
    mut runners: Vec<Runner<'a>>,
    mut rota: Rota,
    memory: u64,
    board: &Board,
    monitor: &'a Monitor,
    reserve: &mut Option<Found>,
) -> Result<Option<Answer>> {
    let mut ending = Ok(None);
    while let Some(next) = next_runner(&runners, &rota) {
        if reserve.is_some() && rota.planning() >= PLANNERS_FIRST {
            return Ok(None);
        }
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
        let work_of = |runner: &Runner| runner.strategy.as_ref().map_or(0, |strategy| strategy.work());
        let work_before = work_of(&runners[next]);
        let progress = runners[next].advance(memory, board, monitor);
        if entry.side() != Side::ProvingByTheClock {
            monitor.count_work(work_of(&runners[next]).saturating_sub(work_before));
        }
        // A prover that has failed is gone, with its count.
        rota.note(entry.side(), before, runners[next].strategy.as_ref().map_or(before, |strategy| strategy.spent()));
        match progress {
            Ok(Progress::Running) => continue,
            Ok(Progress::Found(found)) => {
                let found = Found { work: rota.planning(), found_by: entry.found_by(), ..found };
                if !entry.is_prover() {
                    monitor.detail(format!("{entry}: found the plan"));
                    return Ok(Some(Outcome::Found((entry.problem_number, found))));
                }
                *reserve = Some(found);
                note_solvable(entry, &mut rota, board, monitor);
            }
            Ok(Progress::Refuted(proof)) => match proof.scope {
                Scope::AllPlans | Scope::CheaperThan(_) => return Ok(Some(Outcome::Refuted(proof))),
                Scope::Within { .. } => board.post(entry, &proof.scope),
            },
            Ok(Progress::ReachedGoal) => note_solvable(entry, &mut rota, board, monitor),
            Ok(Progress::GaveUp) => {}
            Err(error) if error.kind() == ErrorKind::OutOfMemory => ending = Err(error),
            Err(error) => return Err(error),
        }
        monitor.show(runners.remove(next).place, String::new());
        monitor.relieve();
    }
    ending
}

fn note_solvable(prover: &Entry, rota: &mut Rota, board: &Board, monitor: &Monitor) {
    monitor.detail(format!("{prover}: reached a goal, so there is a plan"));
    board.is_solvable.store(true, Relaxed);
    rota.stop_proving_first();
}

#[cfg(test)]
mod tests {
    use super::super::lineup::{Mix, lineup, provers};
    use super::*;
    use crate::analysis::PlainView;
    use crate::options::Settings;
    use crate::solve::Evidence;

    struct Panicking;

    impl Strategy for Panicking {
        fn advance(&mut self) -> Result<Progress> {
            panic!("the basis is singular")
        }

        fn spent(&self) -> Work {
            7
        }

        fn bytes(&self) -> u64 {
            0
        }

        fn make_room(&mut self) {}
    }

    #[test]
    fn a_prover_that_panics_only_drops_out() {
        let task = &crate::read_task(include_bytes!("../../examples/courier.json"), "courier").unwrap();
        let (settings, plain_view) = (&Settings { prove_first: true, ..Settings::default() }, &PlainView::default());
        let problem = Problem { task, mutexes: None, plain_view, settings, bound: None, evidence: Evidence::None };
        let entries = Vec::from_iter(lineup(&[problem], Mix::All, 1).into_iter().chain(provers(problem, 1)));
        let monitor = Monitor::unattended();
        let runners = entries.iter().map(|entry| {
            let strategy = entry.is_prover().then(|| Box::new(Panicking) as Box<dyn Strategy>);
            Runner { entry, place: 0, strategy, overtime_from: None }
        });
        let rota = Rota::for_planners(problem, Work::MAX);
        let answer = run(runners.collect(), rota, u64::MAX, &Board::new(&entries), &monitor, &mut None);
        let (_, found) = answer.unwrap().unwrap().unwrap();
        assert!(task.check(found.labels).is_ok());
    }
}
