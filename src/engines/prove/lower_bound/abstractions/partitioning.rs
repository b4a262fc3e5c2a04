//! One saturated cost partitioning, while it is made for a state.

use super::distances::Costs;
use super::projection::Projection;
use crate::engines::prove::lower_bound::method::Meter;
use crate::run::Result;
use crate::task::State;

pub(super) struct Partitioning<'s> {
    pub state: &'s [State],
    /// What the projections so far have left.
    pub costs: Costs,
    /// The distances of those that have any, each with its position in the collection.
    pub tables: Vec<(usize, Vec<u32>)>,
    /// Their sum in the state. The largest number if no plan visits it.
    pub estimate: u64,
}

impl<'s> Partitioning<'s> {
    pub fn new(state: &'s [State], costs: Costs) -> Self {
        Self { state, costs, tables: Vec::new(), estimate: 0 }
    }

    /// Whether the `projection` would raise the estimate.
    pub fn gains_by(&self, projection: &Projection, meter: &mut Meter) -> Result<bool> {
        let number = projection.pattern.number(self.state);
        Ok(!projection.is_live[number] || projection.distances(&self.costs, meter)?.is_some_and(|all| all[number] > 0))
    }

    pub fn add(&mut self, position: usize, projection: &Projection, meter: &mut Meter) -> Result<()> {
        let number = projection.pattern.number(self.state);
        if !projection.is_live[number] {
            // That it is dead needs no costs.
            self.tables.push((position, vec![0; projection.pattern.size]));
            self.estimate = u64::MAX;
        } else if let Some(distances) = projection.distances(&self.costs, meter)? {
            self.costs.saturate(projection, &distances, meter)?;
            self.estimate = self.estimate.saturating_add(distances[number].into());
            self.tables.push((position, distances));
        }
        Ok(())
    }
}
