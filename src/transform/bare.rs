//! A task without its times and preferences, for the engines that look for any plan.

use crate::run::Result;
use crate::task::{Keeps, Label, Reduction, Task};

pub(crate) struct Bare(Task);

impl Bare {
    pub fn new(task: &Task) -> Self {
        Self(task.bare())
    }
}

impl Reduction for Bare {
    fn task(&self) -> &Task {
        &self.0
    }

    fn reconstruct(&self, plan: &[Label], _: &dyn Fn(usize) -> Result<()>) -> Result<Vec<Label>> {
        Ok(plan.to_vec())
    }

    fn keeps(&self) -> Keeps {
        Keeps { cost: false, horizon: true }
    }
}
