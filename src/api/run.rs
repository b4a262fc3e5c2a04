//! All that ftsat can do with a task, under one set of limits.

use super::answer::{Answer, refuted};
use super::formula::{Formula, labels_of_model};
use super::observer::{Observer, pass_on};
use super::report::Report;
use super::task_files::{Content, TaskFiles};
use super::validate::checked_plan;
use crate::check::check_certificate;
use crate::engines::improve::checked;
use crate::engines::{Incumbent, Problem};
use crate::format::file::Input;
use crate::format::json::read_certificate;
use crate::format::picture::Picture;
use crate::pddl::{Goals, Source, Translation};
use crate::planner::{Job, Planner, Query, Reduced, answer_from_pddl};
use crate::run::{
    Asked, Error, Event, Limits, Monitor, Options, Recorder, Result, RunFiles, Settings, Statistics, Time, USUAL_GAP,
    supervise,
};
use crate::task::{Assessment, Bound, Cost, Outcome, Plan, Solution, Task, Trace, Validation};
use crate::transform::Costs;
use std::path::PathBuf;
use std::sync::Arc;

/// Calls that share their options, their limits and their statistics. `max_time` counts from [`Run::new`].
///
/// Besides the errors that it names, each call that takes an observer may end with
/// [`OutOfTime`](crate::ErrorKind::OutOfTime), [`OutOfMemory`](crate::ErrorKind::OutOfMemory) or
/// [`Stopped`](crate::ErrorKind::Stopped).
///
/// ```
/// use ftsat::{Input, Options, Run};
///
/// let run = Run::new(Options::new().set("max_time", "10")?)?;
/// let task = run.read_task(Input::File("examples/courier.json".into()), &mut ())?;
/// let solution = run.solve(task.clone(), &mut ())?;
/// assert!(ftsat::plan_to_text(&task, &solution.plan).starts_with("(drive b a)"));
/// assert!(run.statistics().to_json(None).contains("\"plan_cost\": 8"));
/// # Ok::<(), ftsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Run {
    settings: Settings,
    asked: Asked,
    limits: Limits,
    recorder: Recorder,
    warns: bool,
    /// The command and the hosts add those that they read and write themselves.
    pub(crate) files: RunFiles,
}

impl Run {
    /// Starts the clock.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) for a combination of options that cannot work.
    pub fn new(options: &Options) -> Result<Self> {
        let (settings, asked) = options.values()?;
        let (limits, files) = (Limits::starting_now(&settings), RunFiles::of(&asked));
        Ok(Self { limits, files, settings, asked, recorder: Recorder::default(), warns: true })
    }

    /// Reads a task, and translates it if it is PDDL. A task that is to be solved with `soft_goals` must be read with that option,
    /// and with the same `goal_weights`.
    ///
    /// # Errors
    /// [`InvalidPddl`](crate::ErrorKind::InvalidPddl) or [`InvalidInput`](crate::ErrorKind::InvalidInput), with the place of the
    /// fault in the message.
    pub fn read_task(&self, files: impl Into<TaskFiles>, observer: &mut dyn Observer) -> Result<Arc<Task>> {
        let (files, asked) = (files.into(), self.asked_of_a_translation());
        let task = self.supervised(observer, move |monitor| {
            let query = Query::read(&asked, monitor)?;
            files.open(monitor, |content| content.read(query.goals(false), monitor))
        })?;
        self.recorder.figures().task = Some(task.size());
        Ok(Arc::new(task))
    }

    /// Plans. A plan, a proof that there is none and a limit are all answers. A timed task is translated anew for each degree of overlap
    /// that is tried, so the labels of its plans are those of [`Answer::task`].
    ///
    /// ```
    /// use ftsat::{Input, Options, Run, Status};
    ///
    /// let run = Run::new(Options::new().set("bound", "8")?)?;
    /// let task = run.read_task(Input::File("examples/courier.json".into()), &mut ())?;
    /// let answer = run.answer(task, &mut ())?;
    /// assert!(matches!(answer.status, Status::Refuted(proof) if proof.bound == Some(8)));
    /// # Ok::<(), ftsat::Error>(())
    /// ```
    ///
    /// # Errors
    /// For options that do not fit the task, and for files that cannot be read or written.
    pub fn answer(&self, task: impl Into<Arc<Task>>, observer: &mut dyn Observer) -> Result<Answer> {
        let task = task.into();
        self.recorder.figures().task = Some(task.size());
        self.answer_by(observer, &self.files, |job| match task.files() {
            Some(files) => {
                let [domain, problem] = files.each_ref().map(|(name, text)| Source { name, text });
                answer_from_pddl(domain, problem, job)
            }
            None => Planner::new(task).answer(job, true, None),
        })
    }

    /// Reads a task and plans. Unlike [`Self::read_task`] it need not ground all of a large PDDL task: it first looks for
    /// a plan in partial tasks, which have only some of its actions. In the answer's task a label may stand for many actions;
    /// [`Task::action_names`] tells which a plan takes. Every proof is about the whole task.
    ///
    /// # Errors
    /// For bad input, as [`Self::read_task`] and [`Self::answer`].
    pub fn answer_files(&self, task_files: impl Into<TaskFiles>, observer: &mut dyn Observer) -> Result<Answer> {
        let (task_files, mut files) = (task_files.into(), self.files.clone());
        task_files.paths().into_iter().for_each(|path| files.add_task(path));
        self.answer_by(observer, &files, move |job| {
            let ground = task_files.open(job.monitor, |content| match content {
                Content::Pddl { domain, problem } => answer_from_pddl(domain, problem, job).map(|()| None),
                Content::Other(_) => content.read(Goals::Hard, job.monitor).map(Some),
            });
            ground?.map_or(Ok(()), |task| Planner::new(task).answer(job, true, None))
        })
    }

    /// For a domain and a problem, each with its name, whose warnings were heard before.
    pub(super) fn answer_again(
        &self,
        files: [(String, Arc<str>); 2],
        last_plan: Option<String>,
        observer: &mut dyn Observer,
    ) -> Result<Answer> {
        Self { warns: false, ..self.clone() }.answer_by(observer, &self.files, move |job| {
            let [domain, problem] = files.each_ref().map(|(name, text)| Source { name, text });
            answer_from_pddl(domain, problem, Job { query: &job.query.clone().starting_from(last_plan), ..job })
        })
    }

    /// [`Self::answer`] for callers that only want a plan. With `anytime` or `plans` it is the cheapest found, however the run ended. With `optimal` it is proved
    /// cheapest, and after a limit the [statistics](Self::statistics) have both bounds.
    ///
    /// # Errors
    /// Every ending without a plan. [`Unsolvable`](crate::ErrorKind::Unsolvable) and
    /// [`NoPlanWithinBounds`](crate::ErrorKind::NoPlanWithinBounds) are proved, and have a
    /// [refutation](crate::Error::refutation). With `soft_goals` a plan that misses a goal is no answer either: only the
    /// observer [hears of it](Observer::partial_plan_found). So it is with an optimal plan whose `certificate` is missing.
    pub fn solve(&self, task: impl Into<Arc<Task>>, observer: &mut dyn Observer) -> Result<Solution> {
        self.answer(task, observer)?.into_result()
    }

    /// The same for [`Self::answer_files`], with the task whose labels the plan has.
    ///
    /// ```
    /// use ftsat::{Input, Options, Run};
    ///
    /// let problem = Input::File("examples/rooftops/problem.pddl".into());
    /// let (task, solution) = Run::new(&Options::new())?.solve_files(problem, &mut ())?;
    /// print!("{}", ftsat::plan_to_text(&task, &solution.plan));
    /// # Ok::<(), ftsat::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::read_task`] and [`Self::solve`].
    pub fn solve_files(
        &self,
        files: impl Into<TaskFiles>,
        observer: &mut dyn Observer,
    ) -> Result<(Arc<Task>, Solution)> {
        let answer = self.answer_files(files, observer)?;
        let (task, solution) = (answer.task.clone(), answer.into_result()?);
        Ok((task.expect("a plan has its task"), solution))
    }

    /// The task after the option `transform`.
    ///
    /// # Errors
    /// [`Unsolvable`](crate::ErrorKind::Unsolvable) if the transformations prove that.
    pub fn transform(&self, task: impl Into<Arc<Task>>, observer: &mut dyn Observer) -> Result<Task> {
        self.with_transformed(task.into(), observer, |reduced, _, _| Ok(reduced.task().clone()))
    }

    /// Turns a plan file of the task that [`Self::transform`] gives, with the same options, into a plan of the `task`.
    ///
    /// # Errors
    /// As [`Self::transform`], and as [`Self::validate`] for the plan.
    pub fn reconstruct(&self, task: impl Into<Arc<Task>>, plan: Input, observer: &mut dyn Observer) -> Result<Plan> {
        let task = task.into();
        self.with_transformed(task.clone(), observer, move |reduced, settings, monitor| {
            let plan = checked_plan(reduced.task(), &plan.read_text(monitor)?, &plan.name(), monitor)?;
            checked(&task, reduced.reconstruct(plan.labels().to_vec(), settings, monitor)?, true, monitor)
        })
    }

    /// The formula of `horizon` steps, after the options `transform` and `mutexes`.
    ///
    /// # Errors
    /// [`Unsolvable`](crate::ErrorKind::Unsolvable) if the transformations or the mutexes prove that.
    pub fn encode(&self, task: impl Into<Arc<Task>>, horizon: usize, observer: &mut dyn Observer) -> Result<Formula> {
        let formula = self.with_problem(task.into(), observer, move |_, problem, monitor| {
            monitor.timed("encode", || Formula::new(problem, horizon, monitor))
        })?;
        let mut figures = self.recorder.figures();
        (figures.horizon, figures.formula) = (Some(horizon), Some(formula.size.clone()));
        Ok(formula)
    }

    /// Turns a solver's `model` of the formula that [`Self::encode`] gives, with the same horizon and options, into a plan of the `task`.
    ///
    /// # Errors
    /// As [`Self::encode`]. [`InvalidInput`](crate::ErrorKind::InvalidInput) for a file that has no model of that formula.
    pub fn decode(
        &self,
        task: impl Into<Arc<Task>>,
        horizon: usize,
        model: Input,
        observer: &mut dyn Observer,
    ) -> Result<Plan> {
        let task = task.into();
        self.with_problem(task.clone(), observer, move |reduced, problem, monitor| {
            let labels = labels_of_model(problem, horizon, &model, monitor)?;
            checked(&task, reduced.reconstruct(labels, problem.settings, monitor)?, true, monitor)
        })
    }

    /// How the steps of a plan file depend on each other, and its picture.
    ///
    /// # Errors
    /// As [`Self::validate`]. [`InvalidInput`](crate::ErrorKind::InvalidInput) for a plan of over 20,000 steps.
    pub fn draw(&self, files: impl Into<TaskFiles>, plan: Input, observer: &mut dyn Observer) -> Result<Picture> {
        let (files, gap) = (files.into(), self.asked.epsilon.0.map_or(1, |given| given.0));
        self.supervised(observer, move |monitor| {
            files.open(monitor, |content| content.course(&plan, gap, monitor)).map(Picture::new)
        })
    }

    /// Checks a plan file. For PDDL the check follows the actions' definitions, without any translation.
    ///
    /// # Errors
    /// For a file that holds no plan of the task the error [says so](crate::Error::is_invalid_plan), and its message names
    /// the first step that fails. A file that cannot be read fails as in [`Self::read_task`].
    pub fn validate(
        &self,
        files: impl Into<TaskFiles>,
        plan: Input,
        observer: &mut dyn Observer,
    ) -> Result<Validation> {
        self.assess(files, plan, observer).map(|assessment| assessment.validation)
    }

    /// The same, with the preferences that the plan violates.
    ///
    /// # Errors
    /// As [`Self::validate`].
    pub fn assess(&self, files: impl Into<TaskFiles>, plan: Input, observer: &mut dyn Observer) -> Result<Assessment> {
        let (files, gap) = (files.into(), self.gap());
        self.supervised(observer, move |monitor| files.open(monitor, |content| content.validate(&plan, gap, monitor)))
    }

    /// Checks a plan file as [`Self::validate`] does, and tells what each step changes.
    ///
    /// # Errors
    /// Only for a file that cannot be read. An invalid plan has a trace too, up to the step that fails.
    pub fn trace(&self, files: impl Into<TaskFiles>, plan: Input, observer: &mut dyn Observer) -> Result<Trace> {
        let (files, gap) = (files.into(), self.gap());
        self.supervised(observer, move |monitor| files.open(monitor, |content| content.trace(&plan, gap, monitor)))
    }

    /// Checks a certificate that the option `certificate` wrote for a task without a plan.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if it does not prove the task unsolvable; the message names the
    /// condition that fails. [`Unsupported`](crate::ErrorKind::Unsupported) for a task that keeps numeric variables, or has time or preferences.
    pub fn check(&self, task: impl Into<Arc<Task>>, certificate: Input, observer: &mut dyn Observer) -> Result<()> {
        let task = task.into();
        self.supervised(observer, move |monitor| check(&task, &certificate, Bound::Infinite, monitor))
    }

    /// Checks a certificate that the options `bound` and `certificate` wrote: that no plan is better than `bound`. That is a number as
    /// the option takes it.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn check_bound(
        &self,
        task: impl Into<Arc<Task>>,
        bound: &str,
        certificate: Input,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let (task, limit) = (task.into(), Options::new().set("bound", bound)?.values()?.1.bound);
        let bound = limit.map_or(Bound::Infinite, |limit| task.metric().bound(&limit));
        self.supervised(observer, move |monitor| check(&task, &certificate, bound, monitor))
    }

    /// Checks a plan file, and a certificate that the options `optimal` and `certificate` wrote. Together they show that the
    /// plan is a cheapest one.
    ///
    /// # Errors
    /// As [`Self::validate`] for the plan. As [`Self::check`] for the certificate, also if the plan costs more than it proves.
    pub fn check_optimum(
        &self,
        files: impl Into<TaskFiles>,
        plan: Input,
        certificate: Input,
        observer: &mut dyn Observer,
    ) -> Result<Validation> {
        let (files, asked) = (files.into(), self.asked_of_a_translation());
        self.supervised(observer, move |monitor| {
            let query = Query::read(&asked, monitor)?;
            let (validation, task) = files.open(monitor, |content| {
                Ok((
                    content.validate(&plan, USUAL_GAP, monitor)?.validation,
                    content.read(query.goals(false), monitor)?,
                ))
            })?;
            check(&task, &certificate, Bound::At(task.metric().cost_of(validation.value)), monitor).map(|()| validation)
        })
    }

    /// Translates PDDL to variables and operators.
    ///
    /// # Errors
    /// As [`Self::read_task`].
    pub fn translate(&self, files: impl Into<TaskFiles>, observer: &mut dyn Observer) -> Result<Translation> {
        let (files, asked) = (files.into(), self.asked_of_a_translation());
        self.supervised(observer, move |monitor| files.translate(Query::read(&asked, monitor)?.goals(true), monitor))
    }

    /// Of the domain, if there is one, and the task.
    pub(crate) fn texts(&self, files: TaskFiles, observer: &mut dyn Observer) -> Result<Vec<(PathBuf, String)>> {
        self.supervised(observer, move |monitor| files.texts(monitor))
    }

    /// The figures so far.
    pub fn statistics(&self) -> Statistics {
        let mut figures = self.recorder.figures().clone();
        figures.seconds.insert("total", self.limits.start.elapsed().as_secs_f64());
        figures.peak_memory_kib = crate::run::system::peak_memory_in_kib();
        figures
    }

    fn with_transformed<T: Send + 'static>(
        &self,
        task: Arc<Task>,
        observer: &mut dyn Observer,
        work: impl FnOnce(&Reduced, &Settings, &Monitor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (costs, settings) = (Costs::needed_by(&self.asked), self.settings.clone());
        self.recorder.figures().task = Some(task.size());
        self.supervised(observer, move |monitor| {
            task.require_factors("a transformation")?;
            work(&told(Reduced::as_it_is(task).transformed(costs, &settings, monitor)?)?, &settings, monitor)
        })
    }

    /// With what a formula is made of.
    fn with_problem<T: Send + 'static>(
        &self,
        task: Arc<Task>,
        observer: &mut dyn Observer,
        work: impl FnOnce(&Reduced, Problem, &Monitor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let Self { settings, asked, .. } = self.clone();
        self.recorder.figures().task = Some(task.size());
        self.supervised(observer, move |monitor| {
            task.require_factors("a formula")?;
            let bound = asked.bound.as_ref().map_or(Bound::Infinite, |limit| task.metric().bound(limit));
            let reduced =
                told(Reduced::as_it_is(task).reduced(Costs::needed_by(&asked), asked.optimal, &settings, monitor)?)?;
            work(&reduced, reduced.problem(&settings, bound, None), monitor)
        })
    }

    fn gap(&self) -> Time {
        self.asked.epsilon.0.map_or(USUAL_GAP, |given| given.0)
    }

    /// A plan to start from may come through a pipe, so it is read only once.
    fn asked_of_a_translation(&self) -> Asked {
        Asked { from_plan: None, ..self.asked.clone() }
    }

    pub(super) fn supervised<T: Send + 'static>(
        &self,
        observer: &mut dyn Observer,
        work: impl FnOnce(&Monitor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        supervise(self.limits, self.recorder.clone(), &mut |event| pass_on(event, observer), work)
    }

    fn answer_by(
        &self,
        observer: &mut dyn Observer,
        files: &RunFiles,
        work: impl FnOnce(Job) -> Result<()> + Send + 'static,
    ) -> Result<Answer> {
        files.check()?;
        let (incumbent, recorder) = (&Incumbent::new(Query::wanted(&self.asked)), &self.recorder.for_a_new_solve());
        let (Self { settings, asked, .. }, shared) = (self.clone(), incumbent.clone());
        let mut report = Report { observer, incumbent, recorder, files, removal: None };
        let hear = &mut |event| (self.warns || !matches!(event, Event::Warning(..))) && report.hear(event);
        let ended = supervise(self.limits, recorder.clone(), hear, move |monitor| {
            work(Job { query: &Query::read(&asked, monitor)?, settings: &settings, incumbent: &shared, monitor })
        });
        report.conclude(ended)
    }
}

/// That no plan costs less than `claimed`.
fn check(task: &Task, file: &Input, claimed: Bound, monitor: &Monitor) -> Result<()> {
    task.require_factors("a certificate")?;
    let certificate = read_certificate(file, task, monitor)?;
    let words = |bound: Bound| {
        let value = bound.finite().and_then(|cost| task.metric().value(Cost(cost)));
        value.map_or("there is no plan".into(), |value| format!("no plan {} {value}", task.metric().words_for_better()))
    };
    let verdict = match certificate.bound() {
        own if own < claimed => {
            Err(Error::invalid(format!("the certificate only says that {}, not that {}", words(own), words(claimed))))
        }
        _ => check_certificate(task, &certificate, monitor),
    };
    verdict.map_err(|error| error.at(file.name()))
}

fn told<T>(outcome: Outcome<T>) -> Result<T> {
    match outcome {
        Outcome::Found(value) => Ok(value),
        Outcome::Refuted(proof) => Err(refuted(proof.with_goals(Vec::new()))),
    }
}
