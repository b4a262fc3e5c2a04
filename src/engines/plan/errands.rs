//! Where a resource such as fuel is tight, only a plan with short routes gets by, and a greedy strategy runs out near the
//! end. So this strategy plans as if the resources were unlimited, with an agenda. It takes what a label uses of them as
//! its cost, and moves errands until the plan is cheap enough to be one of the real task.

use super::agenda::{Agenda, GoalOrder};
use crate::encode::Model;
use crate::engines::improve::ErrandSearch;
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::run::{Result, StepKind, Work};
use crate::task::{Plan, Task};
use fastrand::Rng;

const WORK_PER_TURN: usize = 300_000;
/// It gives up after this much work without a gain.
const FRUITLESS_WORK: Work = 100_000_000;

enum Stage<'a> {
    Planning(Box<Agenda<'a>>),
    /// With the plan so far, and the formulas that it began with.
    Saving(Box<(ErrandSearch<'a>, Plan, Model)>),
}

pub(crate) struct ErrandPlanner<'a> {
    task: &'a Task,
    /// With the same labels.
    unlimited: &'a Task,
    stage: Stage<'a>,
    random: Rng,
    work: Work,
    gained_at: Work,
}

impl<'a> ErrandPlanner<'a> {
    /// For a task without axioms and guards.
    pub fn new(problem: Problem<'a>, slot: Slot<'a>) -> Result<Self> {
        let (unlimited, analyses) = problem.analyses.without_resources(problem.task, problem.settings.tune.resources);
        let agenda = Agenda::new(
            Problem::new(unlimited, analyses, problem.settings),
            GoalOrder::Loose,
            Slot { steps: StepKind::Sweep, ..slot },
        )?;
        let random = Rng::with_seed(problem.settings.random_seed.0 as u64);
        Ok(Self {
            task: problem.task,
            unlimited,
            stage: Stage::Planning(Box::new(agenda)),
            random,
            work: 0,
            gained_at: 0,
        })
    }

    /// Takes a plan of the unlimited task.
    fn adopt(&mut self, found: Model) -> Progress {
        if self.task.check(found.labels.clone()).is_ok() {
            return Progress::Found(found);
        }
        let Ok(plan) = self.unlimited.check(found.labels.clone()) else { return Progress::GaveUp };
        self.gained_at = self.work;
        match &mut self.stage {
            Stage::Saving(saving) => saving.1 = plan,
            stage => {
                *stage = Stage::Saving(Box::new((ErrandSearch::new(self.unlimited, self.random.fork()), plan, found)))
            }
        }
        Progress::Running
    }
}

impl Engine for ErrandPlanner<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let found = match &mut self.stage {
            Stage::Planning(agenda) => {
                let progress = agenda.advance()?;
                self.work = agenda.work();
                match progress {
                    Progress::Found(found) => Some(found),
                    Progress::Running => None,
                    // What it proves of another task is left to the others.
                    _ => return Ok(Progress::GaveUp),
                }
            }
            Stage::Saving(saving) => {
                let (search, plan, origin) = &mut **saving;
                let (cheaper, work) = search.improve(plan, WORK_PER_TURN);
                self.work += work as Work;
                cheaper.map(|labels| Model { labels, ..origin.clone() })
            }
        };
        let otherwise = if self.work - self.gained_at > FRUITLESS_WORK { Progress::GaveUp } else { Progress::Running };
        Ok(found.map_or(otherwise, |found| self.adopt(found)))
    }

    fn work(&self) -> Work {
        self.work
    }

    fn bytes(&self) -> u64 {
        if let Stage::Planning(agenda) = &self.stage { agenda.bytes() } else { 0 }
    }

    fn make_room(&mut self) -> bool {
        if let Stage::Planning(agenda) = &mut self.stage { agenda.make_room() } else { true }
    }
}
