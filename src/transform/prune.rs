//! Pruning: states that no plan visits, and factors that constrain nothing.
//! The workspace removes the labels that this leaves without a transition.

use super::workspace::Workspace;
use crate::run::{ProvedBy, Result};
use crate::task::certificate::Argument;
use crate::task::{Factor, FactorId, Proof};

pub(super) fn prune(workspace: &mut Workspace, id: FactorId) -> Result<()> {
    let factor = workspace.factor(id);
    let live = factor.live_states();
    if !live[factor.init.index()] {
        let proof = Proof::unsolvable(ProvedBy::Pruning, "by pruning, a factor cannot reach its goal");
        workspace.proof = Some(proof.with_argument(Some(Argument::Pruning)));
    } else if live.contains(&false) {
        workspace.map_states(id, &factor.image_keeping(&live));
    } else if constrains_nothing(&factor) {
        workspace.replace(id, None);
    }
    Ok(())
}

/// Every label sequence has a path in such a factor, and every path ends in a goal.
fn constrains_nothing(factor: &Factor) -> bool {
    !factor.restricts_goal() && factor.groups.iter().all(|group| group.relation.sources().len() == factor.size)
}
