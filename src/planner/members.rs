//! The members of a stage: each row of the table that applies, with its task, its thread and its share.

use super::query::{Job, Query};
use super::reduced::Reduced;
use super::table::{Case, LAST_RESORT, ROWS, Role, Row, Stage, Timed, step_kind};
use crate::engines::{Budget, Participants};
use crate::run::{StepKind, Strategies, StrategyName, StrategyShare, Work, affordable_threads};
use crate::task::{Bound, FoundBy};
use std::fmt;

/// Beside a problem with a bound, one without gets this many times the time: most bounds are slack.
const COST_BLIND_WEIGHT: u64 = 3;
/// A share that grows has done so in full after this much work, and so much more for each part of the task.
const GROWING_WORK: Work = 400_000_000;
const GROWING_WORK_PER_PART: Work = 20_000;
/// With several threads, a strategy has this many times its share on the threads where it is at home.
const AT_HOME_WEIGHT: u64 = 8;
/// A lower bound may take these parts of the memory that is free at the start: for an optimum, and otherwise.
const OPTIMAL_MEMORY_SHARE: f64 = 0.8;
const MEMORY_SHARE: f64 = 0.25;
const MAX_BYTES: u64 = 1 << 36;

/// What the engines of each role work on. A role without a task takes no part.
#[derive(Clone, Default)]
pub(super) struct Tasks<'a> {
    pub for_strategies: Vec<&'a Reduced>,
    pub for_provers: Option<&'a Reduced>,
    pub for_bounds: Option<&'a Reduced>,
    pub for_seats: Option<&'a Reduced>,
    /// A timed task, where not every plan for its labels will do. The provers that overlook times then give no plans.
    pub with_times: Option<&'a Reduced>,
}

#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub row: &'static Row,
    pub reduced: &'a Reduced,
    pub bound: Bound,
    pub steps: StepKind,
    /// Among the strategies' tasks.
    pub problem_number: usize,
    pub thread: usize,
    /// Of its side on its thread, at first.
    share: u64,
    pub delay: Work,
    pub memory: u64,
    pub gives_plans: bool,
}

impl<'a> Member<'a> {
    /// Nothing if the row does not apply. The `choice` of the option `strategies` comes before its own share and steps.
    fn new(row: &'static Row, reduced: &'a Reduced, choice: Option<&StrategyShare>, job: Job) -> Option<Self> {
        // Lower bounds ask the incumbent, and provers are about all plans.
        let bound = if matches!(row.role, Role::Strategy(..) | Role::Seated(..)) {
            job.query.wanted.bound
        } else {
            Bound::Infinite
        };
        let (problem, has_all_actions) =
            (reduced.problem(job.settings, bound, job.query.max_horizon), job.incumbent.known().has_all_actions);
        let case = &Case { problem, query: job.query, has_all_actions };
        let share = choice.map_or_else(|| (row.share)(case) as u64, |choice| choice.share);
        (share > 0 && row.takes.includes(problem.task) && row.timed.includes(problem.task) && (row.supports)(case))
            .then(|| {
                let steps = choice.and_then(|choice| choice.steps).or(row.steps).unwrap_or_else(|| step_kind(problem));
                Self {
                    row,
                    reduced,
                    bound: problem.bound,
                    steps,
                    problem_number: 0,
                    thread: 0,
                    share,
                    delay: (row.delay)(case),
                    memory: 0,
                    gives_plans: true,
                }
            })
    }

    pub fn strategy(&self) -> Option<StrategyName> {
        if let Role::Strategy(name, ..) = self.row.role { Some(name) } else { None }
    }

    /// Whether it ends with a plan or a proof, given the time and the memory.
    pub fn is_complete(&self) -> bool {
        self.strategy() == Some(StrategyName::Horizons)
    }

    fn is_randomised(&self) -> bool {
        self.strategy().is_some_and(StrategyName::is_randomised)
    }

    /// Whether it is the engine of an `earlier` stage, and goes on where that has stopped.
    pub fn continues(&self, earlier: &Self) -> bool {
        self.row.stages.len() > 1 && std::ptr::eq(self.row, earlier.row) && std::ptr::eq(self.reduced, earlier.reduced)
    }

    /// Once the planners of its thread have been charged so much.
    pub fn share_after(&self, planning: Work) -> u64 {
        let growing = GROWING_WORK + GROWING_WORK_PER_PART * self.reduced.task().part_count() as Work;
        self.share + self.share * (self.row.growth - 1) * planning.min(growing) / growing
    }

    pub fn found_by(&self) -> FoundBy {
        match self.row.role {
            _ if self.reduced.task().factor_count() == 0 => FoundBy::Transformations,
            Role::Strategy(_, found_by, _) => found_by,
            _ => FoundBy::Enumeration,
        }
    }
}

/// As the options `strategies` and `provers` name it.
impl fmt::Display for Member<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.row.role {
            Role::Strategy(name, ..) if name.takes_steps() => write!(out, "{name}_{}", self.steps)?,
            Role::Strategy(name, ..) => write!(out, "{name}")?,
            Role::Prover(name, _) => write!(out, "{name}")?,
            Role::LowerBound(name, _) | Role::Seated(name, _) => write!(out, "{name}")?,
        }
        if self.problem_number > 0 { write!(out, " under the bound") } else { Ok(()) }
    }
}

pub(super) fn members<'a>(stage: Stage, tasks: &Tasks<'a>, job: Job) -> Vec<Member<'a>> {
    let (free, mut members) = (job.monitor.free_memory(), Vec::<Member>::new());
    let threads =
        if tasks.for_strategies.is_empty() { 1 } else { job.settings.threads.0.min(affordable_threads(free)) };
    for (problem_number, &reduced) in tasks.for_strategies.iter().enumerate() {
        for member in spread_over_threads(&strategies(reduced, job), threads) {
            let weight =
                if tasks.for_strategies.len() > 1 && !member.bound.is_finite() { COST_BLIND_WEIGHT } else { 1 };
            let delay = if members.iter().all(|other| other.thread != member.thread) { 0 } else { member.delay };
            members.push(Member { problem_number, share: member.share * weight, delay, ..member });
        }
    }
    // Strategies rarely peak together, so their shares may add up to more than there is.
    let memory = free / members.len().clamp(1, 2).max(threads) as u64;
    let is_limited = job.query.wanted.bound.is_finite() || job.query.max_horizon.is_some();
    let is_for_a_proof = is_limited && !matches!(job.query.participants, Participants::Randomised { .. });
    if let Some(&reduced) =
        tasks.for_strategies.last().filter(|_| is_for_a_proof && !members.iter().any(Member::is_complete))
    {
        members.extend(Member::new(&LAST_RESORT, reduced, None, job));
    }
    members.iter_mut().for_each(|member| member.memory = memory);
    let share_for_bounds = if job.query.is_for_the_optimum() { OPTIMAL_MEMORY_SHARE } else { MEMORY_SHARE };
    for row in ROWS.iter().filter(|row| row.stages.contains(&stage)) {
        let prover_count = members.iter().filter(|member| matches!(member.row.role, Role::Prover(..))).count();
        let (reduced, thread, memory) = match row.role {
            Role::Strategy(..) => continue,
            Role::Prover(name, _) => {
                let own =
                    if row.timed == Timed::Only { tasks.for_provers.and(tasks.with_times) } else { tasks.for_provers };
                (own.filter(|_| job.settings.provers.includes(name)), prover_count % threads, memory)
            }
            Role::LowerBound(..) => (tasks.for_bounds, 0, MAX_BYTES.min((free as f64 * share_for_bounds) as u64)),
            Role::Seated(..) => (tasks.for_seats, 0, memory),
        };
        members.extend(reduced.and_then(|reduced| Member::new(row, reduced, None, job)).map(|member| Member {
            gives_plans: tasks.with_times.is_none() || member.reduced.task().timing().is_some(),
            thread,
            memory,
            ..member
        }));
    }
    members
}

/// All that would run on a task, as a value for the option `strategies`.
pub(super) fn strategies_for(reduced: &Reduced, job: Job) -> Strategies {
    let as_option = |member: &Member| {
        let name = member.strategy()?;
        Some(StrategyShare { name, steps: name.takes_steps().then_some(member.steps), share: member.share })
    };
    Strategies(strategies(reduced, job).iter().filter_map(as_option).collect())
}

pub(super) fn has_a_strategy_for_numbers(reduced: &Reduced, job: Job) -> bool {
    let query = &Query::for_any_plan(Bound::Infinite, Budget::Unlimited, Participants::All);
    !strategies(reduced, Job { query, ..job }).is_empty()
}

fn strategies<'a>(reduced: &'a Reduced, job: Job) -> Vec<Member<'a>> {
    let rows_of = |name: Option<StrategyName>| {
        ROWS.iter()
            .filter(move |row| matches!(row.role, Role::Strategy(own, ..) if name == Some(own) || name.is_none()))
    };
    let mut all: Vec<Member> = match &job.settings.strategies.0 {
        // A task without factors needs no formula, and its plan must not depend on what is named.
        Some(named) if reduced.task().factor_count() > 0 => named
            .0
            .iter()
            .filter_map(|choice| Member::new(rows_of(Some(choice.name)).next()?, reduced, Some(choice), job))
            .collect(),
        _ => rows_of(None).filter_map(|row| Member::new(row, reduced, None, job)).collect(),
    };
    if let Participants::Randomised { preferred } = job.query.participants {
        let preferred = preferred.filter(|name| name.is_randomised());
        all.retain(|member| member.is_randomised() && (preferred.is_none() || member.strategy() == preferred));
    }
    all
}

/// Every thread has its own seed, and its own copy of a randomised strategy. The others would only repeat themselves, so each goes
/// to one thread.
///
/// Another seed hardly helps a strategy that advances steadily, but a thread of its own does. So the agenda is at home on
/// the even threads, and the best-first searches on the odd ones.
fn spread_over_threads<'a>(strategies: &[Member<'a>], threads: usize) -> Vec<Member<'a>> {
    let (mut spread, mut next_thread) = (Vec::new(), 0);
    for &away in strategies {
        let at_home = Member { share: away.share * if threads > 1 { AT_HOME_WEIGHT } else { 1 }, ..away };
        if away.is_randomised() {
            let home = usize::from(matches!(away.strategy(), Some(StrategyName::Frontier | StrategyName::Width)));
            spread.extend(
                (0..threads).map(|thread| Member { thread, ..if thread % 2 == home { at_home } else { away } }),
            );
        } else {
            spread.push(Member { thread: next_thread % threads, ..at_home });
            next_thread += 1;
        }
    }
    // With horizons alone, a thread would be idle.
    let idle = spread.iter().map(|member| member.thread + 1).max().unwrap_or(threads)..threads;
    spread.extend(idle.map(|thread| Member { thread, ..strategies[0] }));
    spread
}
