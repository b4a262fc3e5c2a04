//! The orders in which nodes are expanded. Each has a share of the work, and more while it makes progress.

use crate::options::Levers;
use crate::solve::portfolio::{Account, Candidate, furthest_behind};
use crate::solve::work::Work;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The work up to a new best estimate is charged to its list by this fraction.
const PROGRESS_DISCOUNT: Work = 4;
/// A wide formula is expected to take this many times the work of a narrow one.
const WIDE_PER_NARROW: Work = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OpenList {
    /// The shortest relaxed plan first.
    Distance,
    /// The most novel first, and then the fewest open goals.
    Novelty,
    /// The fewest landmarks and goals ahead first.
    Landmarks,
    /// One of each depth and distance in turn.
    Types,
    /// As the first, with more labels and steps.
    Wide,
}

const ALL: [OpenList; 5] =
    [OpenList::Distance, OpenList::Novelty, OpenList::Landmarks, OpenList::Types, OpenList::Wide];

/// The least comes first.
pub(super) type Key = [usize; 3];

pub(super) struct OpenLists {
    shares: [usize; ALL.len()],
    progress_discount: Work,
    queues: [BinaryHeap<Reverse<(Key, usize)>>; ALL.len()],
    accounts: [Account; ALL.len()],
    last_narrow_work: Work,
}

impl OpenLists {
    pub fn new(levers: &Levers) -> Self {
        Self {
            shares: [
                levers.distance_list,
                levers.novelty_list,
                levers.landmark_list,
                levers.type_list,
                levers.wide_list,
            ],
            progress_discount: levers.progress_discount(PROGRESS_DISCOUNT),
            queues: Default::default(),
            accounts: Default::default(),
            last_narrow_work: 0,
        }
    }

    /// A list without a share stays empty.
    pub fn push(&mut self, list: OpenList, key: Key, number: usize) {
        if self.shares[list as usize] > 0 {
            self.queues[list as usize].push(Reverse((key, number)));
        }
    }

    /// The first node of the list that is furthest behind its share. The wide list is charged ahead for its turn.
    pub fn pop(&mut self) -> Option<(OpenList, Key, usize)> {
        let candidate = |list: OpenList| {
            let coming = if list == OpenList::Wide { WIDE_PER_NARROW * self.last_narrow_work } else { 0 };
            Candidate {
                id: list,
                charged: self.accounts[list as usize].charged() + coming,
                share: self.shares[list as usize] as u64,
            }
        };
        let waiting = ALL.into_iter().filter(|&list| !self.queues[list as usize].is_empty());
        let list = furthest_behind(waiting.map(candidate))?;
        self.queues[list as usize].pop().map(|Reverse((key, number))| (list, key, number))
    }

    pub fn charge(&mut self, list: OpenList, work: Work) {
        self.accounts[list as usize].charge(work);
        if list != OpenList::Wide {
            self.last_narrow_work = work;
        }
    }

    pub fn reward(&mut self, list: OpenList) {
        self.accounts[list as usize].reward(self.progress_discount);
    }
}
