//! Goals that are protected too early: while they hold, some other goal is out of relaxed reach.

use super::path::Path;
use crate::analysis::{self, Combine, Evaluation, PlainView};
use crate::engines::plan::subplans::{Context, GoalCondition};
use crate::run::Work;
use crate::task::{Fact, FactorId, State};

/// A penalty that a relaxed plan pays only where it has no other way.
const PROHIBITIVE: u32 = 1 << 20;
/// Making a clause short may take the work of this many explorations.
const EXPLAINING_EFFORT: usize = 4;

pub(super) enum Premature {
    None,
    /// These goals must be undone, but the last subplan was not for them alone.
    MustBeUndone(Vec<FactorId>),
    /// The last subplan's goals block this one, and would not if the condition held.
    Block(FactorId, GoalCondition),
}

/// Looks at the end of the path, whose last subplan has `gained` some goals. Also returns the work.
pub(super) fn find_premature_goals(context: &Context, path: &Path, gained: &[FactorId]) -> (Premature, Work) {
    let (graph, state) = (&context.graph, &path.here().state);
    let mut kept = path.protected();
    kept.retain(|&goal| graph.can_undo(goal, state[goal.index()]));
    if kept.is_empty() {
        return (Premature::None, 0);
    }
    let evaluation = Evaluation::new(graph, &path.goals, state, &kept, PROHIBITIVE, true);
    let (undone, work) = (evaluation.map(|evaluation| evaluation.undone).unwrap_or_default(), graph.size() as Work);
    if undone.is_empty() {
        return (Premature::None, work);
    }
    if gained.is_empty() || gained.iter().any(|goal| !undone.contains(goal)) {
        return (Premature::MustBeUndone(undone), work);
    }
    kept.retain(|goal| gained.contains(goal) || !undone.contains(goal));
    let distances = graph.explore_keeping(&PlainView::state(graph.task, state), Combine::Sum, &kept, PROHIBITIVE);
    let furthest = path.goals.iter().copied().max_by_key(|&goal| distances.goal_distance(graph.task, goal));
    let lost = furthest.expect("there are goals");
    let Some((clause, more)) = explain(context, state, lost, &kept) else { return (Premature::None, 2 * work) };
    let condition =
        GoalCondition { goals: gained.to_vec(), achievable: achievable(context, state, &kept, &clause), clause };
    (Premature::Block(lost, condition), 2 * work + more)
}

/// Facts of which a state needs one to reach `lost` without undoing the `kept` goals, unless `state` can. With the work.
pub(super) fn explain(
    context: &Context,
    state: &[State],
    lost: FactorId,
    kept: &[FactorId],
) -> Option<(Vec<Fact>, Work)> {
    let graph = &context.graph;
    let state = PlainView::state(graph.task, state);
    let (mut clause, work) = analysis::explain_dead_end(graph, &state, lost, kept, EXPLAINING_EFFORT * graph.size())?;
    // The view's further facts hold in no state of the task.
    clause.retain(|fact| fact.index() < context.problem.task.fact_count());
    Some((clause, work as Work))
}

fn achievable(context: &Context, state: &[State], kept: &[FactorId], clause: &[Fact]) -> Vec<Fact> {
    let task = context.problem.task;
    let kept_facts = kept.iter().map(|&goal| task.fact(goal, state[goal.index()]));
    let fits = context.problem.mutexes.map(|mutexes| mutexes.compatible_with(kept_facts));
    let is_achievable =
        |&fact: &Fact| !kept.contains(&task.locate(fact).0) && fits.as_ref().is_none_or(|fits| fits(fact));
    clause.iter().copied().filter(is_achievable).collect()
}
