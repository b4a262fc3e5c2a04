//! Searches with an incumbent of their own, for one plan or one proof. The user hears nothing of what they find.

use super::members::Tasks;
use super::prepared::Planner;
use super::query::{Job, Query};
use super::reduced::Reduced;
use super::scheduler::{Found, Scheduler};
use super::table::Stage;
use super::turns::Halt;
use crate::engines::{Budget, Incumbent, Participants};
use crate::run::Result;
use crate::task::{Bound, Proof, UserProof};
use crate::transform::Costs;

/// What has come of it, if anything.
pub(super) type Searched = Option<std::result::Result<Found, UserProof>>;

impl Planner {
    /// Nothing if the task is refuted on the way.
    pub(super) fn tasks_for_a_first_plan(&self, job: Job) -> Result<Option<Tasks<'_>>> {
        let Job { query, incumbent, .. } = job;
        incumbent.known().refute(Proof::by_lower_bound(Bound::ZERO));
        if self.task().timing().is_some() {
            return self.tasks_in_time(job);
        }
        let needs_costs = query.needs_costs() && self.can_keep_costs(query);
        // Keeping costs turns most shrinking off, and most bounds are slack. But a task that is too large for formulas with its costs is
        // far too large for the proof of an optimum.
        let tries_without = !needs_costs
            || (query.participants == Participants::All
                && (!query.is_for_the_optimum() || self.task().preferences().is_some()));
        let (mut tasks, mut for_proofs) = (Tasks::default(), Vec::new());
        let may_prove = matches!(query.participants, Participants::All | Participants::WithoutSeats);
        for costs in [tries_without.then_some(Costs::Ignored), needs_costs.then_some(Costs::Kept)].into_iter().flatten()
        {
            if may_prove && !incumbent.known().is_refuted_for_good() {
                for_proofs.extend(self.reduced_for_proofs(costs, job)?);
            }
            if !incumbent.known().is_refuted {
                tasks.for_strategies.extend(self.reduced(costs, job)?);
            }
        }
        tasks.for_strategies.dedup_by(|one, other| std::ptr::eq(*one, *other));
        (tasks.for_provers, tasks.for_bounds) = (for_proofs.first().copied(), for_proofs.pop().filter(|_| needs_costs));
        Ok((!incumbent.known().is_refuted_for_good()).then_some(tasks))
    }

    /// Where every plan for its labels has a schedule that will do, the strategies need not see the times.
    fn tasks_in_time(&self, job @ Job { query, incumbent, .. }: Job) -> Result<Option<Tasks<'_>>> {
        let untimed = if incumbent.known().is_refuted { None } else { self.reduced(Costs::Ignored, job)? };
        let (Some(untimed), Some(timing)) = (untimed, self.task().timing()) else { return Ok(None) };
        let with_times = (timing.is_constrained || query.wanted.bound.is_finite()).then_some(&self.original);
        let may_prove = matches!(query.participants, Participants::All | Participants::WithoutSeats);
        let seeks_bounds = with_times.is_some()
            && may_prove
            && (query.needs_costs() || !timing.fidelity.is_sound)
            && self.can_keep_costs(query);
        Ok(Some(Tasks {
            for_strategies: vec![with_times.unwrap_or(untimed)],
            for_provers: may_prove.then_some(untimed),
            for_bounds: if seeks_bounds { self.reduced(Costs::Kept, job)? } else { None },
            for_seats: None,
            with_times,
        }))
    }

    /// For a plan below the bound of the job's query.
    pub(super) fn search(&self, job: Job) -> Result<Searched> {
        let (job, bound) = (Job { incumbent: &Incumbent::new(job.query.wanted), ..job }, job.query.wanted.bound);
        let is_of_the_last_state = bound.is_finite() && self.task().metric().of_last_state().is_some();
        let with_costs = if is_of_the_last_state { self.reduced(Costs::Kept, job)? } else { None };
        if let Some((reduced, task)) = with_costs.and_then(|own| Some((own, own.task().with_bound_as_goal(bound)?))) {
            let query = &Query::for_any_plan(Bound::Infinite, job.query.budget, job.query.participants);
            return Ok(match Planner::new(task).search(Job { query, ..job })? {
                Some(Ok(found)) => {
                    Some(Ok(Found { labels: reduced.reconstruct(found.labels, job.settings, job.monitor)?, ..found }))
                }
                Some(Err(_)) => Some(Err(Proof::by_lower_bound(bound))),
                None => None,
            });
        }
        let tasks = self.tasks_for_a_first_plan(job)?;
        search_in(&tasks.unwrap_or_default(), job)
    }
}

/// Only the provers run. Nothing if they all give up, or the `budget` is spent.
pub(super) fn prove(exact: &Reduced, budget: Budget, job: Job) -> Result<Option<UserProof>> {
    let query = &Query::for_any_plan(Bound::Infinite, budget, Participants::WithoutSeats);
    let job = Job { query, incumbent: &Incumbent::new(query.wanted), ..job };
    Ok(search_in(&Tasks { for_provers: Some(exact), ..Tasks::default() }, job)?.and_then(|searched| searched.err()))
}

fn search_in(tasks: &Tasks, job: Job) -> Result<Searched> {
    let group = &job.monitor.group();
    let mut scheduler = Scheduler::new(job, group);
    scheduler.begin(Stage::FirstPlan, tasks, None, job.query.budget);
    Ok(match scheduler.run()? {
        Halt::Plan(found) => Some(Ok(found)),
        _ => {
            let mut known = job.incumbent.known();
            known.refutation.take().map(|proof| Err(Proof { certificate: known.certificate.take(), ..proof }))
        }
    })
}
