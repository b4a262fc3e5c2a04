//! Keeps each plan of a run as it comes, so that no ending can lose it.

use crate::error::Result;
use crate::files::RunFiles;
use crate::run::{LogLevel, Observer};
use crate::statistics::Recorder;
use crate::task::{Changes, PartialPlan, Solution, Task};
use std::sync::Arc;

pub(super) struct Keeper<'a> {
    observer: &'a mut dyn Observer,
    recorder: &'a Recorder,
    files: &'a RunFiles,
    /// How the removal of old plans went, once it was tried.
    removal: Option<Result<()>>,
    best: Option<Solution>,
    /// Cheaper than the best, if there is one.
    draft: Option<Solution>,
    partial: Option<PartialPlan>,
    /// The task that was read last, and the one that the best plan is for.
    pub latest_task: Option<Arc<Task>>,
    pub solved_task: Option<Arc<Task>>,
}

impl<'a> Keeper<'a> {
    pub fn new(observer: &'a mut dyn Observer, recorder: &'a Recorder, files: &'a RunFiles) -> Self {
        let (removal, best, draft, partial, latest_task, solved_task) = Default::default();
        Self { observer, recorder, files, removal, best, draft, partial, latest_task, solved_task }
    }

    /// Only the first call does anything.
    pub fn remove_old_plans(&mut self) -> Result<()> {
        self.removal.get_or_insert_with(|| self.files.remove_old_plans()).clone()
    }

    /// A draft whose improvement was cut short counts as it is. Without a plan, the last partial one is the run's last word.
    pub fn take_best(&mut self) -> Option<Solution> {
        if let Some(draft) = self.draft.take() {
            self.plan_found(&draft);
        }
        if let Some(partial) = self.partial.take().filter(|_| self.best.is_none()) {
            self.recorder.figures().note_partial_plan(&partial);
            partial
                .unreached_goals
                .iter()
                .for_each(|goal| self.log(LogLevel::Normal, &format!("Unreached goal: {goal}")));
        }
        self.best.take()
    }
}

impl Observer for Keeper<'_> {
    fn log(&mut self, level: LogLevel, line: &str) {
        self.observer.log(level, line);
    }

    fn should_stop(&mut self) -> bool {
        matches!(self.removal, Some(Err(_))) || self.observer.should_stop()
    }

    fn task_read(&mut self, task: &Arc<Task>) {
        // A failure stops the run, and is reported at its end.
        let _ = self.remove_old_plans();
        self.observer.task_read(task);
        self.latest_task = Some(task.clone());
    }

    fn plan_found(&mut self, solution: &Solution) {
        if self.best.as_ref().is_none_or(|best| solution.plan.cost() < best.plan.cost()) {
            self.solved_task.clone_from(&self.latest_task);
            self.best = Some(solution.clone());
        }
        self.recorder.figures().note_plan(self.best.as_ref().unwrap_or(solution));
        self.observer.log(LogLevel::Normal, &format!("Found by: {}", solution.found_by));
        self.observer.log(LogLevel::Normal, &format!("Horizon: {}", solution.horizon));
        if let Some(Changes { kept, added, dropped }) = solution.changes {
            let line = format!("Changes to the given plan: {added} added, {dropped} dropped, {kept} kept");
            self.observer.log(LogLevel::Normal, &line);
        }
        self.observer.plan_found(solution);
        self.draft = None;
    }

    fn partial_plan_found(&mut self, partial: &PartialPlan) {
        self.observer.partial_plan_found(partial);
        self.observer.log(LogLevel::Normal, &partial.summary());
        self.partial = Some(partial.clone());
    }

    fn draft_found(&mut self, solution: &Solution) {
        self.observer.draft_found(solution);
        self.observer.log(LogLevel::Verbose, &format!("Improving a draft that costs {}", solution.plan.cost()));
        self.draft = Some(solution.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draft_that_nothing_follows_becomes_the_plan() {
        let task = crate::read_task(include_bytes!("../../examples/courier.json"), "courier").unwrap();
        let draft = crate::solve(task, &crate::Options::new(), &mut ()).unwrap();
        let (recorder, observer, files) = (Recorder::default(), &mut (), RunFiles::default());
        let mut keeper = Keeper::new(observer, &recorder, &files);
        keeper.draft_found(&draft);
        assert_eq!(keeper.take_best().map(|best| best.plan), Some(draft.plan));
        assert!(recorder.figures().to_json(None).contains("\"plans\": 1"));
    }
}
