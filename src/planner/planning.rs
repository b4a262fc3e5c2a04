//! What the planner does for the engines and for the pipeline: it searches for them, and takes their plans in.

use super::prepared::Planner;
use super::query::{Job, Query};
use super::scheduler::Found;
use crate::engines::improve::{checked, polished, without_needless_actions};
use crate::engines::{
    Analyses, Attempt, Candidate, Objective, Origin, Planning, Polish, Prefix, Problem, REDUCING_WORK_PER_PART,
    Request, Seat,
};
use crate::format::given_plan::GivenPlan;
use crate::format::plan::plan_to_text;
use crate::pddl::{LiftedCheck, Source, Terms};
use crate::run::{Error, Result, Transform, Work, unless_at_a_limit};
use crate::task::{Assessment, FoundBy, Label, Plan, Task, Validation};
use crate::transform::Forgoing;
use std::sync::Arc;

/// What the reductions of a variant are charged, besides the work for each part.
const REDUCING_WORK: Work = 50_000;
/// The most for the lever `h2_work`, since there are many variants.
const H2_WORK: usize = 40;
/// The least for the lever `prover_share`, since a variant may well have no plan.
const PROVER_SHARE: usize = 30;

/// A job on one task.
#[derive(Clone, Copy)]
pub(super) struct Pipeline<'a> {
    pub job: Job<'a>,
    pub task: &'a Arc<Task>,
    pub objective: &'a Objective,
    pub given: Option<&'a GivenPlan>,
    /// For a task that is not simply the translation of the user's. Every plan passes it before anyone hears of it.
    pub lifted_check: Option<LiftedCheck<'a>>,
    /// Of the task; or where that is there, of the one that may forgo goals.
    pub planner: &'a Planner,
    pub forgoing: Option<&'a Forgoing>,
    /// Of the task, for the goals that are aimed at.
    pub analyses: &'a Analyses,
}

impl Pipeline<'_> {
    pub fn seat(&self) -> Seat<'_> {
        let Self { job: Job { query, settings, incumbent, monitor }, task, objective, given, analyses, .. } = *self;
        let problem = Problem {
            bound: query.wanted.bound,
            max_horizon: query.max_horizon,
            ..Problem::new(task, analyses, settings)
        };
        Seat { problem, objective, given, monitor, incumbent, planning: self }
    }

    /// For labels of the planner's task.
    pub fn own_labels(&self, labels: Vec<Label>) -> Vec<Label> {
        self.forgoing.map(|forgoing| forgoing.own_labels(&labels)).unwrap_or(labels)
    }

    pub fn candidate(&self, plan: Plan, origin: Origin) -> Result<Candidate> {
        let (Self { task, objective, .. }, reached) = (*self, self.objective.reached_by(self.task, &plan));
        let is_as_claimed =
            !reached.is_full() || task.holds_goals(&task.factors_with_goal(), &plan.states(plan.labels().len()));
        let loss = objective
            .loss(&reached)
            .filter(|_| is_as_claimed)
            .ok_or_else(|| Error::internal("a plan misses a hard goal"))?;
        let (missed, changes) =
            (objective.names(reached.zeroes()), self.given.map(|given| given.changes_to(task, &plan)));
        Ok(Candidate {
            task: task.clone(),
            plan,
            origin,
            reached,
            missed,
            loss,
            lost_weight: objective.value_of(loss),
            changes,
        })
    }

    /// Returns whether it is a plan of the user's task; if it `needs_goal`, for all goals. Only a timed task can have others. The plan is
    /// told its violations.
    fn passes(&self, plan: &mut Plan, needs_goal: bool) -> Result<bool> {
        let Some(check) = self.lifted_check.filter(|_| self.task.is_on_time(plan)) else {
            return Ok(self.task.is_on_time(plan));
        };
        let (text, own) = (&plan_to_text(self.task, plan), plan.value());
        let terms = Terms { needs_goal, gap: plan.schedule.as_ref().map_or(Terms::USUAL.gap, |schedule| schedule.gap) };
        let may_fail = self.task.timing().is_some_and(|timing| !timing.fidelity.is_sound);
        // A limit must not take a plan that is found.
        match check(Source { name: "the plan of a smaller task", text }, terms, &self.job.monitor.with_grace()) {
            Ok(Assessment { validation: Validation { value, .. }, violations })
                if value == own || (value > own) == self.task.metric().maximises =>
            {
                plan.violations = violations;
                Ok(true)
            }
            Err(error) if !error.is_invalid_plan() => Err(error),
            _ if may_fail => Ok(false),
            Ok(other) => Err(Error::internal(format_args!("a plan costs {}, not {own}", other.validation.value))),
            Err(error) => Err(Error::internal(error)),
        }
    }

    /// Nothing if a limit has come before a further plan was rid of its needless actions.
    fn improved(
        &self,
        Candidate { plan, origin, reached, .. }: Candidate,
        polish: Polish,
    ) -> Result<Option<Candidate>> {
        let (seat @ Seat { problem, objective, monitor, incumbent, .. }, is_whole) = (self.seat(), reached.is_full());
        let variant = (!is_whole).then(|| (objective.task_with(problem.task, reached.ones()), Analyses::default()));
        let problem = variant.as_ref().map_or(problem, |(task, analyses)| Problem { task, analyses, ..problem });
        let (cost, mut plan) = (plan.cost, polished(problem, plan, &origin, polish, monitor)?);
        let origin = if plan.cost < cost { origin.after_annealing(self.task) } else { origin };
        let is_listed = polish == Polish::None && origin.found_by == FoundBy::Enumeration;
        if self.job.query.wanted.count > 1 && is_whole && !is_listed {
            match unless_at_a_limit(without_needless_actions(seat, plan.clone()))? {
                Some(shorter) => plan = shorter,
                None if incumbent.known().has_a_whole_plan() => return Ok(None),
                None => {}
            }
        }
        // Among the paths for its labels, one that reaches further goals may be another.
        let plan = if is_whole { plan } else { checked(self.task, plan.labels().to_vec(), false, monitor)? };
        self.candidate(plan, origin).map(Some)
    }
}

impl Planning for Pipeline<'_> {
    fn attempt(
        &self,
        Request { variant, bound, budget, participants, settings, certifies }: Request,
    ) -> Result<Attempt> {
        let (mut query, mut settings, monitor) =
            (Query::for_any_plan(bound, budget, participants), settings.clone(), self.job.monitor);
        monitor.check()?;
        let (aside, quiet) = (variant.map(Planner::new), &monitor.quiet());
        if let Some(aside) = &aside {
            query.wanted.certifies = certifies && self.job.incumbent.known().claim_to_certify().is_some();
            settings.tune.h2_work = settings.tune.h2_work.min(H2_WORK);
            settings.tune.prover_share = settings.tune.prover_share.max(PROVER_SHARE);
            let reducing = REDUCING_WORK + REDUCING_WORK_PER_PART * aside.task().part_count() as Work;
            monitor.count_work(if settings.transform == Transform::None { 0 } else { reducing });
        } else {
            query.max_horizon = self.job.query.max_horizon;
        }
        let job = Job {
            query: &query,
            settings: &settings,
            monitor: if aside.is_some() { quiet } else { monitor },
            ..self.job
        };
        let Found { labels, origin, .. } =
            match job.monitor.timed("search", || aside.as_ref().unwrap_or(self.planner).search(job))? {
                Some(Ok(found)) => found,
                Some(Err(proof)) => return Ok(Attempt::Refuted(proof)),
                None => return Ok(Attempt::Open),
            };
        let mut plan = match &aside {
            Some(aside) => {
                let plan = checked(aside.task(), labels, true, monitor)?;
                polished(aside.original.problem(&settings, bound, None), plan, &origin, Polish::WithoutSolver, quiet)?
            }
            None => checked(self.task, self.own_labels(labels), false, monitor)?,
        };
        let is_timed = aside.as_ref().map_or(self.task, Planner::task).timing().is_some();
        Ok(if bound.is_above(plan.cost) && (!is_timed || self.passes(&mut plan, false)?) {
            Attempt::Plan(plan, origin)
        } else {
            Attempt::Open
        })
    }

    fn offer(&self, labels: Vec<Label>, origin: Origin, polish: Polish) -> Result<()> {
        let Job { query, incumbent, monitor, .. } = self.job;
        let plan = checked(self.task, labels, false, monitor)?;
        let closing = self.task.timing().and_then(|timing| timing.closing);
        if closing.is_some() && !self.task.holds_goals(closing.as_slice(), &plan.states(plan.labels().len())) {
            return Ok(());
        }
        let mut draft = self.candidate(plan, origin)?;
        let is_the_first = draft.is_whole() && !incumbent.known().has_a_whole_plan();
        let polish = match polish {
            Polish::None => Polish::None,
            // There they can wait for their turn.
            _ if query.is_for_the_optimum() => Polish::WithoutSolver,
            _ if is_the_first
                && !self.given.is_some_and(|given| given.is_own && draft.origin.found_by == FoundBy::Given) =>
            {
                Polish::Windows
            }
            asked => asked,
        };
        let is_an_answer =
            draft.is_whole() && query.wanted.count == 1 && incumbent.known().would_take(draft.loss, draft.plan.cost);
        if polish == Polish::Windows && is_an_answer && self.passes(&mut draft.plan, true)? {
            incumbent.known().add_draft(draft.clone());
        }
        let unimproved = self.task.timing().map(|_| draft.clone());
        for mut candidate in self.improved(draft, polish)?.into_iter().chain(unimproved) {
            let is_whole = candidate.is_whole();
            if self.passes(&mut candidate.plan, is_whole)? {
                incumbent.known().add(candidate);
                break;
            }
        }
        Ok(())
    }

    fn take_prefix(&self) -> Result<()> {
        let Self { job: Job { query, settings, incumbent, monitor }, task, objective, .. } = *self;
        for reduced in self.planner.reductions().into_iter().filter(|_| self.forgoing.is_none()) {
            let Some((model, found_by)) = reduced.analyses.take_prefix() else { continue };
            let path = checked(task, reduced.reconstruct(model.labels, settings, monitor)?, false, monitor)?;
            let reached = objective.reached_by(task, &path);
            let origin = Origin { found_by, horizon: model.horizon, tally: model.tally, ..Origin::default() };
            incumbent.known().note_path(Arc::new(Prefix {
                steps: task.names_of(path.labels()),
                origin: origin.clone(),
                reached_count: reached.count_ones(..),
                missed: objective.names(reached.zeroes()),
            }));
            let is_better = objective.loss(&reached).is_some_and(|loss| incumbent.known().would_take(loss, path.cost));
            if is_better && query.soft_goals.is_some() {
                self.offer(path.labels().to_vec(), origin, Polish::WithoutSolver)?;
            }
        }
        Ok(())
    }
}
