//! The conditions out of reach that lie behind one of them, and what would follow if one held.

use super::need::Need;
use super::ways::{Way, Ways};
use crate::run::Result;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The ways to so many conditions are looked for, nearest first.
const MOST_EXPANDED: usize = 1000;

/// A way to the condition `to`, with the numbers of those that it lacks.
pub(super) struct Edge {
    pub to: usize,
    pub lacks: Vec<usize>,
    pub way: Way,
}

/// For each condition, whether it follows from an assumed one. If so and it is another, by which edge from which condition.
pub(super) struct Consequences {
    pub follows: Vec<bool>,
    pub supporters: Vec<Option<(usize, usize)>>,
}

pub(super) struct Graph {
    /// The first is the one to explain.
    pub needs: Vec<Need>,
    /// So many of the first have their edges.
    pub expanded: usize,
    pub edges: Vec<Edge>,
    /// For each condition, the edges that lack it.
    waiting: Vec<Vec<usize>>,
}

impl Graph {
    pub fn behind(first: Need, ways: &Ways) -> Result<Self> {
        ways.renew_steps();
        let mut numbers = FxHashMap::from_iter([(first.clone(), 0)]);
        let mut graph = Self { needs: vec![first], expanded: 0, edges: Vec::new(), waiting: vec![Vec::new()] };
        while graph.expanded < graph.needs.len().min(MOST_EXPANDED) && ways.has_steps_left() {
            let found = ways.to(&graph.needs[graph.expanded])?;
            // If the steps have run out on the way, the best ways may be missing.
            if graph.expanded > 0 && !ways.has_steps_left() {
                break;
            }
            for way in found {
                let mut lacks = Vec::new();
                for need in &way.lacks {
                    let number = *numbers.entry(need.clone()).or_insert_with(|| {
                        graph.needs.push(need.clone());
                        graph.waiting.push(Vec::new());
                        graph.needs.len() - 1
                    });
                    graph.waiting[number].push(graph.edges.len());
                    lacks.push(number);
                }
                graph.edges.push(Edge { to: graph.expanded, lacks, way });
            }
            graph.expanded += 1;
        }
        Ok(graph)
    }

    pub fn edges_to(&self, need: usize) -> impl Iterator<Item = &Edge> {
        self.edges[self.edges.partition_point(|edge| edge.to < need)..].iter().take_while(move |edge| edge.to == need)
    }

    /// Breadth first, so that chains are short.
    pub fn consequences_of(&self, assumed: usize) -> Consequences {
        let (mut follows, mut supporters) = (vec![false; self.needs.len()], vec![None; self.needs.len()]);
        follows[assumed] = true;
        let (mut queue, mut met) = (VecDeque::from([assumed]), FxHashMap::<usize, usize>::default());
        while let Some(need) = queue.pop_front() {
            for &number in &self.waiting[need] {
                let (edge, count) = (&self.edges[number], met.entry(number).or_default());
                *count += 1;
                if *count == edge.lacks.len() && !std::mem::replace(&mut follows[edge.to], true) {
                    supporters[edge.to] = Some((number, need));
                    queue.push_back(edge.to);
                }
            }
        }
        Consequences { follows, supporters }
    }
}
