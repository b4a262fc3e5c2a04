//! The strongly connected components of a graph.

use petgraph::graph::{DiGraph, NodeIndex};

/// For each node its component, and the number of components. An edge never leads to a higher number.
pub(crate) fn strong_components(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> (Vec<usize>, usize) {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, 0);
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(edges.map(|(from, to)| (NodeIndex::new(from), NodeIndex::new(to))));
    // Unlike petgraph's Tarjan, this does not recurse.
    let components = petgraph::algo::kosaraju_scc(&graph);
    let mut numbers = vec![0; nodes];
    for (number, members) in components.iter().enumerate() {
        members.iter().for_each(|node| numbers[node.index()] = number);
    }
    (numbers, components.len())
}
