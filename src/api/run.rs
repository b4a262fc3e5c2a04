//! All that ftsat can do with a task, under one set of limits.

use super::formula::Formula;
use super::keeper::Keeper;
use super::on_demand::plan_on_demand;
use super::option_files::{OptionFiles, goals_for, read_weights};
use super::task_files::TaskFiles;
use crate::check::{check_bound, check_certificate, check_optimum};
use crate::error::{ErrorKind, Result};
use crate::files::RunFiles;
use crate::format::{file::Input, json::read_certificate, json::read_cost_certificate, text_of};
use crate::options::{Options, Settings};
use crate::pddl::{Goals, Translation};
use crate::planner::{Conclusion, Ending, Planner, tell};
use crate::run::{Limits, LogLevel, Monitor, Observer, supervise};
use crate::statistics::{Recorder, SolveFigures, Statistics};
use crate::task::{Outcome, Solution, Task, Trace, Validation};
use crate::transform::Costs;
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
    limits: Limits,
    recorder: Recorder,
    /// The command and the hosts add those that they read and write themselves.
    pub(crate) files: RunFiles,
}

impl Run {
    /// Starts the clock.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) for a combination of options that cannot work.
    pub fn new(options: &Options) -> Result<Self> {
        let settings = options.settings()?;
        let (limits, files) = (Limits::starting_now(&settings), RunFiles::of(&settings));
        Ok(Self { limits, files, settings, recorder: Recorder::default() })
    }

    /// Reads a task, and translates it if it is PDDL. A task that is to be solved with `soft_goals` must be read with that option,
    /// and with the same `goal_weights`.
    ///
    /// # Errors
    /// [`InvalidPddl`](crate::ErrorKind::InvalidPddl) or [`InvalidInput`](crate::ErrorKind::InvalidInput), with the place of the
    /// fault in the message.
    pub fn read_task(&self, files: impl Into<TaskFiles>, observer: &mut dyn Observer) -> Result<Arc<Task>> {
        let (files, Self { settings, recorder, .. }) = (files.into(), self.clone());
        let read = move |monitor: &Monitor| {
            files.read_task(goals_for(&settings, &read_weights(&settings, monitor)?), monitor, &recorder)
        };
        let task = self.recorder.timed("read", || supervise(self.limits, observer, read))?;
        self.recorder.figures().task = Some(task.size());
        Ok(Arc::new(task))
    }

    /// Plans. With `anytime` or `plans` the result is the cheapest plan found, however the run ended. With `optimal` it is proved
    /// cheapest, and after a limit the [statistics](Self::statistics) have both bounds.
    ///
    /// # Errors
    /// Every ending without a plan. [`Unsolvable`](crate::ErrorKind::Unsolvable) and
    /// [`NoPlanWithinBounds`](crate::ErrorKind::NoPlanWithinBounds) are proved, and have a
    /// [refutation](crate::Error::refutation). With `soft_goals` a plan that misses a goal is no answer either: only the
    /// observer [hears of it](Observer::partial_plan_found). So it is with an optimal plan whose `certificate` is missing.
    pub fn solve(&self, task: impl Into<Arc<Task>>, observer: &mut dyn Observer) -> Result<Solution> {
        let task = task.into();
        self.recorder.figures().task = Some(task.size());
        let solved = self.for_a_new_solve().supervise_planning(observer, move |settings, monitor, recorder| {
            let given = &OptionFiles::read(settings, monitor)?.accept(&task, settings, monitor)?;
            monitor.announce_task(task.clone());
            Planner { given, ..Planner::new(&task, settings, monitor, recorder) }.run()
        });
        solved.map(|(_, solution)| solution)
    }

    /// Reads a task and plans. Unlike [`Self::read_task`] it need not ground all of a large PDDL task: it first looks for
    /// a plan in partial tasks, which have only some of its actions. So it also returns the task whose labels the plan has.
    /// There a label may stand for many actions; [`Task::action_names`] tells which the plan takes.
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
    /// As [`Self::read_task`] and [`Self::solve`]. Every proof is about the whole task.
    pub fn solve_files(
        &self,
        files: impl Into<TaskFiles>,
        observer: &mut dyn Observer,
    ) -> Result<(Arc<Task>, Solution)> {
        let (files, mut run) = (files.into(), self.for_a_new_solve());
        files.paths().into_iter().for_each(|path| run.files.add_task(path));
        run.supervise_planning(observer, move |settings, monitor, recorder| {
            plan_on_demand(&files, settings, monitor, recorder)
        })
    }

    /// The monitor hears from `plan` of each task before its plans.
    fn supervise_planning(
        &self,
        observer: &mut dyn Observer,
        plan: impl FnOnce(&Settings, &Monitor, &Recorder) -> Result<Conclusion> + Send + 'static,
    ) -> Result<(Arc<Task>, Solution)> {
        self.files.check()?;
        let mut keeper = Keeper::new(observer, &self.recorder, &self.files);
        let Self { settings, limits, recorder, .. } = self.clone();
        let returned = supervise(limits, &mut keeper, move |monitor| plan(&settings, monitor, &recorder));
        let best = keeper.take_best();
        let is_refused = |kind| !matches!(kind, ErrorKind::OutOfTime | ErrorKind::OutOfMemory | ErrorKind::Stopped);
        if keeper.latest_task.is_some() || !returned.as_ref().is_err_and(|error| is_refused(error.kind())) {
            keeper.remove_old_plans()?;
        }
        let Some(latest) = keeper.latest_task else { return Err(returned.err().expect("a conclusion has its task")) };
        // Only a plan that a failure has left may be of an earlier task.
        let task = keeper.solved_task.filter(|_| returned.is_err()).unwrap_or(latest);
        let optimum = best.clone().filter(|best| best.optimal);
        let ending = Ending::new(returned, best, self.settings.certificate.is_some());
        self.conclude(ending, optimum, observer).map(|solution| (task, solution))
    }

    fn for_a_new_solve(&self) -> Self {
        Self { recorder: self.recorder.for_a_new_solve(), ..self.clone() }
    }

    /// An `optimum` that was proved stands, even where the run ends without its certificate.
    fn conclude(&self, ending: Ending, optimum: Option<Solution>, observer: &mut dyn Observer) -> Result<Solution> {
        let Ending { mut result, remark } = ending;
        let figures @ SolveFigures { work, lower_bound, upper_bound } = self.recorder.of_this_solve();
        if let Ok(solution) = &mut result {
            (solution.work, solution.lower_bound) = (work, solution.lower_bound.max(lower_bound.unwrap_or(0)));
        }
        self.recorder.figures().note_proofs(result.as_ref().ok().or(optimum.as_ref()), figures);
        if self.settings.optimal
            && optimum.is_none()
            && result.as_ref().is_err_and(|error| error.refutation().is_none())
        {
            let (lower, upper) = (lower_bound.unwrap_or(0), upper_bound.map_or("none".into(), |cost| cost.to_string()));
            observer.log(
                LogLevel::Normal,
                &format!("No plan is proved optimal: lower bound {lower}, upper bound {upper}."),
            );
        }
        remark.iter().for_each(|remark| observer.log(LogLevel::Normal, remark));
        observer.log(LogLevel::Normal, &format!("Work: {work}"));
        result
    }

    /// The task after the option `transform`.
    ///
    /// # Errors
    /// [`Unsolvable`](crate::ErrorKind::Unsolvable) if the transformations prove that.
    pub fn transform(&self, task: impl Into<Arc<Task>>, observer: &mut dyn Observer) -> Result<Task> {
        self.work_on(task.into(), observer, |planner| {
            let reduced = told(planner.transform(Costs::needed_by(planner.settings))?)?;
            Ok(reduced.task().clone())
        })
    }

    /// The formula of `horizon` steps, after the options `transform` and `mutexes`.
    ///
    /// # Errors
    /// [`Unsolvable`](crate::ErrorKind::Unsolvable) if the transformations or the mutexes prove that.
    pub fn encode(&self, task: impl Into<Arc<Task>>, horizon: usize, observer: &mut dyn Observer) -> Result<Formula> {
        let formula = self.work_on(task.into(), observer, move |planner| {
            let Planner { settings, monitor, recorder, .. } = planner;
            let reduced = told(planner.reduce(Costs::needed_by(settings))?)?;
            recorder.timed("encode", || Formula::new(reduced.problem(settings, settings.bound), horizon, monitor))
        })?;
        let mut figures = self.recorder.figures();
        (figures.horizon, figures.formula) = (Some(horizon), Some(formula.size.clone()));
        Ok(formula)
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
        let files = files.into();
        supervise(self.limits, observer, move |monitor| files.validate(&plan, monitor))
    }

    /// Checks a plan file as [`Self::validate`] does, and tells what each step changes.
    ///
    /// # Errors
    /// Only for a file that cannot be read. An invalid plan has a trace too, up to the step that fails.
    pub fn trace(&self, files: impl Into<TaskFiles>, plan: Input, observer: &mut dyn Observer) -> Result<Trace> {
        let files = files.into();
        supervise(self.limits, observer, move |monitor| files.open(monitor, |content| content.trace(&plan, monitor)))
    }

    /// Checks a certificate that the option `certificate` wrote for a task without a plan.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if it does not prove the task unsolvable; the message names the
    /// condition that fails. [`Unsupported`](crate::ErrorKind::Unsupported) for a task with axioms.
    pub fn check(&self, task: impl Into<Arc<Task>>, certificate: Input, observer: &mut dyn Observer) -> Result<()> {
        let task = task.into();
        supervise(self.limits, observer, move |monitor| {
            let name = certificate.name();
            let cubes =
                read_certificate(&text_of(&certificate.read(monitor)?, &name, monitor)?, &name, &task, monitor)?;
            check_certificate(&task, cubes, monitor).map_err(|error| error.at(name))
        })
    }

    /// Checks a certificate that the options `bound` and `certificate` wrote: that no plan costs less than `bound`.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn check_bound(
        &self,
        task: impl Into<Arc<Task>>,
        bound: u64,
        certificate: Input,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let task = task.into();
        supervise(self.limits, observer, move |monitor| {
            let name = certificate.name();
            let certificate = read_cost_certificate(&certificate.read_text(monitor)?, &name, &task, monitor)?;
            check_bound(&task, &certificate, bound, monitor).map_err(|error| error.at(name))
        })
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
        let (files, recorder) = (files.into(), self.recorder.clone());
        supervise(self.limits, observer, move |monitor| {
            let (validation, task) = files.open(monitor, |content| {
                Ok((content.validate(&plan, monitor)?, content.read(Goals::Hard, monitor, &recorder)?))
            })?;
            let name = certificate.name();
            let certificate =
                read_cost_certificate(&text_of(&certificate.read(monitor)?, &name, monitor)?, &name, &task, monitor)?;
            check_optimum(&task, &certificate, validation.cost, monitor).map_err(|error| error.at(name))?;
            Ok(validation)
        })
    }

    /// Translates PDDL to variables and operators.
    ///
    /// # Errors
    /// As [`Self::read_task`].
    pub fn translate(&self, files: impl Into<TaskFiles>, observer: &mut dyn Observer) -> Result<Translation> {
        let (files, settings) = (files.into(), self.settings.clone());
        let translate =
            move |monitor: &Monitor| files.translate(goals_for(&settings, &read_weights(&settings, monitor)?), monitor);
        self.recorder.timed("translate", || supervise(self.limits, observer, translate))
    }

    /// The figures so far.
    pub fn statistics(&self) -> Statistics {
        let mut figures = self.recorder.figures().clone();
        figures.seconds.insert("total", self.limits.start.elapsed().as_secs_f64());
        figures.peak_memory_kib = crate::os::peak_memory_in_kib();
        figures
    }

    fn work_on<T: Send + 'static>(
        &self,
        task: Arc<Task>,
        observer: &mut dyn Observer,
        work: impl FnOnce(Planner) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.recorder.figures().task = Some(task.size());
        let Self { settings, limits, recorder, .. } = self.clone();
        supervise(limits, observer, move |monitor| work(Planner::new(&task, &settings, monitor, &recorder)))
    }
}

fn told<T>(outcome: Outcome<T>) -> Result<T> {
    match outcome {
        Outcome::Found(value) => Ok(value),
        Outcome::Refuted(proof) => Err(tell(proof.without_evidence())),
    }
}
