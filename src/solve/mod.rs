//! From a task to a plan: which formulas CaDiCaL gets, and for how long.
//!
//! Effort is counted in [`Work`], never in seconds, so that a run on one thread repeats exactly.

mod agenda;
mod cadical;
mod formula;
mod horizons;
mod lineup;
mod portfolio;

pub(crate) use lineup::step_kind;
pub(crate) use portfolio::search;

use crate::analysis::Mutexes;
use crate::encode::Tally;
use crate::error::Result;
use crate::improve::eliminate_actions;
use crate::options::Settings;
use crate::run::Monitor;
use crate::task::{Fact, Label, Task};

/// CaDiCaL's ticks, and estimates of all other effort in the same unit.
type Work = u64;

/// A task as the strategies get it.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub task: &'a Task,
    pub mutexes: Option<&'a Mutexes>,
    pub settings: &'a Settings,
    /// Plans must cost less.
    pub bound: Option<u64>,
}

impl Problem<'_> {
    /// Needless actions are easier to drop here, where reduced labels still fit many states, than after reconstruction.
    fn tidied(&self, mut found: Found, monitor: &Monitor) -> Found {
        if let Some(plan) = self.settings.improve_plan.then(|| self.task.check(found.labels.clone()).ok()).flatten() {
            found.labels = eliminate_actions(self.task, &plan, monitor);
        }
        found
    }
}

/// A plan, and the formulas that gave it.
#[derive(Clone, Default)]
pub(crate) struct Found {
    pub labels: Vec<Label>,
    /// The facts that hold after the labels.
    pub end: Vec<Fact>,
    pub horizon: usize,
    pub tally: Box<Tally>,
}

enum Progress {
    Running,
    Found(Found),
    /// An incomplete strategy has nothing left to try.
    GaveUp,
}

/// A way to a plan that works in slices, so that several can share a thread.
trait Strategy {
    /// A proof that there is no plan is an error, and ends the search.
    fn advance(&mut self) -> Result<Progress>;

    fn spent(&self) -> Work;

    /// The estimated memory of its formulas.
    fn bytes(&self) -> u64;

    /// Gives up its largest formula.
    fn make_room(&mut self);
}
