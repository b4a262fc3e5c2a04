//! In which order the projections get the costs: first those that give a state much, and take little that others want.

use super::distances::Costs;
use super::projection::Projection;
use crate::engines::prove::lower_bound::method::Meter;
use crate::run::Result;
use crate::task::{State, Task};
use fastrand::Rng;

/// A projection, with what it would give and take if it had all the costs.
pub(super) struct Rated {
    pub projection: Projection,
    /// The attempt that has made it.
    pub attempt: usize,
    distances: Vec<u32>,
    /// By class.
    wanted: Vec<i32>,
}

impl Rated {
    pub fn new(projection: Projection, attempt: usize, all_costs: &Costs, meter: &mut Meter) -> Result<Self> {
        let distances = projection.distances(all_costs, meter)?.unwrap_or_else(|| vec![0; projection.pattern.size]);
        Ok(Self { wanted: projection.saturated_costs(&distances, meter)?, distances, projection, attempt })
    }

    /// Each label's number, with the cost that is wanted of it.
    fn demands(&self) -> impl Iterator<Item = (usize, i64)> {
        let classes = self.wanted.iter().enumerate().filter(|&(_, &cost)| cost != 0);
        classes.flat_map(|(class, &cost)| {
            self.projection.classes[class].iter().map(move |label| (label.index(), cost.into()))
        })
    }
}

/// For each projection, the costs that it wants and that others want too.
fn contested_costs(task: &Task, all: &[Rated]) -> Vec<i64> {
    let mut surplus = Vec::from_iter(task.costs().iter().map(|&cost| i64::from(cost)));
    all.iter().flat_map(Rated::demands).for_each(|(label, wanted)| surplus[label] -= wanted);
    let contested = |(label, wanted): (usize, i64)| match surplus[label] + wanted {
        left_by_others @ 0.. => (wanted - left_by_others).max(0),
        shortfall => wanted.max(shortfall),
    };
    all.iter().map(|each| each.demands().map(contested).sum()).collect()
}

/// The positions in `all`. Chance may triple a score, so that a second try at a state gives another order.
pub(super) fn order_for(
    task: &Task,
    state: &[State],
    all: &[Rated],
    random: &mut Rng,
    meter: &mut Meter,
) -> Result<Vec<usize>> {
    meter.spend(all.iter().map(|each| 20 + each.projection.classes.total_len() / 3).sum())?;
    let scores = Vec::from_iter(all.iter().zip(contested_costs(task, all)).map(|(each, contested)| {
        let distance = each.distances[each.projection.pattern.number(state)];
        f64::from(distance) / contested.max(1) as f64 * (1000 + random.usize(..2000)) as f64
    }));
    let mut order = Vec::from_iter(0..all.len());
    order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    Ok(order)
}
