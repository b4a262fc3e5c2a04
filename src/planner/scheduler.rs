//! The one scheduler: the members of a stage on their threads, and what their results come to.

use super::findings::Findings;
use super::members::{Member, Tasks, members};
use super::query::Job;
use super::table::Stage;
use super::time_split::{Terms, TimeSplit};
use super::turns::{Halt, PlacedModel, Runner, Turns};
use crate::engines::improve::trimmed;
use crate::engines::{Budget, Origin, Seat};
use crate::run::{Error, ErrorKind, Monitor, Result, Work, guarded, worker};
use crate::task::Label;
use std::sync::Arc;

/// A plan that a member has found, in the labels of the task that it was reduced from.
pub(super) struct Found {
    pub labels: Vec<Label>,
    pub origin: Origin,
    /// Whether that member has seen the bound.
    pub is_below_the_bound: bool,
}

pub(super) struct Scheduler<'a> {
    job: Job<'a>,
    group: &'a Monitor,
    members: Vec<Member<'a>>,
    /// Of the calling thread, once a stage has begun. The other threads end with each run.
    own: Option<Turns<'a>>,
}

impl<'a> Scheduler<'a> {
    /// The `group` is a [`Monitor::group`] of the job's monitor.
    pub fn new(job: Job<'a>, group: &'a Monitor) -> Self {
        Self { job, group, members: Vec::new(), own: None }
    }

    /// The engines of the stage before end here, unless their rows are for this one too.
    pub fn begin(&mut self, stage: Stage, tasks: &Tasks<'a>, seat: Option<Seat<'a>>, budget: Budget) {
        let Self { job, group, .. } = *self;
        let mut runners = self.own.take().map_or(Vec::new(), |turns| turns.runners);
        runners.retain(|runner| runner.member.row.stages.len() > 1);
        let earlier = std::mem::replace(&mut self.members, members(stage, tasks, job));
        runners.retain_mut(|runner| {
            self.members
                .iter()
                .position(|member| member.continues(&runner.member))
                .map(|place| runner.place = place)
                .is_some()
        });
        let is_new = |member: &Member| member.thread == 0 && !earlier.iter().any(|old| member.continues(old));
        runners.extend(self.members.iter().enumerate().filter(|(_, member)| is_new(member)).map(Runner::new));
        let split = TimeSplit::new(Terms {
            budget,
            parts: self.members.first().map_or(0, |first| first.reduced.task().part_count() as Work),
            prover_share: job.settings.tune.prover_share,
            proves_first: job.query.proves_first,
            is_for_the_optimum: job.query.is_for_the_optimum(),
            has_a_plan: stage != Stage::FirstPlan,
        });
        self.own =
            Some(Turns { job, group, seat, stage, runners, split, findings: Arc::new(Findings::new(&self.members)) });
    }

    pub fn run(&mut self) -> Result<Halt<Found>> {
        let Job { query, settings, incumbent, monitor } = self.job;
        let own = self.own.as_mut().expect("a stage has begun");
        let halt = on_threads(own, &self.members).into_iter().min_by_key(rank).expect("there is a thread");
        Ok(match (halt, own.findings.joint_proof()) {
            (Ok(Halt::Plan((place, model, search_work))), _) => {
                let member @ Member { reduced, bound, .. } = self.members[place];
                let model = trimmed(reduced.problem(settings, bound, query.max_horizon), model, monitor);
                let (found_by, strategy) = (member.found_by(), member.strategy());
                Halt::Plan(Found {
                    labels: monitor.timed("reconstruct", || reduced.reconstruct(model.labels, settings, monitor))?,
                    origin: Origin { found_by, strategy, horizon: model.horizon, tally: model.tally, search_work },
                    is_below_the_bound: bound == query.wanted.bound && reduced.keeps_costs(),
                })
            }
            (Ok(Halt::Done), _) => Halt::Done,
            (Err(error), _) if error.kind() == ErrorKind::Internal => return Err(error),
            (_, Some(proof)) => {
                incumbent.known().refute(proof);
                Halt::Done
            }
            (Ok(Halt::BudgetSpent), _) => {
                incumbent.known().is_interrupted = true;
                Halt::BudgetSpent
            }
            (Ok(Halt::GaveUp), _) if incumbent.known().lacks_only_a_certificate() => Halt::Done,
            (Ok(Halt::GaveUp), _) if self.members.iter().any(Member::is_complete) => {
                return Err(monitor.out_of_memory("no formula fits"));
            }
            (Ok(Halt::GaveUp), _) => Halt::GaveUp,
            (Err(error), _) => return Err(error),
        })
    }
}

/// The calling thread also takes the members of those that cannot be started.
fn on_threads<'a>(own: &mut Turns<'a>, members: &[Member<'a>]) -> Vec<Result<Halt<PlacedModel>>> {
    let Turns { job, group, stage, .. } = *own;
    let of_thread = |thread: usize| members.iter().enumerate().filter(move |(_, member)| member.thread == thread);
    let run = |turns: &mut Turns| {
        let halt = guarded(|| turns.run());
        let ends_all = halt.as_ref().map_or_else(
            |error| error.kind() != ErrorKind::OutOfMemory,
            |halt| matches!(halt, Halt::Plan(_) | Halt::Done),
        );
        ends_all.then(|| group.set_group_done(true));
        halt
    };
    let halts = std::thread::scope(|scope| {
        let mut others = Vec::new();
        for thread in 1..=members.iter().map(|member| member.thread).max().unwrap_or(0) {
            let (split, findings, mut settings) = (own.split.clone(), own.findings.clone(), job.settings.clone());
            settings.random_seed.0 += thread;
            let work = move || {
                let (job, runners) = (Job { settings: &settings, ..job }, of_thread(thread).map(Runner::new).collect());
                run(&mut Turns { job, group, seat: None, stage, runners, split, findings })
            };
            match worker().spawn_scoped(scope, work) {
                Ok(started) => others.push(started),
                Err(_) => own.runners.extend(of_thread(thread).map(Runner::new)),
            }
        }
        let own_halt = run(own);
        let joined =
            others.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| Err(Error::from_panic(&*panic))));
        std::iter::once(own_halt).chain(joined).collect()
    });
    group.set_group_done(false);
    halts
}

/// The lowest says the most.
fn rank(halt: &Result<Halt<PlacedModel>>) -> u8 {
    match halt.as_ref().map_err(Error::kind) {
        Ok(Halt::Plan(_) | Halt::Done) => 0,
        Ok(Halt::BudgetSpent) => 4,
        Ok(Halt::GaveUp) => 5,
        Err(ErrorKind::OutOfMemory) => 2,
        Err(ErrorKind::Stopped) => 3,
        Err(_) => 1,
    }
}
