//! Goal distances in a projection, and the part of the labels' costs that they need.

use super::projection::{Edge, Projection};
use crate::engines::prove::lower_bound::method::Meter;
use crate::run::Result;
use crate::task::{Label, Task};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// No cost or distance counts as more, so that two add up without overflow.
const FARTHEST: u32 = i32::MAX as u32;

/// For each label, what is left of its cost. A projection in which a label only leads away from the goal adds to it.
#[derive(Clone)]
pub(super) struct Costs(Vec<u32>);

impl Costs {
    pub fn of(task: &Task) -> Self {
        Self(task.costs().to_vec())
    }

    pub fn least(&self, labels: &[Label]) -> u32 {
        labels.iter().map(|label| self.0[label.index()]).min().unwrap_or(0)
    }

    /// Takes away what the `distances` need.
    pub fn saturate(&mut self, projection: &Projection, distances: &[u32], meter: &mut Meter) -> Result<()> {
        for (class, needed) in projection.saturated_costs(distances, meter)?.into_iter().enumerate() {
            for label in projection.classes[class].iter().filter(|_| needed != 0) {
                let cost = &mut self.0[label.index()];
                *cost = cost.checked_add_signed(-needed).expect("distances need no more than they had").min(FARTHEST);
            }
        }
        Ok(())
    }
}

impl Projection {
    /// By state. Nothing if all live states have 0.
    pub fn distances(&self, costs: &Costs, meter: &mut Meter) -> Result<Option<Vec<u32>>> {
        let class_costs = self.class_costs(costs, meter)?;
        if class_costs.iter().all(|&cost| cost == 0) {
            return Ok(None);
        }
        let distances = self.explore(&class_costs, meter, |_, _| {})?;
        Ok(self.is_live.ones().any(|state| distances[state] > 0).then_some(distances))
    }

    /// The classes of a cheapest path to a goal, from a state that is live. Also its cost.
    pub fn cheapest_path(&self, costs: &Costs, start: usize, meter: &mut Meter) -> Result<(Vec<u32>, u32)> {
        let mut onward: Vec<Option<Edge>> = vec![None; self.pattern.size];
        let class_costs = self.class_costs(costs, meter)?;
        let distances = self.explore(&class_costs, meter, |state, edge| onward[state] = Some(edge))?;
        let path = std::iter::successors(onward[start], |edge| onward[edge.other_end as usize]);
        Ok((path.map(|edge| edge.class).collect(), distances[start]))
    }

    fn class_costs(&self, costs: &Costs, meter: &mut Meter) -> Result<Vec<u32>> {
        meter.spend(10 + self.classes.total_len() / 8 + self.class_count() / 4)?;
        Ok((0..self.class_count()).map(|class| costs.least(&self.classes[class])).collect())
    }

    /// Dijkstra's algorithm from the goals. Most costs are used up, so free transitions go past the heap.
    fn explore(
        &self,
        class_costs: &[u32],
        meter: &mut Meter,
        mut on_shorter: impl FnMut(usize, Edge),
    ) -> Result<Vec<u32>> {
        let mut distances = vec![FARTHEST; self.pattern.size];
        self.goals.iter().for_each(|&goal| distances[goal as usize] = 0);
        let (mut nearest, mut later) =
            (VecDeque::from_iter(self.goals.iter().map(|&goal| (0, goal))), BinaryHeap::new());
        let mut work = self.pattern.size / 4;
        while let Some((distance, state)) = nearest.pop_front().or_else(|| later.pop().map(|Reverse(entry)| entry)) {
            if distance > distances[state as usize] {
                continue;
            }
            let edges = &self.incoming[state as usize];
            work += 6 + edges.len();
            for &Edge { other_end: source, class } in edges {
                let further = distance + class_costs[class as usize];
                if further < distances[source as usize] {
                    distances[source as usize] = further;
                    on_shorter(source as usize, Edge { other_end: state, class });
                    if further == distance {
                        nearest.push_back((further, source));
                    } else {
                        later.push(Reverse((further, source)));
                        work += 10;
                    }
                }
            }
        }
        meter.spend(20 + work / 3)?;
        Ok(distances)
    }

    /// For each class, the most by which it lowers the distance.
    pub fn saturated_costs(&self, distances: &[u32], meter: &mut Meter) -> Result<Vec<i32>> {
        meter.spend(20 + (self.size() + 2 * self.pattern.size) / 6)?;
        let mut needed =
            Vec::from_iter(self.has_a_loop.iter().map(|&has_a_loop| if has_a_loop { 0 } else { i32::MIN }));
        for target in self.is_live.ones() {
            for edge in &self.incoming[target] {
                let fall = distances[edge.other_end as usize] as i32 - distances[target] as i32;
                needed[edge.class as usize] = needed[edge.class as usize].max(fall);
            }
        }
        needed.iter_mut().filter(|cost| **cost == i32::MIN).for_each(|unused| *unused = 0);
        Ok(needed)
    }
}
