//! From files to a conclusion: partial tasks of a large PDDL task first, and then the whole one.

use super::task_files::{Content, TaskFiles};
use crate::error::{Error, Result};
use crate::format::plan::{self, plan_to_text};
use crate::options::Settings;
use crate::pddl::{Next, OnDemand, PartialTask, Quota, translate_on_demand};
use crate::planner::{Conclusion, Planner};
use crate::run::Monitor;
use crate::statistics::Recorder;
use crate::task::{Plan, Random, Solution, Task};
use std::sync::Arc;
use std::time::Instant;

/// The monitor hears of each task before its plans.
pub(super) fn plan_on_demand(
    files: &TaskFiles,
    settings: &Settings,
    monitor: &Monitor,
    recorder: &Recorder,
) -> Result<Conclusion> {
    let mut rounds = Rounds { settings, monitor, recorder, reading_since: Some(Instant::now()), solved: None };
    let whole = files.open(monitor, |content| rounds.read(content));
    rounds.end_reading(&["read"]);
    let Some(whole) = whole? else { return Ok(Conclusion::Plan(rounds.solved.expect("a partial task had a plan").1)) };
    let whole = rounds.announced(whole);
    let planner = Planner::new(&whole, settings, monitor, recorder);
    match rounds.solved {
        Some((text, solution)) => planner.improve(Solution { plan: in_whole_task(&text, &whole)?, ..solution }),
        None => planner.run(),
    }
}

struct Rounds<'a> {
    settings: &'a Settings,
    monitor: &'a Monitor,
    recorder: &'a Recorder,
    /// Nothing while a partial task is searched.
    reading_since: Option<Instant>,
    /// The plan of a partial task, also as text.
    solved: Option<(String, Solution)>,
}

impl Rounds<'_> {
    /// The whole task, unless a partial task has a plan and that is all that is asked for.
    fn read(&mut self, content: Content) -> Result<Option<Task>> {
        let (monitor, settings) = (self.monitor, on_demand(self.settings));
        let (&Content::Pddl { domain, problem }, Some(settings)) = (&content, settings) else {
            return content.read(monitor, self.recorder).map(Some);
        };
        let whole = translate_on_demand(domain, problem, settings, monitor, &mut |partial| self.search(partial));
        self.end_reading(&["read", "translate"]);
        self.reading_since = Some(Instant::now());
        whole?.map(|whole| whole.into_task(monitor)).transpose()
    }

    fn search(&mut self, PartialTask { number, translation, check }: PartialTask) -> Result<Next> {
        let task = self.announced(translation.into_task(self.monitor)?);
        self.end_reading(&["read", "translate"]);
        self.recorder.figures().partial_tasks = number;
        let further_check = &|plan: &Plan| check(&plan_to_text(&task, plan), plan.cost());
        let planner = Planner { further_check, ..Planner::new(&task, self.settings, self.monitor, self.recorder) };
        self.solved = planner.plan_in_partial_task()?.map(|solution| (plan_to_text(&task, &solution.plan), solution));
        self.reading_since = Some(Instant::now());
        Ok(match self.solved {
            None => Next::Larger,
            Some(_) if self.settings.anytime => Next::Whole,
            Some(_) => Next::Nothing,
        })
    }

    fn end_reading(&mut self, phases: &[&'static str]) {
        if let Some(since) = self.reading_since.take() {
            phases.iter().for_each(|phase| self.recorder.add_time(phase, since));
        }
    }

    fn announced(&self, task: Task) -> Arc<Task> {
        let task = Arc::new(task);
        self.recorder.figures().task = Some(task.size());
        self.monitor.announce_task(task.clone());
        task
    }
}

/// Nothing if the options ask for a claim, which a partial task would only delay.
fn on_demand(settings: &Settings) -> Option<OnDemand> {
    let Settings { partial_grounding, bound, max_horizon, certificate, prove_first, tune, random_seed, .. } = settings;
    let wants_a_claim = bound.is_some() || max_horizon.is_some() || certificate.is_some() || *prove_first;
    (*partial_grounding && !wants_a_claim).then_some(OnDemand {
        whole: Quota { instances: tune.whole_actions, atoms: tune.whole_atoms },
        first_quota: Quota { instances: tune.partial_actions, atoms: tune.partial_atoms },
        random: Random(random_seed.0 as u64),
    })
}

/// The whole task has no label for an action that changes nothing that the goal depends on.
fn in_whole_task(text: &str, whole: &Task) -> Result<Plan> {
    let steps = plan::read(text, "the plan of a partial task", whole)?;
    let labels = Vec::from_iter(steps.iter().map(|(_, labels)| &labels[..]).filter(|labels| !labels.is_empty()));
    whole.check_choices(&labels)?.map_err(|_| Error::internal("the plan of a partial task fails in the whole task"))
}
