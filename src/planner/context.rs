//! What every stage of the pipeline is given.

use crate::error::Result;
use crate::format::given_plan::GivenPlan;
use crate::format::goal_weights::GoalWeights;
use crate::options::Settings;
use crate::run::Monitor;
use crate::statistics::Recorder;
use crate::task::{Plan, Task};

/// What the files of the options `from_plan` and `goal_weights` say about a task.
pub(crate) struct Given {
    pub plan: Option<GivenPlan>,
    pub weights: GoalWeights,
}

static NOTHING_GIVEN: Given = Given { plan: None, weights: GoalWeights::new() };

#[derive(Clone, Copy)]
pub(crate) struct Planner<'a> {
    /// As the user gave it.
    pub task: &'a Task,
    pub settings: &'a Settings,
    pub monitor: &'a Monitor,
    pub recorder: &'a Recorder,
    pub given: &'a Given,
    /// Every plan passes this too, before anyone hears of it.
    pub further_check: &'a dyn Fn(&Plan) -> Result<()>,
}

impl<'a> Planner<'a> {
    pub fn new(task: &'a Task, settings: &'a Settings, monitor: &'a Monitor, recorder: &'a Recorder) -> Self {
        Self { task, settings, monitor, recorder, given: &NOTHING_GIVEN, further_check: &|_| Ok(()) }
    }
}
