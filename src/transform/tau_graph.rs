//! The transitions that a factor can take without any other factor, as an acyclic graph of components.

use crate::task::{Lists, State, Transition, sorted_set};

pub(super) struct TauGraph {
    /// For each state its strongly connected component. An edge leads to a lower number.
    pub component: Vec<usize>,
    pub count: usize,
    pub successors: Lists<usize>,
}

impl TauGraph {
    /// Kosaraju's algorithm: components in the reverse of the order in which a search backward finishes states.
    pub fn new(states: usize, edges: impl Iterator<Item = Transition> + Clone) -> Self {
        let forward = Lists::new(states, edges.clone().map(|t| (t.source.index(), t.target)));
        let backward = Lists::new(states, edges.clone().map(|t| (t.target.index(), t.source)));
        let mut component = vec![usize::MAX; states];
        let mut count = 0;
        for root in finishing_order(states, &backward).into_iter().rev() {
            if component[root.index()] != usize::MAX {
                continue;
            }
            let mut stack = vec![root];
            while let Some(state) = stack.pop() {
                if component[state.index()] == usize::MAX {
                    component[state.index()] = count;
                    stack.extend(&forward[state.index()]);
                }
            }
            count += 1;
        }
        let between =
            edges.map(|t| (component[t.source.index()], component[t.target.index()])).filter(|(from, to)| from != to);
        Self { successors: Lists::new(count, sorted_set(between).into_iter()), component, count }
    }
}

fn finishing_order(states: usize, neighbours: &Lists<State>) -> Vec<State> {
    let mut order = Vec::with_capacity(states);
    let mut seen = vec![false; states];
    let mut stack = Vec::new();
    for root in State::all(states) {
        if !std::mem::replace(&mut seen[root.index()], true) {
            stack.push((root, neighbours[root.index()].iter()));
        }
        while let Some((state, rest)) = stack.last_mut() {
            match rest.find(|next| !seen[next.index()]) {
                Some(&next) => {
                    seen[next.index()] = true;
                    stack.push((next, neighbours[next.index()].iter()));
                }
                None => {
                    order.push(*state);
                    stack.pop();
                }
            }
        }
    }
    order
}
