//! Which strategies run, and their shares of the time.

use super::agenda::GoalOrder;
use super::problem::{Evidence, Problem};
use super::rota::Side;
use super::strategy::Work;
use crate::analysis::is_permutation_puzzle;
use crate::options::{Provers, Schedule, Settings, StepKind};
use crate::task::{FoundBy, Task};
use crate::transform::Macros;
use std::fmt;
use std::sync::OnceLock;

/// Beside a problem with a bound, one without gets this many times the time: most bounds are slack.
const COST_BLIND_FAVOUR: u64 = 3;
/// Encoding a task costs roughly this much for each part. All but the first entry wait as long, so an easy task is
/// solved without them.
const HANDICAP_PER_PART: Work = 100;
/// Plans of macros are many times longer, so the puzzle's own labels get this much work first.
const MACRO_HANDICAP: Work = 80_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Agenda(GoalOrder),
    Pieces,
    Frontier,
    Horizons,
    /// One by its name.
    Prover(Provers),
}

/// Which of the planning strategies run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mix {
    All,
    /// The agendas and the frontier. They prove nothing.
    Legs,
}

impl Method {
    fn has_legs(self) -> bool {
        matches!(self, Self::Agenda(_) | Self::Frontier)
    }
}

type Share = (Method, StepKind, u64);

pub(super) struct Entry<'a> {
    pub method: Method,
    pub steps: StepKind,
    pub thread: usize,
    /// Its share of its thread.
    pub weight: u64,
    /// The work that it counts as having had at the start.
    pub handicap: Work,
    pub problem: Problem<'a>,
    pub problem_number: usize,
    /// In place of the problem's.
    pub settings: Settings,
    /// Looked for on the first turn of [`Method::Pieces`].
    pub macros: OnceLock<Option<Macros>>,
}

impl Entry<'_> {
    pub fn is_prover(&self) -> bool {
        matches!(self.method, Method::Prover(_))
    }

    pub fn side(&self) -> Side {
        match self.method {
            Method::Prover(Provers::Counting) => Side::ProvingByTheClock,
            Method::Prover(_) => Side::Proving,
            _ => Side::Planning,
        }
    }

    pub fn found_by(&self) -> FoundBy {
        match self.method {
            Method::Prover(_) => FoundBy::Enumeration,
            _ if self.problem.task.factor_count() == 0 => FoundBy::Transformations,
            Method::Agenda(_) => FoundBy::Agenda,
            Method::Pieces => FoundBy::Macros,
            Method::Frontier => FoundBy::Frontier,
            Method::Horizons => FoundBy::Horizons,
        }
    }

    /// What a proof of this entry is about.
    pub fn subject(&self) -> (usize, StepKind) {
        (self.problem_number, self.steps)
    }
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.method {
            Method::Agenda(_) => write!(out, "{} agenda", self.steps)?,
            Method::Pieces => write!(out, "macros")?,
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

pub(super) fn lineup<'a>(problems: &[Problem<'a>], mix: Mix, threads: usize) -> Vec<Entry<'a>> {
    let mut entries = Vec::new();
    for (problem_number, &problem) in problems.iter().enumerate() {
        let is_puzzle = is_permutation_puzzle(problem.task);
        let mut shares = shares(problem, is_puzzle);
        shares.retain(|share| mix == Mix::All || share.0.has_legs());
        let favour = if problems.len() > 1 && problem.bound.is_none() { COST_BLIND_FAVOUR } else { 1 };
        for ((method, steps, weight), thread, copy) in deal(&shares, threads) {
            let mut settings = problem.settings.clone();
            settings.random_seed.0 += copy;
            // In a puzzle each spare step multiplies the work, so the least horizon is also the easiest.
            if is_puzzle && settings.schedule == Schedule::Auto {
                settings.schedule = Schedule::OneByOne;
            }
            let handicap = match method {
                _ if entries.iter().all(|entry: &Entry| entry.thread != thread) => 0,
                Method::Pieces => MACRO_HANDICAP,
                _ => HANDICAP_PER_PART * problem.task.part_count() as Work,
            };
            entries.push(Entry {
                method,
                steps,
                thread,
                weight: weight * favour,
                handicap,
                problem,
                problem_number,
                settings,
                macros: OnceLock::new(),
            });
        }
    }
    entries
}

/// The provers that the settings allow, and that can give the evidence. Their weights count among themselves.
pub(super) fn provers(problem: Problem, threads: usize) -> impl Iterator<Item = Entry> {
    use Provers::{All, Counting, Enumeration, Parity, Pdr};
    // Counting and parity soon end, one way or the other.
    let shares: &[(Provers, u64)] = match problem.evidence {
        Evidence::None => &[(Enumeration, 20), (Counting, 100), (Parity, 50), (Pdr, 20)],
        Evidence::ClashingGoals => &[(Enumeration, 40), (Counting, 20), (Pdr, 20)],
        Evidence::Certificate => &[(Enumeration, 20), (Pdr, 40)],
    };
    let allowed = shares.iter().filter(move |(name, _)| [All, *name].contains(&problem.settings.provers));
    allowed.enumerate().map(move |(turn, &(name, weight))| Entry {
        method: Method::Prover(name),
        steps: StepKind::Exists,
        thread: turn % threads,
        weight,
        handicap: (if name == Enumeration { 1 } else { HANDICAP_PER_PART }) * problem.task.part_count() as Work,
        problem,
        problem_number: 0,
        settings: problem.settings.clone(),
        macros: OnceLock::new(),
    })
}

/// Each share with its thread, and which copy of it that is. Legs go another way with each seed, so every thread has its
/// own agendas and frontier. The other strategies would repeat themselves, so they are dealt out in turn.
fn deal(shares: &[Share], threads: usize) -> Vec<(Share, usize, usize)> {
    let (mut dealt, mut turn) = (Vec::new(), 0);
    for &share in shares {
        if share.0.has_legs() {
            dealt.extend((0..threads).map(|thread| (share, thread, thread)));
        } else {
            dealt.push((share, turn % threads, 0));
            turn += 1;
        }
    }
    // With horizons alone, a thread would be idle.
    let idle = dealt.iter().map(|&(_, thread, _)| thread + 1).max().unwrap_or(threads)..threads;
    dealt.extend(idle.map(|thread| (shares[0], thread, thread)));
    dealt
}

/// Some share always grows whole-task horizons, which keeps the planner complete.
fn shares(problem: Problem, is_puzzle: bool) -> Vec<Share> {
    use Method::{Agenda, Frontier, Horizons, Pieces};
    use StepKind::{Exists, Sequential, Sweep};
    let settings = problem.settings;
    let steps = step_kind(problem.task, settings);
    let (loose, stable) = (Agenda(GoalOrder::Loose), Agenda(GoalOrder::Stable));
    let agenda = if is_puzzle { stable } else { loose };
    match settings.schedule {
        // Sweeps need far fewer steps, but ∃-steps have the mutexes between any two moves of a factor.
        Schedule::Auto if settings.step_kind().is_none() && !is_puzzle => {
            let mut shares = vec![
                (loose, Sweep, 28),
                (Horizons, Sweep, 10),
                (Horizons, Exists, 6),
                (Frontier, Sweep, 46),
                (stable, Exists, 10),
            ];
            // With one label a step, a cost bound is mostly a bound on the horizon, and far easier to prove.
            shares.extend(problem.bound.map(|_| (Horizons, Sequential, 24)));
            shares
        }
        // A plan of macros would break any limit on steps or cost.
        Schedule::Auto
            if settings.step_kind().is_none() && problem.bound.is_none() && settings.max_horizon.is_none() =>
        {
            vec![(agenda, steps, 50), (Horizons, steps, 50), (Pieces, steps, 100)]
        }
        Schedule::Auto => vec![(agenda, steps, 50), (Horizons, steps, 50)],
        Schedule::Agenda => vec![(agenda, steps, 95), (Horizons, steps, 5)],
        Schedule::Geometric | Schedule::OneByOne => vec![(Horizons, steps, 100)],
    }
}
