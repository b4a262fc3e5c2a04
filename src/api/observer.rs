//! What a caller hears of a run.

use crate::run::{Event, LogLevel};
use crate::task::{PartialPlan, Solution, Task};
use std::sync::Arc;

/// Hears of a run as it goes. All calls come on the thread that started the run.
pub trait Observer {
    /// A line of the log, without its newline.
    fn log(&mut self, _level: LogLevel, _line: &str) {}

    /// A doubt about the input, at a `place` such as `domain.pddl:3:7`. Unless this is overridden it is a line of the log.
    fn warning(&mut self, place: &str, message: &str) {
        self.log(LogLevel::Normal, &format!("{place}: warning: {message}"));
    }

    /// Asked every few milliseconds; `true` ends the run.
    fn should_stop(&mut self) -> bool {
        false
    }

    /// The task whose labels the plans from now on have, once it and the options are accepted.
    /// [`Run::solve_files`](crate::Run::solve_files) calls this for each partial task and for the whole one.
    fn task_read(&mut self, _task: &Arc<Task>) {}

    /// A plan that is cheaper than any before it. Without `anytime` there is at most one. With `optimal` it comes only once
    /// it is proved cheapest, and before any certificate. With `plans` each comes, whatever it costs. Neither of those two options has drafts.
    fn plan_found(&mut self, _solution: &Solution) {}

    /// A checked plan that is still being improved, to be saved in case the process is killed. However the run ends,
    /// [`Self::plan_found`] follows, with this plan or one that takes its place.
    fn draft_found(&mut self, _solution: &Solution) {}

    /// With `soft_goals`, a plan that misses some goals, and loses less than any before it. The last one may come again, cheaper
    /// and proved best. A plan for all goals may still follow.
    fn partial_plan_found(&mut self, _partial: &PartialPlan) {}
}

/// An observer that hears nothing.
impl Observer for () {}

/// Returns whether to stop.
pub(super) fn pass_on(event: Event, observer: &mut dyn Observer) -> bool {
    match event {
        Event::Log(level, line) => observer.log(level, &line),
        Event::Warning(place, message) => observer.warning(&place, &message),
        Event::Poll => return observer.should_stop(),
        Event::News | Event::Done => {}
    }
    false
}
