//! The nodes of one run, and their places in the open lists.

use super::edges::Edges;
use super::open_lists::{OpenList, OpenLists, Shares};
use super::position::{Position, Standing};
use crate::analysis::{Class, Facts, Novelties};
use crate::encode::{Model, Tally};
use crate::task::{Cost, Fact, Label, scramble};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A node with its digest and its places in the open lists.
const NODE_BYTES: usize = 90;
/// Each list's pairs of facts may take this fraction of the memory.
const PAIRS_FRACTION: u64 = 16;
/// In the weighted list, the end of an edge that is not preferred counts as a little further away.
const WEIGHT_IF_NOT_PREFERRED: usize = 2;

/// The first is its own parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub parent: u32,
    /// Whose turn it was.
    pub list: OpenList,
    /// Of all edges so far: their number, their cost, and what they would count as in a relaxed plan.
    pub depth: u32,
    pub cost: Cost,
    pub weight: u32,
    /// Whether it is in the lists that go by relaxed plans, and whether those are done with it.
    pub has_an_estimate: bool,
    pub is_done_with_a_plan: bool,
    /// Its place among the positions, once it is expanded.
    pub expanded: Option<u32>,
}

/// What a relaxed plan tells of a node.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub distance: usize,
    /// Its key in the weighted list.
    pub weighted: usize,
}

pub(super) struct Tree {
    pub nodes: Vec<Node>,
    /// By node, the one that leads there.
    pub edges: Edges,
    /// Of the nodes that are expanded, with the sizes of their formulas.
    pub positions: Vec<(Position, Option<Box<Tally>>)>,
    expanded_count: usize,
    /// By the digest of the state. Two that collide only cost a node.
    pub numbers: FxHashMap<u64, u32>,
    pub open_lists: OpenLists,
    /// For the first three lists.
    novelties: [Novelties; 3],
    /// How many nodes there are of each depth and distance.
    types: FxHashMap<(u32, usize), usize>,
}

impl Tree {
    pub fn new(shares: Shares, memory: u64) -> Self {
        let pair_bytes = usize::try_from(memory / PAIRS_FRACTION).unwrap_or(usize::MAX);
        let (nodes, edges, positions, numbers, types) = Default::default();
        let novelties = std::array::from_fn(|_| Novelties::new(pair_bytes));
        Self {
            nodes,
            edges,
            positions,
            expanded_count: 0,
            numbers,
            open_lists: OpenLists::new(shares),
            novelties,
            types,
        }
    }

    /// Puts a node into the lists that need no relaxed plan. Novelty goes by the `roles` of its facts.
    pub fn enqueue(&mut self, number: usize, standing: Standing, roles: &Facts) {
        let (ahead, progress @ (open_goals, done)) = (standing.landmarks_and_goals_ahead(), standing.progress());
        self.enqueue_by_novelty(OpenList::Progress, progress, roles, [open_goals, u32::MAX as usize - done], number);
        self.enqueue_by_novelty(
            OpenList::Landmarks,
            (ahead - standing.shortfall, 0),
            roles,
            [ahead, self.nodes[number].weight as usize],
            number,
        );
    }

    /// Puts it into the others, by the `estimate` of a node from which an edge leads to it.
    pub fn enqueue_after(
        &mut self,
        estimate: Estimate,
        is_preferred: bool,
        number: usize,
        standing: Standing,
        roles: &Facts,
    ) {
        let (Estimate { distance, weighted }, lateness) = (estimate, usize::from(!is_preferred));
        self.nodes[number].has_an_estimate = true;
        self.enqueue_by_novelty(OpenList::Distance, (distance, 0), roles, [distance, lateness], number);
        self.open_lists.push(OpenList::Preferred, [lateness, distance, standing.open_goals], number);
        if self.open_lists.has_a_share(OpenList::Types) {
            let of_its_type = self.types.entry((self.nodes[number].depth, distance)).or_default();
            *of_its_type += 1;
            self.open_lists.push(OpenList::Types, [*of_its_type, scramble(number as u64) as u8 as usize, 0], number);
        }
        self.open_lists.push(OpenList::Weighted, [0, weighted + WEIGHT_IF_NOT_PREFERRED * lateness, distance], number);
    }

    fn enqueue_by_novelty(
        &mut self,
        list: OpenList,
        class: Class,
        roles: &Facts,
        [first, second]: [usize; 2],
        number: usize,
    ) {
        if self.open_lists.has_a_share(list) {
            let novelty = self.novelties[list as usize].note(class, roles);
            self.open_lists.push(list, [novelty as usize, first, second], number);
        }
    }

    /// A test for the roles that are new to a list, at a node that has this `standing` and `distance`.
    pub fn new_roles(&self, list: OpenList, standing: Standing, distance: usize) -> impl Fn(Fact) -> bool {
        let (list, class): (_, Class) = match list {
            OpenList::Landmarks => (list, (standing.landmarks_and_goals_ahead() - standing.shortfall, 0)),
            OpenList::Distance => (list, (distance, 0)),
            _ => (OpenList::Progress, standing.progress()),
        };
        let knows_novelty = self.open_lists.has_a_share(list);
        move |role| knows_novelty && !self.novelties[list as usize].has_seen(class, role)
    }

    /// The words of fact sets that were read since the last call.
    pub fn take_words_read(&mut self) -> usize {
        self.novelties.iter_mut().map(|each| std::mem::take(&mut each.words_read)).sum()
    }

    pub fn note_expansion(&mut self, number: usize, position: Position, tally: Option<Tally>) {
        let earlier = self.nodes[number].expanded.replace(self.positions.len() as u32);
        self.expanded_count += usize::from(earlier.is_none());
        self.positions.push((position, tally.map(Box::new)));
    }

    /// Whether nearly all nodes are expanded. Another run would then only meet the same ones.
    pub fn is_narrow(&self) -> bool {
        20 * self.expanded_count > 19 * self.nodes.len()
    }

    pub fn bytes(&self) -> u64 {
        let positions = self.positions.len() * self.positions.first().map_or(0, |(position, _)| position.bytes());
        (self.nodes.len() * NODE_BYTES + self.edges.bytes() + positions) as u64
    }

    /// From the node back to the first.
    fn way_to(&self, number: usize) -> Vec<usize> {
        let parent_of = |&number: &usize| (number > 0).then(|| self.nodes[number].parent as usize);
        std::iter::successors(Some(number), parent_of).collect()
    }

    pub fn labels_to(&self, number: usize) -> Vec<Label> {
        self.way_to(number).into_iter().rev().flat_map(|number| self.edges.get(number).labels).copied().collect()
    }

    /// Each edge counts as one step.
    pub fn plan_to(&self, number: usize) -> Model {
        let (way, mut tally) = (self.way_to(number), Tally::default());
        let expanded = way[1..].iter().filter_map(|&number| self.nodes[number].expanded);
        expanded.filter_map(|place| self.positions[place as usize].1.as_deref()).for_each(|own| tally.add(own));
        Model { labels: self.labels_to(number), horizon: way.len() - 1, tally: Arc::new(tally), ..Model::default() }
    }
}
