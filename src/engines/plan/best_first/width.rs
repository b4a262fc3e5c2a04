//! The edges of the width search: the labels that apply. A formula would only list them.
//!
//! Walks are only means to another label. So where they reach few places, an edge is a walk to one of those and then such a label.
//! And a state in which only one label applies needs no node.

use super::edges::{Edge, Edges};
use super::expansion::{Expandable, Expander};
use crate::analysis::walks;
use crate::encode::Tally;
use crate::engines::plan::subplans::Context;
use crate::engines::states::{Changes, Successors};
use crate::run::{Result, Work};
use crate::task::{FactorId, Label, State, Task, differences};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

/// A label with a choice in several factors may have far more successors than are worth a node.
const MOST_EDGES: usize = 20_000;
/// With more places, walks are labels like any other. After so many such nodes they stay that.
const MOST_PLACES: usize = 400;
const MOST_OVERFLOWS: usize = 10;
/// While at least this fraction of the states have only one edge, each edge goes on through such states, up to so many labels.
const FORCED_FRACTION: usize = 3;
const MOST_FORCED_LABELS: usize = 200;
const TESTS_PER_WORK: usize = 3;
const WORK_PER_PLACE: usize = 10;

pub(super) struct ApplicableLabels<'a> {
    task: &'a Task,
    successors: Successors<'a>,
    is_walk: FixedBitSet,
    overflows: usize,
    state_count: usize,
    forced_count: usize,
    /// The places that walks reach from one node: the ways there, and their digests.
    ways: Edges,
    places: FxHashSet<u64>,
    /// For the nodes that were expanded, the least digest of their places, and whether they had a relaxed plan.
    regions: FxHashSet<(u64, bool)>,
}

impl Expander<'_> for ApplicableLabels<'_> {
    fn expand(&mut self, _: &mut Context, node: &Expandable, edges: &mut Edges) -> Result<(Work, Option<Tally>)> {
        let mut tests = 0;
        if self.overflows < MOST_OVERFLOWS && !self.expand_region(node, edges, &mut tests) {
            self.overflows += 1;
            edges.clear();
            self.ways.clear();
        }
        if self.ways.len() == 0 {
            tests += self.list_labels(node.state, node, edges);
            self.note_choice(edges.len());
            if FORCED_FRACTION * self.forced_count >= self.state_count {
                for first in std::mem::take(edges).iter() {
                    tests += self.follow_forced_labels(node, first, edges);
                }
            }
        }
        let places = self.ways.len();
        self.ways.clear();
        Ok(((tests / TESTS_PER_WORK + WORK_PER_PLACE * places) as Work, None))
    }

    fn uses_formulas(&self) -> bool {
        false
    }

    fn forget_nodes(&mut self) {
        self.regions = FxHashSet::default();
    }
}

/// A label that only takes a comparison nearer brings no fact about.
fn is_preferred(task: &Task, node: &Expandable, label: Label, changes: &Changes) -> bool {
    let (factors, words) = Edge { changes, ..Edge::default() }.split_changes(task);
    factors.iter().any(|&(factor, new)| (node.is_preferred)(task.fact(factor, new)))
        || (!words.is_empty() && node.evaluation.is_some_and(|own| own.plan.labels.binary_search(&label).is_ok()))
}

impl<'a> ApplicableLabels<'a> {
    pub fn new(task: &'a Task, folds_walks: bool) -> Self {
        let is_walk = if folds_walks && task.logic().is_empty() { walks(task) } else { FixedBitSet::new() };
        let (overflows, (ways, places, regions)) =
            (if is_walk.is_clear() { MOST_OVERFLOWS } else { 0 }, Default::default());
        Self {
            task,
            successors: Successors::new(task),
            is_walk,
            overflows,
            state_count: 0,
            forced_count: 0,
            ways,
            places,
            regions,
        }
    }

    /// Returns the tests.
    fn list_labels(&self, state: &[State], node: &Expandable, edges: &mut Edges) -> usize {
        self.successors.visit(state, &mut |label, changes| {
            if !changes.is_empty() {
                edges.push(Edge {
                    labels: &[label],
                    changes,
                    is_preferred: is_preferred(self.task, node, label, changes),
                });
            }
            edges.len() < MOST_EDGES
        })
    }

    fn note_choice(&mut self, edge_count: usize) {
        self.state_count += 1;
        self.forced_count += usize::from(edge_count == 1);
    }

    /// Adds the edge that goes on from the `first` up to the next choice or goal. Returns the tests.
    fn follow_forced_labels(&mut self, node: &Expandable, first: Edge, edges: &mut Edges) -> usize {
        let (task, mut state, mut labels, mut tests) = (self.task, node.state.to_vec(), Vec::new(), 0);
        let mut onward = Edges::default();
        onward.push(first);
        while onward.len() == 1 && labels.len() < MOST_FORCED_LABELS {
            labels.extend(onward.get(0).labels);
            onward.get(0).changes.iter().for_each(|&(id, new)| state[id.index()] = new);
            task.logic().evaluate(&mut state);
            onward.clear();
            if !task.is_goal_state(&state) {
                tests += task.logic().size() + self.list_labels(&state, node, &mut onward);
            }
            if labels.len() == 1 {
                self.note_choice(onward.len());
            }
        }
        edges.push(Edge { labels: &labels, changes: &differences(node.state, &state), ..first });
        tests
    }

    /// Returns whether the places are few enough. There are no edges if walks lead from the node to one that was expanded.
    fn expand_region(&mut self, node: &Expandable, edges: &mut Edges, tests: &mut usize) -> bool {
        let Self { task, successors, is_walk, ways, places, .. } = self;
        let (start, mut state) = (node.state, node.state.to_vec());
        let start_digest = task.facts_of(start).fold(0, |digest, fact| digest ^ fact.digest());
        let digest_after = |changes: &Changes| {
            changes.iter().fold(start_digest, |digest, &(id, new)| {
                digest ^ task.fact(id, start[id.index()]).digest() ^ task.fact(id, new).digest()
            })
        };
        places.clear();
        places.insert(start_digest);
        ways.push(Edge::default());
        let (mut labels, mut walked, mut all_changes, mut next) = (Vec::new(), Vec::new(), Vec::new(), 0);
        while next < ways.len() {
            ways.get(next).labels.clone_into(&mut labels);
            ways.get(next).changes.clone_into(&mut walked);
            walked.iter().for_each(|&(id, new): &(FactorId, State)| state[id.index()] = new);
            *tests += successors.visit(&state, &mut |label, changes| {
                all_changes.clear();
                all_changes.extend(walked.iter().filter(|(id, _)| changes.iter().all(|(other, _)| other != id)));
                all_changes.extend(changes.iter().filter(|&&(id, new)| start[id.index()] != new));
                labels.push(label);
                let edge = Edge { labels: &labels, changes: &all_changes, is_preferred: false };
                if is_walk.contains(label.index()) {
                    places.insert(digest_after(&all_changes)).then(|| ways.push(edge));
                } else if !changes.is_empty()
                    && (next == 0 || walked.iter().any(|&(id, _)| task.relation_in(label, id).is_some()))
                {
                    edges.push(Edge { is_preferred: is_preferred(task, node, label, changes), ..edge });
                }
                labels.pop();
                edges.len() < MOST_EDGES
            });
            walked.iter().for_each(|&(id, _)| state[id.index()] = start[id.index()]);
            next += 1;
            if ways.len() > MOST_PLACES {
                return false;
            }
        }
        if !self.regions.insert((places.iter().copied().min().unwrap_or(0), node.evaluation.is_some())) {
            edges.clear();
        }
        true
    }
}
