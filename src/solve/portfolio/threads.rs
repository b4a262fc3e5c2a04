//! One search: its members on their threads, and what their results come to.

use super::findings::Findings;
use super::members::{planners, provers};
use super::shares::Participants;
use super::time_split::TimeSplit;
use super::turns::{Build, Turns, TurnsResult};
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Monitor, affordable_threads, guarded, worker};
use crate::solve::problem::{Found, Problem};
use crate::solve::work::{Budget, Work};
use crate::task::Proof;
use std::sync::atomic::Ordering::Relaxed;

/// What a search works on.
#[derive(Clone, Copy)]
pub(crate) struct SearchRequest<'a> {
    /// Reductions of one task.
    pub problems: &'a [Problem<'a>],
    /// Nothing if the task is known to have a plan.
    pub for_provers: Option<Problem<'a>>,
    pub participants: Participants,
    /// For the planners of each thread.
    pub budget: Budget,
}

pub(crate) enum SearchResult {
    Plan(SolvedProblem, Found),
    Refuted(Proof),
    BudgetSpent,
    /// No member that could prove anything took part, and the others have nothing left to try.
    GaveUp,
}

/// The problem of the request that a plan is for.
#[derive(Clone, Copy)]
pub(crate) enum SolvedProblem {
    At(usize),
    ForProvers,
}

pub(in crate::solve) fn search(request: SearchRequest, build: Build, monitor: &Monitor) -> Result<SearchResult> {
    let SearchRequest { problems, for_provers, participants, budget } = request;
    let threads = problems[0].settings.threads.0.min(affordable_threads(monitor.free_memory()));
    let mut members = planners(problems, participants, threads);
    // Strategies rarely peak together, so their shares may add up to more than there is.
    let memory = monitor.free_memory() / members.len().min(2).max(threads) as u64;
    members.extend(for_provers.into_iter().flat_map(|problem| provers(problem, threads)));
    let (findings, group) = (Findings::new(&members), monitor.group());
    let results = on_threads(threads, |own_threads| {
        let own = members.iter().enumerate().filter(|(_, member)| own_threads.contains(&member.thread));
        let split = TimeSplit::for_planners(problems[0], budget);
        let result = guarded(|| Turns::new(own, split, memory, build, &findings, &group).run());
        if ends_all_threads(&result) {
            group.end_group();
        }
        result
    });
    match results.into_iter().min_by_key(rank).expect("there is a thread") {
        Ok(TurnsResult::Plan(member, found)) => {
            let solved =
                if member.is_prover() { SolvedProblem::ForProvers } else { SolvedProblem::At(member.problem_number) };
            Ok(SearchResult::Plan(solved, member.problem.without_needless_actions(found, monitor)))
        }
        Ok(TurnsResult::Refuted(proof)) => Ok(SearchResult::Refuted(proof)),
        Ok(TurnsResult::NoAnswer) => match findings.joint_proof() {
            Some(proof) => Ok(SearchResult::Refuted(proof)),
            None if findings.is_budget_spent.load(Relaxed) => Ok(SearchResult::BudgetSpent),
            None if members.iter().any(|member| member.is_complete()) => Err(monitor.out_of_memory("no formula fits")),
            None => Ok(SearchResult::GaveUp),
        },
        Err(error) if error.kind() == ErrorKind::Internal => Err(error),
        Err(error) => findings.joint_proof().map(SearchResult::Refuted).ok_or(error),
    }
}

pub(in crate::solve) fn prove(
    problem: Problem,
    budget: Work,
    build: Build,
    monitor: &Monitor,
) -> Result<Option<Proof>> {
    let members = provers(problem, 1);
    let (split, findings) = (TimeSplit::for_provers(problem, budget), Findings::new(&members));
    let turns = Turns::new(members.iter().enumerate(), split, monitor.free_memory(), build, &findings, monitor);
    Ok(if let TurnsResult::Refuted(proof) = turns.run()? { Some(proof) } else { None })
}

/// Calls `run` with each thread's number. The calling thread also takes the numbers of those that cannot be started.
fn on_threads<T: Send>(threads: usize, run: impl Fn(&[usize]) -> Result<T> + Sync) -> Vec<Result<T>> {
    std::thread::scope(|scope| {
        let (run, mut own, mut others) = (&run, vec![0], Vec::new());
        for number in 1..threads {
            match worker().spawn_scoped(scope, move || run(&[number])) {
                Ok(thread) => others.push(thread),
                Err(_) => own.push(number),
            }
        }
        let own_result = run(&own);
        let joined =
            others.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| Err(Error::from_panic(&*panic))));
        std::iter::once(own_result).chain(joined).collect()
    })
}

fn ends_all_threads(result: &Result<TurnsResult>) -> bool {
    match result {
        Ok(answer) => !matches!(answer, TurnsResult::NoAnswer),
        Err(error) => error.kind() != ErrorKind::OutOfMemory,
    }
}

/// The lowest says the most.
fn rank(result: &Result<TurnsResult>) -> u8 {
    match result.as_ref().map_err(Error::kind) {
        Ok(TurnsResult::NoAnswer) => 4,
        Ok(_) => 0,
        Err(ErrorKind::OutOfMemory) => 2,
        Err(ErrorKind::Stopped) => 3,
        Err(_) => 1,
    }
}
