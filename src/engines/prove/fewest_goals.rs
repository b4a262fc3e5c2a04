//! Which of the goals a proof needs.

use crate::task::{FactorId, Task};

/// Goals that still `conflict`, and of which none can be left out.
pub(super) fn fewest_goals(task: &Task, conflict: impl Fn(&[FactorId]) -> bool) -> Vec<FactorId> {
    let mut goals = task.factors_with_goal();
    for position in (0..goals.len()).rev() {
        let left_out = goals.remove(position);
        if !conflict(&goals) {
            goals.insert(position, left_out);
        }
    }
    goals
}
