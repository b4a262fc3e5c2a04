//! The members of a portfolio: each strategy and prover with its problem, its thread and its seed.

use super::shares::{Participants, growth, is_randomised, shares};
use super::time_split::Side;
use crate::analysis::is_permutation_puzzle;
use crate::options::{Prover, Schedule, Settings, StepKind, StrategyName, StrategyShare};
use crate::solve::problem::{Evidence, Problem};
use crate::solve::work::Work;
use crate::task::FoundBy;
use std::fmt;

/// Beside a problem with a bound, one without gets this many times the time: most bounds are slack.
const COST_BLIND_WEIGHT: u64 = 3;
/// Encoding a task costs roughly this much for each part. All but the first member wait as long, so an easy task is
/// solved without them.
const DELAY_PER_PART: Work = 100;
/// The frontier and the width search encode only small pieces.
const FRONTIER_DELAY_PER_PART: Work = 20;
/// The others' plans are mostly cheaper, so the width search waits this much longer, unless it is guided by costs.
const WIDTH_DELAY: Work = 10_000_000;
/// A share that grows has done so in full after this much work, and so much more for each part of the task.
const GROWING_WORK: Work = 600_000_000;
const GROWING_WORK_PER_PART: Work = 30_000;
/// With several threads, a strategy has this many times its share on the threads where it is at home.
const AT_HOME_WEIGHT: u64 = 8;
/// Plans of macros are many times longer, so the puzzle's own labels get this much work first.
const MACRO_DELAY: Work = 80_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::solve) enum Method {
    Strategy(StrategyName),
    Prover(Prover),
}

/// A strategy or a prover, with all that it works on.
pub(in crate::solve) struct Member<'a> {
    pub method: Method,
    pub steps: StepKind,
    pub problem: Problem<'a>,
    /// In place of the problem's.
    pub settings: Settings,
    pub(super) problem_number: usize,
    pub(super) thread: usize,
    /// Of its thread: at first, and in the end.
    share: u64,
    last_share: u64,
    /// The work that it counts as having had at the start.
    pub(super) delay: Work,
}

impl Member<'_> {
    pub(super) fn is_prover(&self) -> bool {
        matches!(self.method, Method::Prover(_))
    }

    pub(super) fn strategy(&self) -> Option<StrategyName> {
        match self.method {
            Method::Strategy(name) => Some(name),
            Method::Prover(_) => None,
        }
    }

    /// Whether it ends with a plan or a proof, given the time and the memory.
    pub(super) fn is_complete(&self) -> bool {
        self.method == Method::Strategy(StrategyName::Horizons)
    }

    /// Of its thread, once the planners there have been charged so much.
    pub(super) fn share_after(&self, planning: Work) -> u64 {
        let growing = GROWING_WORK + GROWING_WORK_PER_PART * self.problem.task.part_count() as Work;
        self.share + (self.last_share - self.share) * planning.min(growing) / growing
    }

    pub(super) fn side(&self) -> Side {
        match self.method {
            Method::Prover(Prover::Counting) => Side::ProvingByTheClock,
            Method::Prover(_) => Side::Proving,
            _ => Side::Planning,
        }
    }

    pub(super) fn found_by(&self) -> FoundBy {
        match self.method {
            Method::Prover(_) => FoundBy::Enumeration,
            _ if self.problem.task.factor_count() == 0 => FoundBy::Transformations,
            Method::Strategy(StrategyName::Agenda | StrategyName::StableAgenda) => FoundBy::Agenda,
            Method::Strategy(StrategyName::Macros) => FoundBy::Macros,
            Method::Strategy(StrategyName::Frontier) => FoundBy::Frontier,
            Method::Strategy(StrategyName::Width) => FoundBy::Width,
            Method::Strategy(StrategyName::Errands) => FoundBy::Errands,
            Method::Strategy(StrategyName::Flows) => FoundBy::Flows,
            Method::Strategy(StrategyName::Horizons) => FoundBy::Horizons,
        }
    }
}

/// As the options `strategies` and `provers` name it.
impl fmt::Display for Member<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.method {
            Method::Strategy(name) if !name.takes_steps() => write!(out, "{name}")?,
            Method::Strategy(name) => write!(out, "{name}_{}", self.steps)?,
            Method::Prover(name) => write!(out, "{name}")?,
        }
        if self.problem_number > 0 { write!(out, " under the bound") } else { Ok(()) }
    }
}

pub(super) fn planners<'a>(problems: &[Problem<'a>], participants: Participants, threads: usize) -> Vec<Member<'a>> {
    let mut members: Vec<Member> = Vec::new();
    for (problem_number, &problem) in problems.iter().enumerate() {
        let is_puzzle = is_permutation_puzzle(problem.task);
        let shares = shares(problem, is_puzzle, participants);
        let weight = if problems.len() > 1 && problem.bound.is_none() { COST_BLIND_WEIGHT } else { 1 };
        for (StrategyShare { name, steps, share }, thread, copy) in spread_over_threads(&shares, threads) {
            let mut settings = problem.settings.clone();
            settings.random_seed.0 += copy;
            // In a puzzle each spare step multiplies the work, so the least horizon is also the easiest.
            if is_puzzle && settings.schedule == Schedule::Auto {
                settings.schedule = Schedule::OneByOne;
            }
            let is_first = members.iter().all(|member| member.thread != thread);
            let (method, steps) = (Method::Strategy(name), steps.unwrap_or(StepKind::Sequential));
            members.push(Member {
                method,
                steps,
                problem,
                settings,
                problem_number,
                thread,
                share: share * weight,
                last_share: share * weight * growth(name),
                delay: if is_first { 0 } else { delay(name, problem) },
            });
        }
    }
    members
}

fn delay(name: StrategyName, problem: Problem) -> Work {
    let parts = problem.task.part_count() as Work;
    match name {
        StrategyName::Macros => MACRO_DELAY,
        StrategyName::Width if problem.bound.is_none() => WIDTH_DELAY + FRONTIER_DELAY_PER_PART * parts,
        StrategyName::Frontier | StrategyName::Width => FRONTIER_DELAY_PER_PART * parts,
        _ => DELAY_PER_PART * parts,
    }
}

/// The provers that the settings allow, and that can give the evidence. Their shares count among themselves.
pub(super) fn provers(problem: Problem, threads: usize) -> Vec<Member> {
    use Prover::{Counting, Enumeration, Parity, Pdr};
    // Counting and parity soon end, one way or the other.
    let shares: &[(Prover, u64)] = match problem.evidence {
        Evidence::None => &[(Enumeration, 20), (Counting, 100), (Parity, 50), (Pdr, 20)],
        Evidence::ClashingGoals => &[(Enumeration, 40), (Counting, 20), (Pdr, 20)],
        Evidence::Certificate => &[(Enumeration, 20), (Pdr, 40)],
    };
    let allowed = shares.iter().filter(|(prover, _)| problem.settings.provers.includes(*prover));
    let member = |(position, &(prover, share)): (usize, _)| Member {
        method: Method::Prover(prover),
        steps: StepKind::Exists,
        problem,
        settings: problem.settings.clone(),
        problem_number: 0,
        thread: position % threads,
        share,
        last_share: share,
        delay: (if prover == Enumeration { 1 } else { DELAY_PER_PART }) * problem.task.part_count() as Work,
    };
    allowed.enumerate().map(member).collect()
}

/// Each share with its thread, and which copy of it that is. Every thread has its own copy of a randomised strategy.
/// The others would only repeat themselves, so each goes to one thread.
///
/// Another seed hardly helps a strategy that advances steadily, but a thread of its own does. So the agenda is at home on
/// the even threads, and the best-first searches on the odd ones. The first copy, which is the one of a single thread, is at home.
fn spread_over_threads(shares: &[StrategyShare], threads: usize) -> Vec<(StrategyShare, usize, usize)> {
    let (mut spread, mut next_thread) = (Vec::new(), 0);
    for &away in shares {
        let at_home = StrategyShare { share: away.share * if threads > 1 { AT_HOME_WEIGHT } else { 1 }, ..away };
        if is_randomised(away.name) {
            let home = usize::from(matches!(away.name, StrategyName::Frontier | StrategyName::Width));
            let on_thread = |copy: usize| (home + copy) % threads;
            let share = |thread: usize| if thread % 2 == home { at_home } else { away };
            spread.extend((0..threads).map(|copy| (share(on_thread(copy)), on_thread(copy), copy)));
        } else {
            spread.push((at_home, next_thread % threads, 0));
            next_thread += 1;
        }
    }
    // With horizons alone, a thread would be idle.
    let idle = spread.iter().map(|&(_, thread, _)| thread + 1).max().unwrap_or(threads)..threads;
    spread.extend(idle.map(|thread| (shares[0], thread, thread)));
    spread
}
