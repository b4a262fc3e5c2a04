//! Where only one factor has states that are no goals, a plan can end as soon as that factor reaches a goal.

use super::workspace::Workspace;
use crate::task::certificate::Inference;
use crate::task::{Relation, Transition};

pub(super) fn drop_goal_exits(workspace: &mut Workspace) {
    let ids = workspace.factor_ids().into_iter();
    let [id] = ids.filter(|&id| workspace.factor(id).restricts_goal()).take(2).collect::<Vec<_>>()[..] else { return };
    if !workspace.can_change(id) {
        return;
    }
    let factor = workspace.factor(id);
    // A label that loops everywhere keeps its loops: they make it a τ-label of another factor.
    let is_exit = |relation: &Relation, t: Transition| {
        factor.is_goal(t.source) && !(t.is_loop() && relation.loops_everywhere(factor.size))
    };
    if factor.groups.iter().any(|group| group.relation.iter().any(|t| is_exit(&group.relation, t))) {
        workspace.closed_record().into_iter().for_each(|record| record.inferences.push(Inference::GoalExits));
        workspace.replace(
            id,
            Some(factor.with_relations(|relation| relation.iter().filter(|&t| !is_exit(relation, t)).collect())),
        );
    }
}
