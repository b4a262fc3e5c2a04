//! Goals that are protected too early: while they hold, some other goal is out of relaxed reach.

use super::context::{Advice, Context};
use super::trail::Trail;
use crate::analysis::{self, Combine, Outlook, PlainView};
use crate::solve::strategy::Work;
use crate::task::{Fact, FactorId, State};

/// A price that a relaxed plan pays only where it has no other way.
const PROHIBITIVE: u32 = 1 << 20;
/// Making a clause short may take the work of this many explorations.
const EXPLAINING_EFFORT: usize = 4;

pub(super) enum Haste {
    None,
    /// These goals must be undone, but the last leg was not for them alone.
    Doomed(Vec<FactorId>),
    /// The last leg's goals shut this one out, and would not with the advice.
    ShutsOut(FactorId, Advice),
}

/// Looks at the end of the trail, whose last leg has `gained` some goals. Also returns the work.
pub(super) fn find_haste(context: &Context, trail: &Trail, gained: &[FactorId]) -> (Haste, Work) {
    let (graph, state) = (&context.graph, &trail.here().state);
    let mut kept = trail.protected();
    kept.retain(|&goal| graph.can_undo(goal, state[goal.index()]));
    if kept.is_empty() {
        return (Haste::None, 0);
    }
    let outlook = Outlook::new(graph, &trail.goals, state, &kept, PROHIBITIVE);
    let (doomed, work) = (outlook.map(|outlook| outlook.doomed).unwrap_or_default(), graph.size() as Work);
    if doomed.is_empty() {
        return (Haste::None, work);
    }
    if gained.is_empty() || gained.iter().any(|goal| !doomed.contains(goal)) {
        return (Haste::Doomed(doomed), work);
    }
    kept.retain(|goal| gained.contains(goal) || !doomed.contains(goal));
    let distances = graph.explore_sparing(&PlainView::state(graph.task, state), Combine::Sum, &kept, PROHIBITIVE);
    let furthest = trail.goals.iter().copied().max_by_key(|&goal| distances.goal_distance(graph.task, goal));
    let lost = furthest.expect("there are goals");
    let Some((clause, more)) = explain(context, state, lost, &kept) else { return (Haste::None, 2 * work) };
    let advice = Advice { goals: gained.to_vec(), remedies: remedies(context, state, &kept, &clause), clause };
    (Haste::ShutsOut(lost, advice), 2 * work + more)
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

fn remedies(context: &Context, state: &[State], kept: &[FactorId], clause: &[Fact]) -> Vec<Fact> {
    let task = context.problem.task;
    let kept_facts = kept.iter().map(|&goal| task.fact(goal, state[goal.index()]));
    let fits = context.problem.mutexes.map(|mutexes| mutexes.compatible_with(kept_facts));
    let is_remedy = |&fact: &Fact| !kept.contains(&task.locate(fact).0) && fits.as_ref().is_none_or(|fits| fits(fact));
    clause.iter().copied().filter(is_remedy).collect()
}
