//! The cheapest path through one factor along a plan, with a choice of label at each step and τ-labels in between.

use crate::task::{Factor, Label, Lists, Relation, State};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// A label that a path may take.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub label: Label,
    pub cost: u32,
}

/// What a path does to the plan.
#[derive(Clone, Copy)]
pub(super) enum Edit {
    InsertBefore(usize, Label),
    Replace(usize, Label),
}

/// The cheapest way found to a state. Of equal costs the shorter wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    cost: u64,
    length: usize,
    /// Its last entry in [`Paths::edits`].
    last: Option<usize>,
}

/// The cheapest paths along the part of the plan that was followed so far.
pub(super) struct Paths<'a> {
    factor: &'a Factor,
    /// For each state, where τ-labels lead from it.
    tau_edges: Lists<(State, Choice)>,
    ways: BTreeMap<State, Way>,
    /// The edits of all ways, each with the entry before it.
    edits: Vec<(Edit, Option<usize>)>,
}

impl<'a> Paths<'a> {
    pub fn new(factor: &'a Factor, tau_edges: Lists<(State, Choice)>) -> Self {
        let ways = BTreeMap::from([(factor.init, Way { cost: 0, length: 0, last: None })]);
        Self { factor, tau_edges, ways, edits: Vec::new() }
    }

    /// Takes one of `choices` at `position`. A label without a relation is irrelevant in the factor.
    pub fn follow(&mut self, position: usize, choices: impl Iterator<Item = (Choice, Option<&'a Relation>)>) {
        self.close_under_taus(position);
        let before = std::mem::take(&mut self.ways);
        for (choice, relation) in choices {
            let mut extend =
                |way: Way, target| self.offer(target, way, choice.cost, Edit::Replace(position, choice.label));
            match relation {
                Some(relation) => {
                    for t in relation.iter() {
                        before.get(&t.source).and_then(|&way| extend(way, t.target));
                    }
                }
                None => {
                    for (&state, &way) in &before {
                        extend(way, state);
                    }
                }
            }
        }
    }

    /// The edits of the cheapest path to a goal, in order, for a plan of this `length`.
    pub fn finish(mut self, length: usize) -> Option<Vec<Edit>> {
        self.close_under_taus(length);
        let best = self.ways.iter().filter(|(state, _)| self.factor.is_goal(**state)).map(|(_, way)| way).min()?;
        let backward = std::iter::successors(best.last, |&entry| self.edits[entry].1);
        let mut edits: Vec<Edit> = backward.map(|entry| self.edits[entry].0).collect();
        edits.reverse();
        Some(edits)
    }

    /// Dijkstra's algorithm over the τ-transitions.
    fn close_under_taus(&mut self, position: usize) {
        if self.tau_edges.total_len() == 0 {
            return;
        }
        let tau_edges = std::mem::take(&mut self.tau_edges);
        let mut queue: BinaryHeap<_> = self.ways.iter().map(|(&state, &way)| Reverse((way, state))).collect();
        while let Some(Reverse((way, state))) = queue.pop() {
            if self.ways[&state] == way {
                for &(target, tau) in &tau_edges[state.index()] {
                    let longer = self.offer(target, way, tau.cost, Edit::InsertBefore(position, tau.label));
                    queue.extend(longer.map(|longer| Reverse((longer, target))));
                }
            }
        }
        self.tau_edges = tau_edges;
    }

    /// Extends `way` to `target`, if that is cheaper than the way known.
    fn offer(&mut self, target: State, way: Way, cost: u32, edit: Edit) -> Option<Way> {
        let longer = Way { cost: way.cost + u64::from(cost), length: way.length + 1, last: Some(self.edits.len()) };
        self.ways.get(&target).is_none_or(|known| longer < *known).then(|| {
            self.edits.push((edit, way.last));
            self.ways.insert(target, longer);
            longer
        })
    }
}
