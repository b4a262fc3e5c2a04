//! The files that options name as inputs. They are read first, so that a fault in one shows before any work is done.

use crate::error::Result;
use crate::format::{file::Input, given_plan::GivenPlan, steps::read_steps};
use crate::options::Settings;
use crate::run::Monitor;
use crate::task::Task;
use std::path::PathBuf;

struct File {
    name: String,
    text: String,
}

pub(super) struct OptionFiles {
    from_plan: Option<File>,
}

impl OptionFiles {
    pub fn read(settings: &Settings, monitor: &Monitor) -> Result<Self> {
        let read = |path: &PathBuf| {
            let input = Input::File(path.clone());
            Ok(File { name: input.name(), text: input.read_text(monitor)? })
        };
        Ok(Self { from_plan: settings.from_plan.as_ref().map(read).transpose()? })
    }

    /// The steps of `from_plan`, as far as they can be read without a task.
    pub fn given_actions(&self) -> Vec<String> {
        let steps = self.from_plan.iter().flat_map(|file| read_steps(&file.text, &file.name, &|_| false).ok());
        steps.flatten().map(|step| step.name.to_lowercase()).collect()
    }

    pub fn given_plan(&self, task: &Task, monitor: &Monitor) -> Result<Option<GivenPlan>> {
        let read = |file: &File| GivenPlan::read(&file.text, &file.name, task, |work| monitor.spend(work));
        self.from_plan.as_ref().map(read).transpose()
    }
}
