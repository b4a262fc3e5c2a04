//! The nodes of one run, and their places in the open lists.

use super::open_lists::{OpenList, OpenLists, Shares};
use super::position::{Edge, Position};
use crate::analysis::{Class, Facts, Novelties};
use crate::encode::{Model, Tally};
use crate::task::{Cost, Fact, scramble};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A node with its edge and its places in the open lists.
const NODE_BYTES: usize = 500;
/// Each list's pairs of facts may take this fraction of the memory.
const PAIRS_FRACTION: u64 = 16;
/// In the weighted list, the end of an edge that is not preferred counts as a little further away.
const WEIGHT_IF_NOT_PREFERRED: usize = 2;

#[derive(Default)]
pub(super) struct Node {
    /// With the list whose turn it was.
    pub parent: Option<(usize, OpenList)>,
    pub edge: Edge,
    /// Of all edges so far: their number, their cost, and what they would count as in a relaxed plan.
    pub depth: usize,
    pub cost: Cost,
    pub weight: usize,
    /// Whether it is in the lists that go by relaxed plans, and whether those are done with it.
    pub has_an_estimate: bool,
    pub is_done_with_a_plan: bool,
    /// Once it is expanded, with the size of its formula.
    pub expanded: Option<Box<(Position, Tally)>>,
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
    /// By the digest of the state. Two that collide only cost a node.
    pub numbers: FxHashMap<u64, usize>,
    pub open_lists: OpenLists,
    /// For the first three lists.
    novelties: [Novelties; 3],
    /// How many nodes there are of each depth and distance.
    types: FxHashMap<(usize, usize), usize>,
    pub position_bytes: usize,
}

impl Tree {
    pub fn new(shares: Shares, memory: u64) -> Self {
        let pair_bytes = usize::try_from(memory / PAIRS_FRACTION).unwrap_or(usize::MAX);
        Self {
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            open_lists: OpenLists::new(shares),
            novelties: std::array::from_fn(|_| Novelties::new(pair_bytes)),
            types: FxHashMap::default(),
            position_bytes: 0,
        }
    }

    /// Puts a node into the lists that need no relaxed plan. Novelty goes by the `roles` of its facts.
    pub fn enqueue(&mut self, number: usize, position: &Position, roles: &Facts) {
        let (ahead, progress @ (open_goals, done)) = (position.landmarks_and_goals_ahead(), position.progress());
        self.enqueue_by_novelty(OpenList::Progress, progress, roles, [open_goals, usize::MAX - done], number);
        self.enqueue_by_novelty(OpenList::Landmarks, (ahead, 0), roles, [ahead, self.nodes[number].weight], number);
    }

    /// Puts it into the others, by the `estimate` of a node from which an edge leads to it.
    pub fn enqueue_after(
        &mut self,
        estimate: Estimate,
        is_preferred: bool,
        number: usize,
        position: &Position,
        roles: &Facts,
    ) {
        let (Estimate { distance, weighted }, lateness) = (estimate, usize::from(!is_preferred));
        self.nodes[number].has_an_estimate = true;
        self.enqueue_by_novelty(OpenList::Distance, (distance, 0), roles, [distance, lateness], number);
        self.open_lists.push(OpenList::Preferred, [lateness, distance, position.open_goals], number);
        let of_its_type = self.types.entry((self.nodes[number].depth, distance)).or_default();
        *of_its_type += 1;
        self.open_lists.push(OpenList::Types, [*of_its_type, scramble(number as u64) as usize, 0], number);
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

    /// A test for the roles that are new to a list, at a position that has this `distance`.
    pub fn new_roles(&self, list: OpenList, position: &Position, distance: usize) -> impl Fn(Fact) -> bool {
        let (list, class): (_, Class) = match list {
            OpenList::Landmarks => (list, (position.landmarks_and_goals_ahead(), 0)),
            OpenList::Distance => (list, (distance, 0)),
            _ => (OpenList::Progress, position.progress()),
        };
        let knows_novelty = self.open_lists.has_a_share(list);
        move |role| knows_novelty && !self.novelties[list as usize].has_seen(class, role)
    }

    /// The words of fact sets that were read since the last call.
    pub fn take_words_read(&mut self) -> usize {
        self.novelties.iter_mut().map(|each| std::mem::take(&mut each.words_read)).sum()
    }

    pub fn bytes(&self) -> u64 {
        (self.nodes.len() * NODE_BYTES + self.position_bytes) as u64
    }

    /// Each edge counts as one step.
    pub fn plan_to(&self, number: usize) -> Model {
        let parent_of = |node: &&Node| node.parent.map(|(parent, _)| &self.nodes[parent]);
        let (way, mut tally) =
            (Vec::from_iter(std::iter::successors(Some(&self.nodes[number]), parent_of)), Tally::default());
        way.iter().filter_map(|node| node.expanded.as_deref()).for_each(|(_, own)| tally.add(own));
        let labels = way.iter().rev().flat_map(|node| &node.edge.labels).copied().collect();
        Model { labels, horizon: way.len() - 1, tally: Arc::new(tally), ..Model::default() }
    }
}
