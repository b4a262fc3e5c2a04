//! The way from a task to its answer, stage by stage. All that is found goes to the incumbent at once, so a limit can come at any point.

use super::members::{Tasks, has_a_strategy_for_numbers, strategies_for};
use super::planning::Pipeline;
use super::prepared::Planner;
use super::query::{Job, Query};
use super::scheduler::{Found, Scheduler};
use super::table::Stage;
use super::turns::Halt;
use crate::engines::improve::checked;
use crate::engines::{Analyses, Budget, Candidate, Objective, Origin, Participants, Planning, Polish, Quality};
use crate::format::given_plan::GivenPlan;
use crate::format::plan::labels_of_names;
use crate::pddl::{LiftedCheck, Source, Terms};
use crate::run::{Error, ErrorKind, MILLION, Monitor, Result, Work, unless_at_a_limit};
use crate::task::{Bound, LostGoal, Plan, Reduction, Task};
use crate::transform::{Costs, Forgoing};

/// The search in a partial task may go without progress for the work that a lever sets, and this much more for each part.
const PARTIAL_WORK_PER_PART: Work = 200;

impl Planner {
    /// A task that is not simply the translation of the user's comes with a `lifted_check`.
    pub fn answer(&self, job: Job, has_all_actions: bool, lifted_check: Option<LiftedCheck>) -> Result<()> {
        let job = Job { query: &job.query.in_units_of(self.task().metric()), ..job };
        let (objective, given) = self.accept(job, lifted_check)?;
        let (task, objective, given, analyses) = (self.task(), &objective, given.as_ref(), &self.original.analyses);
        let pipeline = Pipeline { job, task, objective, given, lifted_check, planner: self, forgoing: None, analyses };
        pipeline.take_over(has_all_actions)?;
        let ended = pipeline.run_stages();
        if !job.incumbent.known().has_a_whole_plan() {
            unless_at_a_limit(pipeline.take_prefix())?;
            pipeline.explain()?;
        }
        ended
    }

    /// Takes the `steps` of a plan that was found in other partial tasks, if this one has them.
    pub(super) fn adopt(&self, steps: &[String], origin: Origin, job: Job, lifted_check: LiftedCheck) -> Result<()> {
        let job = Job { query: &job.query.in_units_of(self.task().metric()), ..job };
        let (task, objective, analyses) = (self.task(), &self.accept(job, None)?.0, &self.original.analyses);
        let (given, lifted_check) = (None, Some(lifted_check));
        let pipeline = Pipeline { job, task, objective, given, lifted_check, planner: self, forgoing: None, analyses };
        let Some(plan) = path_by_names(task, steps, job.monitor)? else { return Ok(()) };
        pipeline.take_over(false)?;
        pipeline.offer(plan.labels().to_vec(), origin, Polish::Windows)
    }

    /// Every refusal of a task and a query comes from here, so that none follows once old plans are removed.
    fn accept(
        &self,
        job @ Job { query, monitor, .. }: Job,
        lifted_check: Option<LiftedCheck>,
    ) -> Result<(Objective, Option<GivenPlan>)> {
        let (task, is_lost) = (self.task(), self.task().lost_goal().is_some());
        let needs_factors = [
            (query.certificate.is_some(), "option certificate"),
            (query.max_horizon.is_some(), "option max_horizon"),
            (
                task.has_numbers() && !has_a_strategy_for_numbers(&self.original, job),
                "a search without the strategy width",
            ),
        ];
        needs_factors.iter().filter(|(applies, _)| *applies).try_for_each(|(_, what)| task.require_factors(what))?;
        (query.wanted.count > 1).then(|| task.require_a_sequence("option plans")).transpose()?;
        if query.soft_goals.is_some() && is_lost && task.lost_goal() != Some(&LostGoal::Soft) {
            return Err(Error::invalid(
                "option soft_goals: the task must be read with it, or one goal out of reach loses all",
            ));
        }
        let weights = query.soft_goals.as_ref().map(|file| file.for_task(task)).transpose()?;
        let mut given = None;
        if let Some(file) = &query.start {
            let given = given.insert(GivenPlan::read(&file.text, &file.name, task, |work| monitor.spend(work))?);
            (given.is_own, given.is_hasty) = (query.is_start_own && task.preferences().is_none(), query.only_repairs);
            lifted_check.iter().try_for_each(|check| {
                let verdict =
                    check(Source { name: &file.name, text: &file.text }, Terms { gap: 1, ..Terms::USUAL }, monitor);
                given.note_verdict(verdict.map(|own| own.validation))
            })?;
        }
        Ok((Objective::new(task, weights.as_ref()), given))
    }
}

/// A translation has no label for an action that changes nothing which the goal depends on, so such a step is left out.
fn path_by_names(task: &Task, names: &[String], monitor: &Monitor) -> Result<Option<Plan>> {
    let steps = labels_of_names(names.iter().map(String::as_str), task);
    let steps = Vec::from_iter(steps.iter().map(Vec::as_slice).filter(|labels| !labels.is_empty()));
    Ok(task.check_choices(&steps, &|work| monitor.spend(work))?.ok())
}

impl<'a> Pipeline<'a> {
    fn run_stages(&'a self) -> Result<()> {
        let Job { query, incumbent, monitor, .. } = self.job;
        let (group, has_a_whole_plan) = (&monitor.group(), || incumbent.known().has_a_whole_plan());
        let scheduler = &mut Scheduler::new(self.job, group);
        if self.given.is_some() && !has_a_whole_plan() {
            self.start_from_the_given_plan(scheduler)?;
        }
        if !has_a_whole_plan() && !query.only_repairs {
            self.find_a_plan(scheduler)?;
        }
        let may_go_on = || !incumbent.known().is_interrupted;
        if incumbent.known().has_all_actions {
            if !has_a_whole_plan() {
                self.save_certificate()?;
            }
            if !has_a_whole_plan() && query.soft_goals.is_some() && may_go_on() {
                self.lose_least(scheduler)?;
            }
            // Anytime, several plans are all made cheaper together.
            let is_anytime =
                query.wanted.quality == Quality::Anytime && !(query.wanted.count > 1 && has_a_whole_plan());
            if (query.is_for_the_optimum() || is_anytime) && may_go_on() {
                self.find_cheaper_plans(scheduler)?;
            }
            if query.is_for_the_optimum() && has_a_whole_plan() {
                self.save_certificate()?;
            }
        } else if query.wanted.quality != Quality::Any {
            return Ok(());
        }
        if query.wanted.count > 1 && has_a_whole_plan() {
            incumbent.known().collect();
            self.run_stage(Stage::FurtherPlans, Tasks::default(), scheduler)?;
        }
        Ok(())
    }

    /// The plans of partial tasks become plans of the whole one.
    fn take_over(&self, has_all_actions: bool) -> Result<()> {
        let (Self { job: Job { query, incumbent, monitor, .. }, task, .. }, earlier) =
            (*self, self.job.incumbent.known().plans());
        let carry = |known: &std::sync::Arc<Candidate>| {
            let free = (!known.is_whole()).then(|| task.with_goals_of(|_| false));
            let path =
                path_by_names(free.as_ref().unwrap_or(task), &known.task.names_of(known.plan.labels()), monitor)?;
            let path = path.ok_or_else(|| Error::internal("the plan of a partial task fails in the whole task"))?;
            self.candidate(checked(task, path.labels().to_vec(), false, monitor)?, known.origin.clone())
        };
        // A plan for another degree of overlap keeps its own task.
        let overlap_of = |task: &Task| task.timing().map(|timing| timing.fidelity.overlap);
        let carried = earlier
            .iter()
            .filter(|known| has_all_actions && overlap_of(&known.task) == overlap_of(task))
            .map(carry)
            .collect::<Result<_>>()?;
        monitor.record(|figures| figures.task = Some(task.size()));
        incumbent.known().begin_task(task.clone(), query.wanted.bound, has_all_actions, carried, monitor);
        Ok(())
    }

    fn start_from_the_given_plan(&'a self, scheduler: &mut Scheduler<'a>) -> Result<()> {
        self.run_stage(Stage::GivenPlan, Tasks::default(), scheduler)?;
        if !self.job.incumbent.known().has_a_whole_plan() && !self.job.query.only_repairs {
            let bounded = if self.job.query.wanted.bound.is_finite() { " below the bound" } else { "" };
            self.job.monitor.log(format!("The given plan could not be repaired{bounded}, so the usual search runs."));
        }
        Ok(())
    }

    /// For all goals; or a proof that there is none.
    fn find_a_plan(&'a self, scheduler: &mut Scheduler<'a>) -> Result<()> {
        let job @ Job { query, settings, incumbent, monitor } = self.job;
        let Some(mut tasks) = self.planner.tasks_for_a_first_plan(job)? else { return Ok(()) };
        let (reduced, has_all_actions) = (
            tasks.for_strategies.last().copied().or(tasks.for_provers).expect("it is not refuted"),
            incumbent.known().has_all_actions,
        );
        if let Some(strategies) =
            Some(strategies_for(reduced, job)).filter(|all| !all.0.is_empty() && reduced.task().factor_count() > 0)
        {
            monitor.log(format!("Strategies: {strategies}"));
        }
        let partial_work =
            settings.tune.partial_work as Work * MILLION + PARTIAL_WORK_PER_PART * reduced.task().part_count() as Work;
        let budget = if has_all_actions { query.budget } else { Budget::WithoutProgress(partial_work) };
        tasks.for_seats = Some(&self.planner.original);
        while !Stage::FirstPlan.is_done(&incumbent.known()) {
            scheduler.begin(Stage::FirstPlan, &tasks, Some(self.seat()), budget);
            match monitor.timed("search", || scheduler.run())? {
                Halt::Plan(Found { labels, origin, is_below_the_bound }) => {
                    self.offer(labels, origin, Polish::Windows)?;
                    if tasks.with_times.is_some() {
                        // It was no plan of the user's task, and the strategies would only find it again.
                        (tasks.for_strategies, tasks.for_provers) = (Vec::new(), None);
                        continue;
                    }
                    if (is_below_the_bound || !query.wanted.bound.is_finite()) && !incumbent.known().has_a_whole_plan()
                    {
                        let too_long =
                            Error::new(ErrorKind::Unsupported, "the plan would last beyond the limit of 1e12");
                        return Err(self
                            .task
                            .timing()
                            .map_or(Error::internal("the plan is not below the bound"), |_| too_long));
                    }
                    // Those that do not see the bound would only find more plans above it.
                    (tasks.for_strategies, tasks.for_provers) =
                        (Vec::from_iter(reduced.keeps_costs().then_some(reduced)), None);
                }
                Halt::GaveUp if has_all_actions => {
                    let hint = if self.task.has_numbers() || self.task.timing().is_some() {
                        ""
                    } else {
                        ", and horizons would find it"
                    };
                    return Err(Error::new(
                        ErrorKind::GaveUp,
                        format!("the strategies have given up; a plan may exist{hint}"),
                    ));
                }
                _ => break,
            }
        }
        Ok(())
    }

    fn lose_least(&'a self, scheduler: &mut Scheduler<'a>) -> Result<()> {
        let Job { incumbent, monitor, .. } = self.job;
        let proof = incumbent.known().refutation.clone().expect("there is no plan for all goals");
        let named = Vec::from_iter(proof.conflicting_goals.iter().map(|goal| goal.index()));
        incumbent.known().conflicts.push(if named.is_empty() { self.objective.all_but(&[]) } else { named });
        monitor.timed("search", || self.run_stage(Stage::LeastLoss, Tasks::default(), scheduler))?;
        let best = incumbent.known().own_best();
        best.map_or(Ok(()), |best| self.offer(best.plan.labels().to_vec(), best.origin.clone(), Polish::Windows))
    }

    /// Of the plans that lose as little as the best.
    fn find_cheaper_plans(&'a self, scheduler: &mut Scheduler<'a>) -> Result<()> {
        let Job { incumbent, monitor, .. } = self.job;
        let is_done = Stage::CheaperPlans.is_done(&incumbent.known());
        let Some(best) = incumbent.known().best().filter(|_| !is_done) else { return Ok(()) };
        if !best.is_whole() && self.forgoing.is_none() {
            let forgoing = Forgoing::up_to(self.task, &self.objective.goals, &self.objective.weights, best.loss);
            let forgoing = &forgoing.ok_or_else(|| monitor.out_of_memory("the ways to lose that weight exceed"))?;
            let (planner, analyses, group) =
                (&Planner::new(forgoing.task().clone()), &Analyses::default(), &monitor.group());
            let relaxed = Pipeline { planner, forgoing: Some(forgoing), analyses, ..*self };
            return relaxed.find_cheaper_plans(&mut Scheduler::new(self.job, group));
        }
        if !self.planner.can_keep_costs(self.job.query) {
            return self.run_stage(Stage::CheaperPlans, Tasks::default(), scheduler);
        }
        let reduced = self
            .planner
            .reduced_for_proofs(Costs::Kept, self.job)?
            .ok_or_else(|| Error::internal("a task with a plan was refuted"))?;
        let query = &Query {
            max_horizon: self.job.query.max_horizon,
            ..Query::for_any_plan(Bound::At(best.plan.cost), Budget::Unlimited, Participants::Strategies)
        };
        if self.task.metric().is_a_sum() {
            monitor
                .log(format!("Strategies for cheaper plans: {}", strategies_for(reduced, Job { query, ..self.job })));
        }
        self.run_stage(Stage::CheaperPlans, Tasks { for_bounds: Some(reduced), ..Tasks::default() }, scheduler)
    }

    fn run_stage(&'a self, stage: Stage, tasks: Tasks<'a>, scheduler: &mut Scheduler<'a>) -> Result<()> {
        scheduler.begin(
            stage,
            &Tasks { for_seats: Some(&self.planner.original), ..tasks },
            Some(self.seat()),
            if stage == Stage::GivenPlan { Budget::Unlimited } else { self.job.query.later_budget },
        );
        while let Halt::Plan(Found { labels, origin, .. }) = scheduler.run()? {
            self.offer(self.own_labels(labels), origin, Polish::WithoutSolver)?;
        }
        Ok(())
    }
}
