//! For engines that ask the planner about variants of the user's task, such as one with fewer goals.

use super::engine::{Built, Engine, Progress, built};
use super::incumbent::{Incumbent, Origin};
use super::objective::Objective;
use super::problem::Problem;
use crate::format::given_plan::GivenPlan;
use crate::run::{Monitor, Result, Settings, StrategyName, Work, work_on_this_thread};
use crate::task::{Bound, Label, Plan, Task, UserProof};

/// The reductions count no work themselves, so an attempt is charged this much for each part of its task.
pub(crate) const REDUCING_WORK_PER_PART: Work = 400;

/// How much work the engines of a search may do.
#[derive(Clone, Copy)]
pub(crate) enum Budget {
    InAll(Work),
    /// It starts anew whenever one of them makes progress.
    WithoutProgress(Work),
    Unlimited,
}

/// Which engines take part in a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Participants {
    All,
    /// Those that work on one problem: strategies, provers and lower bounds.
    WithoutSeats,
    Strategies,
    /// The strategies that find another plan with each seed; or the one of them that is `preferred`, if it is such.
    Randomised {
        preferred: Option<StrategyName>,
    },
}

/// A search for one plan.
pub(crate) struct Request<'a> {
    /// Nothing for the user's own, whose reductions are there already.
    pub variant: Option<Task>,
    pub bound: Bound,
    pub budget: Budget,
    pub participants: Participants,
    pub settings: &'a Settings,
    /// Whether a refutation of the variant is to have a certificate, if the user still waits for one.
    pub certifies: bool,
}

pub(crate) enum Attempt {
    Plan(Plan, Origin),
    Refuted(UserProof),
    Open,
}

/// What is done to a plan before the incumbent gets it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Polish {
    None,
    WithoutSolver,
    Windows,
}

/// What the planner does for an engine.
pub(crate) trait Planning {
    fn attempt(&self, request: Request) -> Result<Attempt>;

    /// Labels of the user's task that reach its hard goals. They are checked, and the incumbent keeps them if they are better.
    fn offer(&self, labels: Vec<Label>, origin: Origin, polish: Polish) -> Result<()>;

    /// Tells the incumbent how far the agendas have come.
    fn take_prefix(&self) -> Result<()>;
}

#[derive(Clone, Copy)]
pub(crate) struct Seat<'a> {
    /// With the user's task as it is.
    pub problem: Problem<'a>,
    pub objective: &'a Objective,
    pub given: Option<&'a GivenPlan>,
    pub monitor: &'a Monitor,
    pub incumbent: &'a Incumbent,
    pub planning: &'a dyn Planning,
}

impl Seat<'_> {
    pub fn attempt(&self, variant: Task, bound: Bound, budget: Budget) -> Result<Attempt> {
        let (participants, settings) = (Participants::WithoutSeats, self.problem.settings);
        self.planning.attempt(Request {
            variant: Some(variant),
            bound,
            budget,
            participants,
            settings,
            certifies: false,
        })
    }
}

/// A budget for a first attempt, with which most small tasks are settled.
pub(crate) fn first_effort(task: &Task) -> Work {
    1_000_000 + 100 * task.part_count() as Work
}

/// What a turn with some effort has come to.
pub(crate) enum Round {
    Gain,
    /// The next one gets more.
    Miss,
    Done,
}

/// A round that gains is charged this fraction of its work.
const GAIN_DISCOUNT: Work = 4;
/// An engine that gains nothing with this much has nothing left to do.
const MOST_EFFORT: Work = 1 << 53;

struct InRounds<F> {
    round: F,
    effort: Work,
    growth: f64,
    charged: Work,
}

/// An engine that calls `round` with an `effort` which grows while that gains nothing.
pub(crate) fn in_rounds<'a>(effort: Work, growth: f64, round: impl FnMut(Work) -> Result<Round> + 'a) -> Built<'a> {
    built(Some(InRounds { round, effort, growth, charged: 0 }))
}

impl<F: FnMut(Work) -> Result<Round>> Engine for InRounds<F> {
    fn advance(&mut self) -> Result<Progress> {
        let before = work_on_this_thread();
        let round = (self.round)(self.effort)?;
        let work = work_on_this_thread() - before;
        // One that had little to do must not have every turn.
        self.charged += if matches!(round, Round::Gain) { 1 + work / GAIN_DISCOUNT } else { work.max(self.effort) };
        if matches!(round, Round::Miss) {
            self.effort = (self.effort as f64 * self.growth) as Work;
        }
        Ok(if matches!(round, Round::Done) || self.effort > MOST_EFFORT { Progress::GaveUp } else { Progress::Running })
    }

    fn work(&self) -> Work {
        0
    }

    fn charged(&self) -> Work {
        self.charged
    }
}
