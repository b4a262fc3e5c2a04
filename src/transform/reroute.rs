//! The cheapest paths for labels that concern one factor only.

use super::undo::{Tau, Undo};
use crate::error::Result;
use crate::task::{FactorId, Label, Task};
use std::sync::Arc;

/// Takes the labels that are relevant in one of `factors` and nowhere else out of the plan, and puts the cheapest
/// ones that do their work back in.
pub(crate) fn reroute(
    task: &Task,
    mut factors: impl Iterator<Item = FactorId>,
    plan: Vec<Label>,
) -> Result<Vec<Label>> {
    let mut is_used = vec![false; task.factor_count()];
    for &label in &plan {
        if let [only] = task.parts(label) {
            is_used[only.factor.index()] = true;
        }
    }
    factors.try_fold(plan, |plan, id| {
        if !is_used[id.index()] || task.logic().couples(id) {
            return Ok(plan);
        }
        let factor = task.factor(id);
        let (mut taus, mut silent) = (Vec::new(), Vec::new());
        for (index, group) in factor.groups.iter().enumerate() {
            let own = group
                .labels
                .iter()
                .copied()
                .filter(|&label| task.parts(label).len() == 1 && task.logic().guards_of(label).is_empty());
            taus.extend(own.clone().map(|label| Tau { cost: task.label_cost(label), label, group: index }).min());
            silent.extend(own);
        }
        Undo::new(Arc::new(factor.clone())).with_taus(taus, silent).apply(plan)
    })
}
