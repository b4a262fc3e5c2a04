//! A pattern that grows by what its cheapest path has overlooked.

use super::distances::Costs;
use super::projection::{Projection, Projector};
use crate::engines::prove::lower_bound::method::Meter;
use crate::run::Result;
use crate::task::{FactorId, Label, State, Task, sorted_set};
use fastrand::Rng;

/// Begins with one `goal`. Returns the first projection on the way that gives `state` the most, if any gives it anything.
pub(super) fn refine(
    projector: &Projector,
    goal: FactorId,
    state: &[State],
    costs: &Costs,
    random: &mut Rng,
    meter: &mut Meter,
) -> Result<Option<Projection>> {
    let (mut factors, mut best, mut best_distance) = (vec![goal], None, 0);
    while let Some(projection) = projector.project(&factors, meter)? {
        let start = projection.pattern.number(state);
        if !projection.is_live[start] {
            return Ok(Some(projection));
        }
        let (path, distance) = projection.cheapest_path(costs, start, meter)?;
        let flaws = flaws(projector.task, &projection, costs, state, &path, meter)?;
        if distance > best_distance {
            (best, best_distance) = (Some(projection), distance);
        }
        if flaws.is_empty() {
            break;
        }
        factors = sorted_set(factors.into_iter().chain([flaws[random.usize(..flaws.len())]]));
    }
    Ok(best)
}

/// Follows a `path` of classes from `start`, with any of the cheapest labels of each. Returns the factors outside the
/// pattern that stop it first, or else those whose goals it misses.
fn flaws(
    task: &Task,
    projection: &Projection,
    costs: &Costs,
    start: &[State],
    path: &[u32],
    meter: &mut Meter,
) -> Result<Vec<FactorId>> {
    let is_outside = |id: FactorId| !projection.pattern.factors.contains(&id) && !task.is_derived(id);
    let outside = |label: Label| task.relations(label).filter(|&(id, _)| is_outside(id));
    let mut state = start.to_vec();
    for &class in path {
        let labels = &projection.classes[class as usize];
        meter.spend(10 * labels.len())?;
        let obstacles = |label: Label| {
            outside(label).filter(|(id, relation)| relation.from(state[id.index()]).is_empty()).map(|(id, _)| id)
        };
        let least = costs.least(labels);
        let cheapest = labels.iter().copied().filter(|&label| costs.least(&[label]) == least);
        let Some(label) = cheapest.clone().find(|&label| obstacles(label).next().is_none()) else {
            return Ok(cheapest.flat_map(obstacles).collect());
        };
        if let Err(obstacle) = task.apply(label, &mut state, is_outside, &[], &mut Vec::new()) {
            return Ok(vec![obstacle]);
        }
    }
    meter.spend(state.len())?;
    Ok(task.basic_factors().filter(|&id| is_outside(id) && !task.factor(id).is_goal(state[id.index()])).collect())
}
