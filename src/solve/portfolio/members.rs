//! Which strategies and provers run, and their shares of the time.

use super::time_split::Side;
use crate::analysis::is_permutation_puzzle;
use crate::options::{Prover, Schedule, Settings, StepKind};
use crate::solve::problem::{Evidence, Problem};
use crate::solve::work::Work;
use crate::task::{FoundBy, Task};
use std::fmt;

/// Beside a problem with a bound, one without gets this many times the time: most bounds are slack.
const COST_BLIND_WEIGHT: u64 = 3;
/// Encoding a task costs roughly this much for each part. All but the first member wait as long, so an easy task is
/// solved without them.
const DELAY_PER_PART: Work = 100;
/// Plans of macros are many times longer, so the puzzle's own labels get this much work first.
const MACRO_DELAY: Work = 80_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::solve) enum Method {
    Agenda,
    StableAgenda,
    Macros,
    Frontier,
    Horizons,
    Prover(Prover),
}

/// Which of the planning strategies run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Participants {
    All,
    /// The agendas and the frontier, which find another plan with each seed.
    Randomised,
}

impl Method {
    fn is_randomised(self) -> bool {
        matches!(self, Self::Agenda | Self::StableAgenda | Self::Frontier)
    }
}

type Share = (Method, StepKind, u64);

/// A strategy or a prover, with all that it works on.
pub(in crate::solve) struct Member<'a> {
    pub method: Method,
    pub steps: StepKind,
    pub problem: Problem<'a>,
    /// In place of the problem's.
    pub settings: Settings,
    pub(super) problem_number: usize,
    pub(super) thread: usize,
    /// Of its thread.
    pub(super) share: u64,
    /// The work that it counts as having had at the start.
    pub(super) delay: Work,
}

impl Member<'_> {
    pub(super) fn is_prover(&self) -> bool {
        matches!(self.method, Method::Prover(_))
    }

    /// Whether it ends with a plan or a proof, given the time and the memory.
    pub(super) fn is_complete(&self) -> bool {
        self.method == Method::Horizons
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
            Method::Agenda | Method::StableAgenda => FoundBy::Agenda,
            Method::Macros => FoundBy::Macros,
            Method::Frontier => FoundBy::Frontier,
            Method::Horizons => FoundBy::Horizons,
        }
    }
}

impl fmt::Display for Member<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.method {
            Method::Agenda | Method::StableAgenda => write!(out, "{} agenda", self.steps)?,
            Method::Macros => write!(out, "macros")?,
            Method::Frontier => write!(out, "{} frontier", self.steps)?,
            Method::Horizons => write!(out, "{}", self.steps)?,
            Method::Prover(name) => write!(out, "{name}")?,
        }
        if self.problem_number > 0 { write!(out, " under the bound") } else { Ok(()) }
    }
}

/// The kind of step that the settings ask for, with `auto` resolved.
pub(crate) fn step_kind(task: &Task, settings: &Settings) -> StepKind {
    settings
        .step_kind()
        .unwrap_or_else(|| if is_permutation_puzzle(task) { StepKind::Sequential } else { StepKind::Sweep })
}

pub(super) fn planners<'a>(problems: &[Problem<'a>], participants: Participants, threads: usize) -> Vec<Member<'a>> {
    let mut members: Vec<Member> = Vec::new();
    for (problem_number, &problem) in problems.iter().enumerate() {
        let is_puzzle = is_permutation_puzzle(problem.task);
        let mut shares = shares(problem, is_puzzle);
        shares.retain(|share| participants == Participants::All || share.0.is_randomised());
        let weight = if problems.len() > 1 && problem.bound.is_none() { COST_BLIND_WEIGHT } else { 1 };
        for ((method, steps, share), thread, copy) in spread_over_threads(&shares, threads) {
            let mut settings = problem.settings.clone();
            settings.random_seed.0 += copy;
            // In a puzzle each spare step multiplies the work, so the least horizon is also the easiest.
            if is_puzzle && settings.schedule == Schedule::Auto {
                settings.schedule = Schedule::OneByOne;
            }
            let delay = match method {
                _ if members.iter().all(|member| member.thread != thread) => 0,
                Method::Macros => MACRO_DELAY,
                _ => DELAY_PER_PART * problem.task.part_count() as Work,
            };
            members.push(Member { method, steps, problem, settings, problem_number, thread, share: share * weight, delay });
        }
    }
    members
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
        delay: (if prover == Enumeration { 1 } else { DELAY_PER_PART }) * problem.task.part_count() as Work,
    };
    allowed.enumerate().map(member).collect()
}

/// Each share with its thread, and which copy of it that is. Every thread has its own copy of a randomised strategy.
/// The others would only repeat themselves, so each goes to one thread.
fn spread_over_threads(shares: &[Share], threads: usize) -> Vec<(Share, usize, usize)> {
    let (mut spread, mut next_thread) = (Vec::new(), 0);
    for &share in shares {
        if share.0.is_randomised() {
            spread.extend((0..threads).map(|thread| (share, thread, thread)));
        } else {
            spread.push((share, next_thread % threads, 0));
            next_thread += 1;
        }
    }
    // With horizons alone, a thread would be idle.
    let idle = spread.iter().map(|&(_, thread, _)| thread + 1).max().unwrap_or(threads)..threads;
    spread.extend(idle.map(|thread| (shares[0], thread, thread)));
    spread
}

/// Some share always grows whole-task horizons, which keeps the planner complete.
fn shares(problem: Problem, is_puzzle: bool) -> Vec<Share> {
    use Method::{Agenda, Frontier, Horizons, Macros, StableAgenda};
    use StepKind::{Exists, Sequential, Sweep};
    let settings = problem.settings;
    let steps = step_kind(problem.task, settings);
    let agenda = if is_puzzle { StableAgenda } else { Agenda };
    match settings.schedule {
        // Sweeps need far fewer steps, but ∃-steps have the mutexes between any two moves of a factor.
        Schedule::Auto if settings.step_kind().is_none() && !is_puzzle => {
            let mut shares = vec![
                (Agenda, Sweep, 28),
                (Horizons, Sweep, 10),
                (Horizons, Exists, 6),
                (Frontier, Sweep, 46),
                (StableAgenda, Exists, 10),
            ];
            // With one label a step, a cost bound is mostly a bound on the horizon, and far easier to prove.
            shares.extend(problem.bound.map(|_| (Horizons, Sequential, 24)));
            shares
        }
        // A plan of macros would break any limit on steps or cost.
        Schedule::Auto
            if settings.step_kind().is_none() && problem.bound.is_none() && settings.max_horizon.is_none() =>
        {
            vec![(agenda, steps, 50), (Horizons, steps, 50), (Macros, steps, 100)]
        }
        Schedule::Auto => vec![(agenda, steps, 50), (Horizons, steps, 50)],
        Schedule::Agenda => vec![(agenda, steps, 95), (Horizons, steps, 5)],
        Schedule::Geometric | Schedule::OneByOne => vec![(Horizons, steps, 100)],
    }
}
