//! Which strategies run, and their shares of the time.

use super::Problem;
use super::agenda::GoalOrder;
use crate::analysis;
use crate::options::{Parallelism, Schedule, Settings};
use crate::task::Task;
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Agenda(GoalOrder),
    Horizons,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub method: Method,
    pub parallelism: Parallelism,
    /// Its share of its thread.
    pub weight: u64,
    pub settings: Settings,
}

impl fmt::Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.method {
            Method::Agenda(_) => write!(out, "{} agenda", self.parallelism),
            Method::Horizons => write!(out, "{}", self.parallelism),
        }
    }
}

/// The parallelism that the settings ask for, with `auto` resolved.
pub(crate) fn step_kind(task: &Task, settings: &Settings) -> Parallelism {
    match settings.parallelism {
        Parallelism::Auto if analysis::is_sequential(task) => Parallelism::Sequential,
        Parallelism::Auto => Parallelism::Sweep,
        given => given,
    }
}

/// Some entry always grows whole-task horizons, which keeps the planner complete. Entries are dealt to threads in turn.
pub(super) fn lineup(problem: Problem) -> Vec<Entry> {
    use Method::{Agenda, Horizons};
    use Parallelism::{Exists, Sequential, Sweep};
    let settings = problem.settings;
    let steps = step_kind(problem.task, settings);
    let is_free = settings.parallelism == Parallelism::Auto && steps == Sweep;
    let (loose, stable) = (Agenda(GoalOrder::Loose), Agenda(GoalOrder::Stable));
    let is_puzzle = analysis::is_sequential(problem.task);
    let agenda = if is_puzzle { stable } else { loose };
    let mut shares = match settings.schedule {
        // Sweeps need far fewer steps, but ∃-steps have the mutexes between any two moves of a factor.
        Schedule::Auto if is_free => {
            vec![(loose, Sweep, 40), (Horizons, Sweep, 17), (Horizons, Exists, 13), (stable, Exists, 30)]
        }
        Schedule::Auto => vec![(agenda, steps, 50), (Horizons, steps, 50)],
        Schedule::Agenda => vec![(agenda, steps, 95), (Horizons, steps, 5)],
        Schedule::Geometric | Schedule::OneByOne => vec![(Horizons, steps, 100)],
    };
    // With one label a step, a cost bound is mostly a bound on the horizon, and far easier to prove.
    if is_free && settings.schedule == Schedule::Auto && problem.bound.is_some() {
        shares.push((Horizons, Sequential, 30));
    }
    let entry = |index: usize| {
        let (method, parallelism, weight) = shares[index % shares.len()];
        let mut settings = settings.clone();
        settings.random_seed.0 += index / shares.len();
        // In a puzzle each spare step multiplies the work, so the least horizon is also the easiest.
        if is_puzzle && settings.schedule == Schedule::Auto {
            settings.schedule = Schedule::OneByOne;
        }
        Entry { method, parallelism, weight, settings }
    };
    (0..shares.len().max(settings.threads.0)).map(entry).collect()
}
