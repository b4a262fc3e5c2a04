//! What every stage of the pipeline is given.

use crate::error::Result;
use crate::format::given_plan::GivenPlan;
use crate::options::Settings;
use crate::run::Monitor;
use crate::statistics::Recorder;
use crate::task::{Plan, Task};

#[derive(Clone, Copy)]
pub(crate) struct Planner<'a> {
    /// As the user gave it.
    pub task: &'a Task,
    pub settings: &'a Settings,
    pub monitor: &'a Monitor,
    pub recorder: &'a Recorder,
    pub given: Option<&'a GivenPlan>,
    /// Every plan passes this too, before anyone hears of it.
    pub further_check: &'a dyn Fn(&Plan) -> Result<()>,
}

impl<'a> Planner<'a> {
    pub fn new(task: &'a Task, settings: &'a Settings, monitor: &'a Monitor, recorder: &'a Recorder) -> Self {
        Self { task, settings, monitor, recorder, given: None, further_check: &|_| Ok(()) }
    }
}
