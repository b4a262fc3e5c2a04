//! Dijkstra's algorithm on numbered states. The caller follows the transitions.

use super::State;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A `Way` is ordered by its cost, and may also say where it comes from.
pub(crate) struct Dijkstra<Way> {
    /// The cheapest that is known to each state.
    pub ways: FxHashMap<State, Way>,
    queue: BinaryHeap<Reverse<(Way, State)>>,
}

impl<Way: Copy + Ord> Dijkstra<Way> {
    pub fn from(starts: impl IntoIterator<Item = (State, Way)>) -> Self {
        let ways = FxHashMap::from_iter(starts);
        Self { queue: ways.iter().map(|(&state, &way)| Reverse((way, state))).collect(), ways }
    }

    /// Returns whether it is the cheapest so far.
    pub fn offer(&mut self, state: State, way: Way) -> bool {
        let is_cheaper = self.ways.get(&state).is_none_or(|known| way < *known);
        if is_cheaper {
            self.ways.insert(state, way);
            self.queue.push(Reverse((way, state)));
        }
        is_cheaper
    }

    /// The nearest state that was not given before.
    pub fn settle(&mut self) -> Option<(State, Way)> {
        let queued = std::iter::from_fn(|| self.queue.pop());
        queued.map(|Reverse((way, state))| (state, way)).find(|(state, way)| self.ways[state] == *way)
    }
}
