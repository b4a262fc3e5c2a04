//! The cheapest paths for labels that concern one factor only.

use super::linked_plan::LinkedPlan;
use super::undo::{Tau, Undo};
use crate::run::{Monitor, Result};
use crate::task::{Label, Task};
use std::sync::Arc;

/// Takes the labels that are relevant in one factor and nowhere else out of the plan, and puts the cheapest ones that do
/// their work back in.
pub(crate) fn reroute(task: &Task, labels: &[Label], monitor: &Monitor) -> Result<Vec<Label>> {
    let mut is_used = vec![false; task.factor_count()];
    for &label in labels {
        if let [only] = task.parts(label) {
            is_used[only.factor.index()] = true;
        }
    }
    let mut plan = LinkedPlan::new(labels);
    for (_, factor) in task.numbered_factors().filter(|&(id, _)| is_used[id.index()] && !task.logic().couples(id)) {
        let (mut taus, mut silent) = (Vec::new(), Vec::new());
        for (index, group) in factor.groups.iter().enumerate() {
            let own = task.private_labels(group);
            taus.extend(own.clone().map(|label| Tau { cost: task.label_cost(label), label, group: index }).min());
            silent.extend(own);
        }
        Undo::new(Arc::new(factor.clone())).with_taus(taus, silent).apply(&mut plan, &|work| monitor.spend(work))?;
    }
    Ok(plan.labels())
}
