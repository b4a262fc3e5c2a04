//! From files to a conclusion: partial tasks of a large PDDL task first, and then the whole one.

use super::option_files::{File, OptionFiles};
use super::task_files::{Content, TaskFiles};
use crate::error::{Error, Result};
use crate::format::plan::{self, plan_to_text};
use crate::options::Settings;
use crate::pddl::{Next, OnDemand, Quota, SmallerTask, Source, translate_on_demand};
use crate::planner::{Conclusion, Given, Planner};
use crate::run::Monitor;
use crate::statistics::Recorder;
use crate::task::{Plan, Random, Solution, Task, Validation};
use std::sync::Arc;
use std::time::Instant;

/// The monitor hears of each task before its plans.
pub(super) fn plan_on_demand(
    files: &TaskFiles,
    settings: &Settings,
    monitor: &Monitor,
    recorder: &Recorder,
) -> Result<Conclusion> {
    let (reading_since, option_files) = (Some(Instant::now()), OptionFiles::read(settings, monitor)?);
    let mut rounds =
        Rounds { settings, monitor, recorder, option_files, reading_since, solved: None, conclusion: None };
    let whole = files.open(monitor, |content| rounds.read(content));
    rounds.end_reading(&["read"]);
    match (whole?, rounds.conclusion.take()) {
        (Some(whole), _) => {
            let (task, given) = rounds.announced(whole)?;
            rounds.conclude(Planner { given: &given, ..Planner::new(&task, settings, monitor, recorder) })
        }
        (None, conclusion) => Ok(conclusion.expect("a smaller task has settled it")),
    }
}

struct Rounds<'a> {
    settings: &'a Settings,
    monitor: &'a Monitor,
    recorder: &'a Recorder,
    option_files: OptionFiles,
    /// Nothing while a task is searched.
    reading_since: Option<Instant>,
    /// The plan of a partial task that is to be improved, with the names of its labels.
    solved: Option<(Vec<String>, Solution)>,
    conclusion: Option<Conclusion>,
}

impl Rounds<'_> {
    /// The whole task, unless a smaller one has led to a conclusion.
    fn read(&mut self, content: Content) -> Result<Option<Task>> {
        let (monitor, settings) = (self.monitor, on_demand(self.settings, &self.option_files));
        let (&Content::Pddl { domain, problem }, Some(settings)) = (&content, settings) else {
            return content.read(self.option_files.goals(self.settings), monitor, self.recorder).map(Some);
        };
        let whole = translate_on_demand(domain, problem, settings, monitor, &mut |smaller| self.search(smaller));
        self.end_reading(&["read", "translate"]);
        self.reading_since = Some(Instant::now());
        whole?.map(|whole| whole.into_task(monitor)).transpose()
    }

    fn search(&mut self, SmallerTask { partial_number, translation, validate }: SmallerTask) -> Result<Next> {
        let (task, mut given) = self.announced(translation.into_task(self.monitor)?)?;
        if let (Some(plan), Some(File { name, text })) = (&mut given.plan, &self.option_files.from_plan) {
            plan.note_verdict(validate(Source { name, text }, self.monitor))?;
        }
        self.end_reading(&["read", "translate"]);
        // A limit must not take a plan that is found.
        let monitor = &self.monitor.with_grace();
        let further_check = &|plan: &Plan| {
            let text = &plan_to_text(&task, plan);
            check_cost(validate(Source { name: "the plan of a smaller task", text }, monitor), plan.cost())
        };
        let planner =
            Planner { further_check, given: &given, ..Planner::new(&task, self.settings, self.monitor, self.recorder) };
        let Some(number) = partial_number else {
            self.conclusion = Some(self.conclude(planner)?);
            return Ok(Next::Nothing);
        };
        self.recorder.figures().partial_tasks = number;
        let solution = planner.plan_in_partial_task()?;
        self.reading_since = Some(Instant::now());
        let Some(solution) = solution else { return Ok(Next::Larger) };
        if !self.settings.anytime {
            self.conclusion = Some(Conclusion::Plan(solution));
            return Ok(Next::Nothing);
        }
        let names = solution.plan.labels().iter().map(|&label| task.label_name(label).to_owned());
        self.solved = Some((names.collect(), solution));
        Ok(Next::Whole)
    }

    /// With a planner for the whole task.
    fn conclude(&self, planner: Planner) -> Result<Conclusion> {
        let Some((names, solution)) = &self.solved else { return planner.run() };
        planner.improve(Solution { plan: in_whole_task(names, planner.task, self.monitor)?, ..solution.clone() })
    }

    fn end_reading(&mut self, phases: &[&'static str]) {
        if let Some(since) = self.reading_since.take() {
            phases.iter().for_each(|phase| self.recorder.add_time(phase, since));
        }
    }

    fn announced(&self, task: Task) -> Result<(Arc<Task>, Given)> {
        let given = self.option_files.accept(&task, self.settings, self.monitor)?;
        let task = Arc::new(task);
        self.recorder.figures().task = Some(task.size());
        self.monitor.announce_task(task.clone());
        Ok((task, given))
    }
}

/// For the verdict of the lifted task on a plan of a smaller one.
fn check_cost(verdict: Result<Validation>, cost: u64) -> Result<()> {
    match verdict {
        Ok(validation) if validation.cost <= cost => Ok(()),
        Ok(validation) => Err(Error::internal(format_args!("a plan costs {}, not {cost}", validation.cost))),
        Err(error) if error.is_invalid_plan() => Err(Error::internal(error)),
        Err(error) => Err(error),
    }
}

/// Nothing if the options ask for a claim, which a partial task would only delay.
fn on_demand(settings: &Settings, option_files: &OptionFiles) -> Option<OnDemand> {
    let Settings { partial_grounding, bound, max_horizon, certificate, prove_first, tune, random_seed, .. } = settings;
    let wants_a_claim = bound.is_some()
        || max_horizon.is_some()
        || certificate.is_some()
        || *prove_first
        || settings.optimal
        || settings.soft_goals
        || settings.seeks_several_plans();
    (*partial_grounding && !wants_a_claim).then_some(OnDemand {
        whole: Quota { instances: tune.whole_actions, atoms: tune.whole_atoms },
        folds_counters: tune.fold_counters > 0,
        first_quota: Quota { instances: tune.partial_actions, atoms: tune.partial_atoms },
        random: Random(random_seed.0 as u64),
        given_actions: option_files.given_actions(),
    })
}

/// The whole task has no label for an action that changes nothing that the goal depends on.
fn in_whole_task(names: &[String], whole: &Task, monitor: &Monitor) -> Result<Plan> {
    let text = String::from_iter(names.iter().flat_map(|name| ["(", name, ")\n"]));
    let steps = plan::read(&text, "the plan of a partial task", whole)?;
    let labels = Vec::from_iter(steps.iter().map(|(_, labels)| &labels[..]).filter(|labels| !labels.is_empty()));
    let checked = whole.check_choices(&labels, &|work| monitor.spend(work))?;
    checked.map_err(|_| Error::internal("the plan of a partial task fails in the whole task"))
}
