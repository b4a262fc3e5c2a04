//! A task made easier, with the way back.

use super::{Label, Task};
use crate::run::Result;

/// Which answers for the easier task hold for the one before it. That there is a plan, or none, always does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Keeps {
    /// The cheapest plan costs the same, and reconstruction makes no plan dearer.
    pub cost: bool,
    /// The shortest plan has as many labels.
    pub horizon: bool,
}

pub(crate) trait Reduction: Send + Sync {
    /// The easier task.
    fn task(&self) -> &Task;

    /// Turns a plan of the easier task into one of the task before it. `spend` hears of the work, and can end it.
    fn reconstruct(&self, plan: &[Label], spend: &dyn Fn(usize) -> Result<()>) -> Result<Vec<Label>>;

    fn keeps(&self) -> Keeps;
}
