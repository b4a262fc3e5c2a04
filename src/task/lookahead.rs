//! Keeps the search for a factor's path along a plan narrow.
//!
//! A reduced label such as "move to any neighbour" lets the factor be in ever more states, so following n of them would
//! take time n². But the plan soon needs the factor in a certain place, and most of those states are too far from it.

use super::{Factor, Relation, State};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// Up to this many states are cheaper to follow than to rule out.
const FEW_STATES: usize = 32;

pub(crate) struct Lookahead<'a> {
    factor: &'a Factor,
    /// The factor's transitions under each label that is relevant in it.
    steps: &'a [&'a Relation],
    /// The next step that needs the factor in certain states; after the last step, the goal does.
    checkpoint: usize,
    /// From each state that is near enough, the fewest steps to one of those.
    distances: FxHashMap<State, usize>,
    /// By the digest of the relation.
    reversed: FxHashMap<u128, Relation>,
}

impl<'a> Lookahead<'a> {
    pub fn new(factor: &'a Factor, steps: &'a [&'a Relation]) -> Self {
        Self { factor, steps, checkpoint: 0, distances: FxHashMap::default(), reversed: FxHashMap::default() }
    }

    /// A test for the `count` states that the factor can be in after `taken` steps. No path to a goal leads through a
    /// state that fails it. `taken` must grow from call to call.
    pub fn after(&mut self, taken: usize, count: usize) -> impl Fn(State) -> bool {
        if taken > self.checkpoint && count > FEW_STATES {
            self.measure_from(taken);
        }
        let (steps_left, distances) = (self.checkpoint.checked_sub(taken), &self.distances);
        move |state| steps_left.is_none_or(|left| distances.get(&state).is_some_and(|&distance| distance <= left))
    }

    /// A breadth-first search backward from the next checkpoint.
    fn measure_from(&mut self, taken: usize) {
        let is_checkpoint = |step: &&Relation| !step.moves() || 4 * step.sources().len() <= self.factor.size;
        let ahead = &self.steps[taken..];
        let radius = ahead.iter().position(is_checkpoint).unwrap_or(ahead.len());
        let ends = ahead.get(radius).map_or(&self.factor.goals[..], |step| step.sources());
        let mut backward = FxHashMap::default();
        for step in &ahead[..radius] {
            let reversed = self.reversed.entry(step.digest()).or_insert_with(|| step.reversed());
            backward.entry(step.digest()).or_insert_with(|| reversed.clone());
        }
        self.checkpoint = taken + radius;
        self.distances = ends.iter().map(|&end| (end, 0)).collect();
        let mut queue: VecDeque<(State, usize)> = ends.iter().map(|&end| (end, 0)).collect();
        while let Some((state, distance)) = queue.pop_front().filter(|&(_, distance)| distance < radius) {
            for earlier in backward.values().flat_map(|relation| relation.from(state)) {
                if let Entry::Vacant(slot) = self.distances.entry(earlier.target) {
                    slot.insert(distance + 1);
                    queue.push_back((earlier.target, distance + 1));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::task::{Label, State, TaskBuilder};

    #[test]
    fn a_walk_is_a_plan_exactly_if_each_stretch_is_long_enough_and_of_the_right_parity() {
        let mut builder = TaskBuilder::new();
        let [walk, look] = ["walk", "look"].map(|name| builder.add_label(name, 1).unwrap());
        let factor = builder.add_factor("place", 300, State(0), &[State(50)]).unwrap();
        let ways = Vec::from_iter((1..300).flat_map(|n| [(State(n - 1), State(n)), (State(n), State(n - 1))]));
        builder.add_group(factor, &[walk], &ways).unwrap();
        builder.add_group(factor, &[look], &[(State(200), State(200))]).unwrap();
        let task = builder.build();
        let failure = |out: usize, back: usize| {
            let labels: Vec<Label> = [vec![walk; out], vec![look], vec![walk; back]].concat();
            task.check(labels).err().map(|failure| failure.position)
        };
        assert_eq!([failure(200, 150), failure(260, 400)], [None, None]);
        assert_eq!([failure(198, 150), failure(201, 150), failure(200, 148)], [Some(198), Some(201), Some(349)]);
    }
}
