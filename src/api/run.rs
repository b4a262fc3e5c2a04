//! All that ftsat can do with a task, under one set of limits.

use super::formula::Formula;
use super::keeper::Keeper;
use super::task_files::TaskFiles;
use crate::check::check_certificate;
use crate::error::Result;
use crate::format::{file::Input, json::read_certificate, text_of};
use crate::options::{Options, Settings};
use crate::pddl::Translation;
use crate::planner::{Ending, Planner, tell};
use crate::run::{Limits, LogLevel, Monitor, Observer, supervise};
use crate::statistics::{Recorder, Statistics};
use crate::task::{Outcome, Solution, Task, Validation, found};
use crate::transform::Costs;
use std::sync::Arc;

/// Calls that share their options, their limits and their statistics. `max_time` counts from [`Run::new`].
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
#[derive(Clone)]
pub struct Run {
    settings: Settings,
    limits: Limits,
    recorder: Recorder,
}

impl Run {
    /// Starts the clock. Fails on a combination of options that cannot work.
    pub fn new(options: &Options) -> Result<Self> {
        let settings = options.settings()?;
        Ok(Self { limits: Limits::starting_now(&settings), settings, recorder: Recorder::default() })
    }

    /// Reads a task, and translates it if it is PDDL.
    pub fn read_task(&self, files: impl Into<TaskFiles>, observer: &mut dyn Observer) -> Result<Arc<Task>> {
        let (files, recorder) = (files.into(), self.recorder.clone());
        let read = move |monitor: &Monitor| files.read_task(monitor, &recorder);
        let task = self.recorder.timed("read", || supervise(self.limits, observer, read))?;
        self.recorder.figures().task = Some(task.size());
        Ok(Arc::new(task))
    }

    /// Plans. With `anytime` the result is the cheapest plan found, however the run ended.
    pub fn solve(&self, task: impl Into<Arc<Task>>, observer: &mut dyn Observer) -> Result<Solution> {
        let mut keeper = Keeper::new(observer, &self.recorder);
        let returned = self.work_on(task.into(), &mut keeper, |planner| planner.run());
        let Ending { result, remark } = Ending::new(returned, keeper.into_best());
        remark.iter().for_each(|remark| observer.log(LogLevel::Normal, remark));
        let optimum = result.as_ref().ok().filter(|solution| solution.optimal).map(|solution| solution.plan.cost());
        let mut figures = self.recorder.figures();
        (figures.optimal, figures.lower_bound) = (optimum.is_some(), optimum.or(figures.lower_bound));
        result
    }

    /// The task after the option `transform`.
    pub fn transform(&self, task: impl Into<Arc<Task>>, observer: &mut dyn Observer) -> Result<Task> {
        told(self.work_on(task.into(), observer, |planner| {
            let reduced = found!(planner.transform(Costs::needed_by(planner.settings))?);
            Ok(Outcome::Found(reduced.task().clone()))
        })?)
    }

    /// The formula of `horizon` steps, after the options `transform` and `mutexes`.
    pub fn encode(&self, task: impl Into<Arc<Task>>, horizon: usize, observer: &mut dyn Observer) -> Result<Formula> {
        let formula = told(self.work_on(task.into(), observer, move |planner| {
            let Planner { settings, monitor, recorder, .. } = planner;
            let reduced = found!(planner.reduce(Costs::needed_by(settings))?);
            recorder
                .timed("encode", || Formula::new(reduced.problem(settings, settings.bound), horizon, monitor))
                .map(Outcome::Found)
        })?)?;
        let mut figures = self.recorder.figures();
        (figures.horizon, figures.formula) = (Some(horizon), Some(formula.size.clone()));
        Ok(formula)
    }

    /// Checks a plan file. For one that is no plan the error [says so](crate::Error::is_invalid_plan), and its message
    /// names the first step that fails.
    /// For PDDL the check follows the actions' definitions, without any translation.
    pub fn validate(
        &self,
        files: impl Into<TaskFiles>,
        plan: Input,
        observer: &mut dyn Observer,
    ) -> Result<Validation> {
        let files = files.into();
        supervise(self.limits, observer, move |monitor| files.validate(&plan, monitor))
    }

    /// Checks a certificate that the option `certificate` wrote for this task. One that does not prove the task
    /// unsolvable is invalid input, and the message names the condition that fails.
    pub fn check(&self, task: impl Into<Arc<Task>>, certificate: Input, observer: &mut dyn Observer) -> Result<()> {
        let task = task.into();
        supervise(self.limits, observer, move |monitor| {
            let name = certificate.name();
            let cubes =
                read_certificate(&text_of(&certificate.read(monitor)?, &name, monitor)?, &name, &task, monitor)?;
            check_certificate(&task, cubes, monitor).map_err(|error| error.at(name))
        })
    }

    /// Translates PDDL to variables and operators.
    pub fn translate(&self, files: impl Into<TaskFiles>, observer: &mut dyn Observer) -> Result<Translation> {
        let files = files.into();
        self.recorder.timed("translate", || supervise(self.limits, observer, move |monitor| files.translate(monitor)))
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
        let Self { settings, limits, recorder } = self.clone();
        supervise(limits, observer, move |monitor| {
            work(Planner { task: &task, settings: &settings, monitor, recorder: &recorder })
        })
    }
}

fn told<T>(outcome: Outcome<T>) -> Result<T> {
    match outcome {
        Outcome::Found(value) => Ok(value),
        Outcome::Refuted(proof) => Err(tell(proof)),
    }
}
