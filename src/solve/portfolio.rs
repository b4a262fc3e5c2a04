//! Strategies that share time, threads and memory.

use super::board::Board;
use super::lineup::{Mix, lineup, provers};
use super::problem::{Found, Problem};
use super::rota::Rota;
use super::strategy::Work;
use super::turns::{Answer, take_turns};
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Monitor, affordable_threads, guarded, worker};
use crate::task::{FoundBy, Outcome, Proof};
use std::sync::atomic::Ordering::Relaxed;

/// What a search works on.
pub(crate) struct Quest<'a> {
    /// Reductions of one task.
    pub problems: &'a [Problem<'a>],
    /// For the provers, unless the task is known to have a plan.
    pub doubted: Option<Problem<'a>>,
    pub mix: Mix,
    /// For the planners of each thread.
    pub budget: Work,
}

/// Runs the strategies until one has a plan, or their proofs leave nothing to try. A plan comes with the position of its
/// problem; one from the enumeration is for the doubted problem. Nothing is found if the budget is spent first, or legs alone give up.
pub(crate) fn search(quest: Quest, monitor: &Monitor) -> Result<Outcome<Option<(usize, Found)>>> {
    let Quest { problems, doubted, mix, budget } = quest;
    let threads = problems[0].settings.threads.0.min(affordable_threads(monitor.free_memory()));
    let mut entries = lineup(problems, mix, threads);
    // Strategies rarely peak together, so their shares may add up to more than there is.
    let memory = monitor.free_memory() / entries.len().min(2).max(threads) as u64;
    entries.extend(doubted.into_iter().flat_map(|problem| provers(problem, threads)));
    let (board, group) = (Board::new(&entries), monitor.group());
    let run = |hands: &[usize]| {
        let dealt = entries.iter().enumerate().filter(|(_, entry)| hands.contains(&entry.thread));
        let result = guarded(|| take_turns(dealt, Rota::for_planners(problems[0], budget), memory, &board, &group));
        if is_final(&result) {
            group.end_group();
        }
        result
    };
    let results: Vec<Result<Option<Answer>>> = std::thread::scope(|scope| {
        let (mut own_hands, mut others) = (vec![0], Vec::new());
        for hand in 1..threads {
            match worker().spawn_scoped(scope, move || run(&[hand])) {
                Ok(thread) => others.push(thread),
                Err(_) => own_hands.push(hand),
            }
        }
        let own = run(&own_hands);
        let joined =
            others.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| Err(Error::from_panic(&*panic))));
        std::iter::once(own).chain(joined).collect()
    });
    match results.into_iter().min_by_key(rank).expect("there is a thread") {
        Ok(Some(Outcome::Found((problem, found)))) => {
            let solved = doubted.filter(|_| found.found_by == FoundBy::Enumeration).unwrap_or(problems[problem]);
            Ok(Outcome::Found(Some((problem, solved.tidied(found, monitor)))))
        }
        Ok(Some(Outcome::Refuted(proof))) => Ok(Outcome::Refuted(proof)),
        Ok(None) if !board.is_full() && (mix == Mix::Legs || board.is_cut_short.load(Relaxed)) => {
            Ok(Outcome::Found(None))
        }
        Ok(None) => board.joint_proof().map(Outcome::Refuted).ok_or_else(|| monitor.out_of_memory("no formula fits")),
        Err(error) if error.kind() == ErrorKind::Internal => Err(error),
        Err(error) => board.joint_proof().map(Outcome::Refuted).ok_or(error),
    }
}

/// Runs only the provers, on one thread and for so much work. Nothing if they all give up.
pub(crate) fn prove(problem: Problem, budget: Work, monitor: &Monitor) -> Result<Option<Proof>> {
    let entries: Vec<_> = provers(problem, 1).collect();
    let (rota, board) = (Rota::for_provers(problem, budget), Board::new(&entries));
    Ok(match take_turns(entries.iter().enumerate(), rota, monitor.free_memory(), &board, monitor)? {
        Some(Outcome::Refuted(proof)) => Some(proof),
        _ => None,
    })
}

/// Whether a thread's result ends the other threads too.
fn is_final(result: &Result<Option<Answer>>) -> bool {
    result.as_ref().map_or_else(|error| error.kind() != ErrorKind::OutOfMemory, Option::is_some)
}

/// The lowest says the most.
fn rank(result: &Result<Option<Answer>>) -> u8 {
    match result.as_ref().map_err(Error::kind) {
        Ok(Some(_)) => 0,
        Err(ErrorKind::OutOfMemory) => 2,
        Err(ErrorKind::Stopped) => 3,
        Err(_) => 1,
        Ok(None) => 4,
    }
}
