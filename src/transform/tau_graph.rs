//! The transitions that a factor can take without any other factor, as an acyclic graph of components.

use crate::task::{Lists, Transition, sorted_set, strong_components};

pub(super) struct TauGraph {
    /// For each state its strongly connected component. An edge leads to a lower number.
    pub component: Vec<usize>,
    pub count: usize,
    pub successors: Lists<usize>,
}

impl TauGraph {
    pub fn new(states: usize, edges: impl Iterator<Item = Transition> + Clone) -> Self {
        let (component, count) = strong_components(states, edges.clone().map(|t| (t.source.index(), t.target.index())));
        let between =
            edges.map(|t| (component[t.source.index()], component[t.target.index()])).filter(|(from, to)| from != to);
        Self { successors: Lists::new(count, sorted_set(between).into_iter()), component, count }
    }
}
