//! The files that options name as inputs. They are read first, so that a fault in one shows before any work is done.

use crate::error::Result;
use crate::format::{file::Input, given_plan::GivenPlan, goal_weights, steps::read_steps};
use crate::options::Settings;
use crate::planner::Given;
use crate::run::Monitor;
use crate::task::Task;
use std::path::PathBuf;

struct File {
    name: String,
    text: String,
}

pub(super) struct OptionFiles {
    from_plan: Option<File>,
    goal_weights: Option<File>,
}

impl OptionFiles {
    pub fn read(settings: &Settings, monitor: &Monitor) -> Result<Self> {
        let read = |path: &PathBuf| {
            let input = Input::File(path.clone());
            Ok(File { name: input.name(), text: input.read_text(monitor)? })
        };
        let [from_plan, goal_weights] =
            [&settings.from_plan, &settings.goal_weights].map(|path| path.as_ref().map(read).transpose());
        Ok(Self { from_plan: from_plan?, goal_weights: goal_weights? })
    }

    /// The steps of `from_plan`, as far as they can be read without a task.
    pub fn given_actions(&self) -> Vec<String> {
        let steps = self.from_plan.iter().flat_map(|file| read_steps(&file.text, &file.name, &|_| false).ok());
        steps.flatten().map(|step| step.name.to_lowercase()).collect()
    }

    pub fn for_task(&self, task: &Task, monitor: &Monitor) -> Result<Given> {
        let plan = self
            .from_plan
            .as_ref()
            .map(|file| GivenPlan::read(&file.text, &file.name, task, |work| monitor.spend(work)));
        let weights = self.goal_weights.as_ref().map(|file| goal_weights::read(&file.text, &file.name, task));
        Ok(Given { plan: plan.transpose()?, weights: weights.transpose()?.unwrap_or_default() })
    }
}
