//! What every stage of the pipeline is given.

use crate::options::Settings;
use crate::run::Monitor;
use crate::statistics::Recorder;
use crate::task::Task;

#[derive(Clone, Copy)]
pub(crate) struct Planner<'a> {
    /// As the user gave it.
    pub task: &'a Task,
    pub settings: &'a Settings,
    pub monitor: &'a Monitor,
    pub recorder: &'a Recorder,
}
