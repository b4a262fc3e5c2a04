//! Which strategies run, and their shares of the time.

use super::agenda::GoalOrder;
use super::problem::Problem;
use crate::analysis::is_permutation_puzzle;
use crate::options::{Schedule, Settings, StepKind};
use crate::task::Task;
use std::fmt;

/// Beside a problem with a bound, one without gets this many times the time: most bounds are slack.
const COST_BLIND_FAVOUR: u64 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Agenda(GoalOrder),
    Frontier,
    Horizons,
}

pub(super) struct Entry<'a> {
    pub method: Method,
    pub steps: StepKind,
    /// Its share of its thread.
    pub weight: u64,
    pub problem: Problem<'a>,
    pub problem_number: usize,
    /// In place of the problem's.
    pub settings: Settings,
}

impl Entry<'_> {
    /// What a proof of this entry is about.
    pub fn subject(&self) -> (usize, StepKind) {
        (self.problem_number, self.steps)
    }
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.method {
            Method::Agenda(_) => write!(out, "{} agenda", self.steps)?,
            Method::Frontier => write!(out, "{} frontier", self.steps)?,
            Method::Horizons => write!(out, "{}", self.steps)?,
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

/// Entries are dealt to threads in turn.
pub(super) fn lineup<'a>(problems: &[Problem<'a>], threads: usize) -> Vec<Entry<'a>> {
    let mut entries = Vec::new();
    for (problem_number, &problem) in problems.iter().enumerate() {
        let is_puzzle = is_permutation_puzzle(problem.task);
        let shares = shares(problem, is_puzzle);
        let favour = if problems.len() > 1 && problem.bound.is_none() { COST_BLIND_FAVOUR } else { 1 };
        for index in 0..shares.len().max(threads) {
            let (method, steps, weight) = shares[index % shares.len()];
            let mut settings = problem.settings.clone();
            settings.random_seed.0 += index / shares.len();
            // In a puzzle each spare step multiplies the work, so the least horizon is also the easiest.
            if is_puzzle && settings.schedule == Schedule::Auto {
                settings.schedule = Schedule::OneByOne;
            }
            entries.push(Entry { method, steps, weight: weight * favour, problem, problem_number, settings });
        }
    }
    entries
}

/// Some share always grows whole-task horizons, which keeps the planner complete.
fn shares(problem: Problem, is_puzzle: bool) -> Vec<(Method, StepKind, u64)> {
    use Method::{Agenda, Frontier, Horizons};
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
        Schedule::Auto => vec![(agenda, steps, 50), (Horizons, steps, 50)],
        Schedule::Agenda => vec![(agenda, steps, 95), (Horizons, steps, 5)],
        Schedule::Geometric | Schedule::OneByOne => vec![(Horizons, steps, 100)],
    }
}
