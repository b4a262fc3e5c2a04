//! Which strategies run on a problem, with which kind of step and which share of the time.

use crate::analysis::is_permutation_puzzle;
use crate::options::StepKind::{Exists, Sequential, Sweep};
use crate::options::StrategyName::{Agenda, Errands, Flows, Frontier, Horizons, Macros, StableAgenda, Width};
use crate::options::{Schedule, Settings, StepKind, Strategies, StrategyName, StrategyShare};
use crate::solve::problem::Problem;
use crate::task::Task;

/// Which of the strategies take part in a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Participants {
    /// As the options say.
    All,
    /// Of those, the ones that find another plan with each seed; or the one of them that is `preferred`, if it is such.
    Randomised { preferred: Option<StrategyName> },
    /// Horizons alone, whatever the options say.
    Complete,
}

impl Participants {
    fn include(self, name: StrategyName) -> bool {
        match self {
            Self::Randomised { preferred: Some(preferred) } if is_randomised(preferred) => name == preferred,
            Self::Randomised { .. } => is_randomised(name),
            Self::All | Self::Complete => true,
        }
    }
}

pub(super) fn is_randomised(name: StrategyName) -> bool {
    matches!(name, Agenda | StableAgenda | Frontier | Width)
}

/// How many times its first size a share grows to. A small task that stays unsolved is hardly one for greedy legs.
pub(super) fn growth(name: StrategyName) -> u64 {
    match name {
        Width => 10,
        Horizons => 3,
        _ => 1,
    }
}

/// The kind of step that the settings ask for, with `auto` resolved.
pub(crate) fn step_kind(task: &Task, settings: &Settings) -> StepKind {
    step_kind_for(is_permutation_puzzle(task), settings)
}

fn step_kind_for(is_puzzle: bool, settings: &Settings) -> StepKind {
    settings.step_kind().unwrap_or(if is_puzzle { Sequential } else { Sweep })
}

/// All that run on `problem`, as a value for the option `strategies`.
pub(crate) fn strategies_for(problem: Problem) -> Strategies {
    Strategies(shares(problem, is_permutation_puzzle(problem.task), Participants::All))
}

/// Each has its kind of step, if it takes one.
pub(super) fn shares(problem: Problem, is_puzzle: bool, participants: Participants) -> Vec<StrategyShare> {
    let (settings, steps) = (problem.settings, step_kind_for(is_puzzle, problem.settings));
    let chosen = match &settings.strategies.0 {
        _ if participants == Participants::Complete => vec![(Horizons, steps, 1)],
        // A task without factors needs no formula, and its plan must not depend on what is named.
        Some(named) if problem.task.factor_count() > 0 => {
            named.0.iter().map(|each| (each.name, each.steps.unwrap_or(steps), each.share as usize)).collect()
        }
        _ => automatic_shares(problem, is_puzzle, steps),
    };
    // Macros, errands and flows pay no heed to a limit on steps or cost.
    let is_unlimited = problem.bound.is_none() && settings.max_horizon.is_none();
    let takes_part = |name| match name {
        _ if !participants.include(name) => false,
        // Its sweeps repeat labels, so they are no steps that `max_horizon` could count. They have no axioms or guards.
        Width => settings.max_horizon.is_none() && problem.task.logic().is_empty(),
        Macros => is_unlimited,
        Errands => is_unlimited && problem.task.logic().is_empty(),
        Flows => is_unlimited && problem.analyses.for_flows(problem.task).is_some(),
        _ => true,
    };
    let running = chosen.into_iter().filter(|&(name, _, share)| share > 0 && takes_part(name));
    running
        .map(|(name, steps, share)| StrategyShare {
            name,
            steps: name.takes_steps().then_some(steps),
            share: share as u64,
        })
        .collect()
}

/// Horizons are among them, which keeps the planner complete, unless levers turn them off.
fn automatic_shares(problem: Problem, is_puzzle: bool, steps: StepKind) -> Vec<(StrategyName, StepKind, usize)> {
    let (settings, tune) = (problem.settings, &problem.settings.tune);
    let agenda = if is_puzzle { StableAgenda } else { Agenda };
    let has_resources = || !problem.analyses.resources(problem.task, tune.resources).is_empty();
    match settings.schedule {
        Schedule::Geometric | Schedule::OneByOne => vec![(Horizons, steps, 100)],
        Schedule::Agenda => vec![(agenda, steps, 95), (Horizons, steps, 5)],
        Schedule::Auto if settings.step_kind().is_some() => vec![(agenda, steps, 50), (Horizons, steps, 50)],
        Schedule::Auto if is_puzzle => {
            vec![(agenda, steps, 50), (Horizons, steps, 50), (Macros, steps, tune.macros)]
        }
        Schedule::Auto => vec![
            (Agenda, Sweep, tune.agenda_share),
            (Horizons, Sweep, tune.horizons_share),
            // Where the width search cannot run, the frontier makes up for it.
            (Frontier, Sweep, tune.frontier_share * if problem.task.logic().is_empty() { 3 } else { 5 } / 3),
            (Width, Sweep, tune.width_share),
            (Errands, Sweep, if has_resources() { tune.errands_share } else { 0 }),
            (Flows, Sweep, tune.flows_share),
            // ∃-steps order the labels otherwise, so a plan may fit into fewer of them than of sweeps.
            (Horizons, Exists, if settings.max_horizon.is_some() { 6 } else { 0 }),
            // With one label a step, a cost bound is mostly a bound on the horizon, and far easier to prove.
            (Horizons, Sequential, if problem.bound.is_some() { 24 } else { 0 }),
        ],
    }
}
