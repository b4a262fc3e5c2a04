//! The files that options name as inputs. They are read first, so that a fault in one shows before any work is done.

use crate::error::{Error, ErrorKind, Result};
use crate::format::{file::Input, given_plan::GivenPlan, goal_weights::WeightsFile, steps::read_steps};
use crate::options::Settings;
use crate::pddl::Goals;
use crate::planner::Given;
use crate::run::Monitor;
use crate::task::Task;
use std::path::PathBuf;

pub(super) struct File {
    pub name: String,
    pub text: String,
}

impl File {
    fn read(path: &Option<PathBuf>, monitor: &Monitor) -> Result<Option<Self>> {
        let input = path.clone().map(Input::File);
        input.map(|input| Ok(Self { name: input.name(), text: input.read_text(monitor)? })).transpose()
    }
}

pub(super) struct OptionFiles {
    pub from_plan: Option<File>,
    goal_weights: WeightsFile,
}

pub(super) fn read_weights(settings: &Settings, monitor: &Monitor) -> Result<WeightsFile> {
    let file = File::read(&settings.goal_weights, monitor)?;
    file.map_or_else(|| Ok(WeightsFile::default()), |file| WeightsFile::read(&file.text, &file.name))
}

pub(super) fn goals_for<'a>(settings: &Settings, weights: &'a WeightsFile) -> Goals<'a> {
    if settings.soft_goals { Goals::Soft(weights) } else { Goals::Hard }
}

impl OptionFiles {
    pub fn read(settings: &Settings, monitor: &Monitor) -> Result<Self> {
        Ok(Self {
            from_plan: File::read(&settings.from_plan, monitor)?,
            goal_weights: read_weights(settings, monitor)?,
        })
    }

    pub fn goals(&self, settings: &Settings) -> Goals<'_> {
        goals_for(settings, &self.goal_weights)
    }

    /// The steps of `from_plan`, as far as they can be read without a task.
    pub fn given_actions(&self) -> Vec<String> {
        let steps = self.from_plan.iter().flat_map(|file| read_steps(&file.text, &file.name, &|_| false).ok());
        steps.flatten().map(|step| step.name.to_lowercase()).collect()
    }

    /// Every refusal of a task and its options comes from here, so that none follows once old plans are removed.
    pub fn accept(&self, task: &Task, settings: &Settings, monitor: &Monitor) -> Result<Given> {
        if let Some(name) = task.describe_a_derived_fact().filter(|_| settings.certificate.is_some()) {
            let fault = format!("option certificate: not for a task with axioms, and {name} is derived");
            return Err(Error::new(ErrorKind::Unsupported, fault));
        }
        if settings.soft_goals && task.lost_goal().is_some() {
            let fault = "option soft_goals: the task must be read with it, or one goal out of reach loses all";
            return Err(Error::invalid(fault));
        }
        let read_plan = |file: &File| GivenPlan::read(&file.text, &file.name, task, |work| monitor.spend(work));
        Ok(Given {
            plan: self.from_plan.as_ref().map(read_plan).transpose()?,
            weights: self.goal_weights.for_task(task)?,
        })
    }
}
