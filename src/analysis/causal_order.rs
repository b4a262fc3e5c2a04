//! An order of goals from the causal graph (Helmert, JAIR 2006). A parcel needs its truck at many places, and the truck
//! needs nothing of the parcel. So the truck's goal can wait, and so can that of its driver.

use crate::run::{Monitor, Result};
use crate::task::{Factor, FactorId, Task, sorted_set, strong_components};
use rustc_hash::FxHashSet;

/// More pairs would cost more in each subplan than they save.
const MAX_PAIRS: usize = 1 << 18;

/// Pairs of factors whose first goal comes before the second.
pub(crate) fn causal_goal_order(task: &Task, monitor: &Monitor) -> Result<Vec<(FactorId, FactorId)>> {
    let needs = needs_away_from_goals(task, monitor)?;
    if needs.is_empty() {
        return Ok(Vec::new());
    }
    let (component, count) = strong_components(task.factor_count(), causal_edges(task, monitor)?.into_iter());
    let mut users = vec![Vec::new(); count];
    for (user, used) in needs.into_iter().filter(|(user, used)| component[user.index()] != component[used.index()]) {
        users[component[used.index()]].push(user);
    }
    let users = Vec::from_iter(users.into_iter().map(sorted_set));
    let waiting = task.numbered_factors().filter(|(_, factor)| can_leave_its_goal(factor));
    let pairs = waiting.flat_map(|(id, _)| users[component[id.index()]].iter().map(move |&user| (user, id)));
    Ok(pairs.take(MAX_PAIRS).collect())
}

fn can_leave_its_goal(factor: &Factor) -> bool {
    factor.non_loops().any(|t| factor.is_goal(t.source) && !factor.is_goal(t.target))
}

/// Pairs of factors with goals, where a label moves the first and only reads the second, in no goal state.
fn needs_away_from_goals(task: &Task, monitor: &Monitor) -> Result<FxHashSet<(FactorId, FactorId)>> {
    let mut needs = FxHashSet::default();
    for (used, factor) in task.numbered_factors().filter(|(_, factor)| can_leave_its_goal(factor)) {
        let reading = factor.groups.iter().filter(|group| !group.relation.moves());
        let away = reading.filter(|group| !group.relation.sources().iter().any(|&state| factor.is_goal(state)));
        for &label in away.flat_map(|group| &group.labels) {
            monitor.spend(task.parts(label).len())?;
            let moved = task.relations(label).filter(|(id, own)| own.moves() && task.factor(*id).restricts_goal());
            needs.extend(moved.map(|(user, _)| (user, used)));
        }
    }
    Ok(needs)
}

/// With the components of the causal graph: the first factor that a label moves stands for all of those.
fn causal_edges(task: &Task, monitor: &Monitor) -> Result<FxHashSet<(usize, usize)>> {
    let mut edges = FxHashSet::default();
    for label in task.labels() {
        monitor.spend(task.parts(label).len())?;
        let Some((first, _)) = task.relations(label).find(|(_, relation)| relation.moves()) else { continue };
        for (id, relation) in task.relations(label) {
            edges.insert((id.index(), first.index()));
            edges.extend(relation.moves().then_some((first.index(), id.index())));
        }
    }
    Ok(edges)
}
