//! The orders in which nodes are expanded. Each has a share of the work, and more while it makes progress.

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

const SHARES: [(OpenList, Work); 5] =
    [(OpenList::Distance, 4), (OpenList::Novelty, 3), (OpenList::Landmarks, 3), (OpenList::Types, 3), (OpenList::Wide, 2)];

/// The least comes first.
pub(super) type Key = [usize; 3];

#[derive(Default)]
pub(super) struct OpenLists {
    queues: [BinaryHeap<Reverse<(Key, usize)>>; SHARES.len()],
    accounts: [Account; SHARES.len()],
    last_narrow_work: Work,
}

impl OpenLists {
    pub fn push(&mut self, list: OpenList, key: Key, number: usize) {
        self.queues[list as usize].push(Reverse((key, number)));
    }

    /// The first node of the list that is furthest behind its share. The wide list is charged ahead for its turn.
    pub fn pop(&mut self) -> Option<(OpenList, Key, usize)> {
        let candidate = |(list, share): (OpenList, u64)| {
            let coming = if list == OpenList::Wide { WIDE_PER_NARROW * self.last_narrow_work } else { 0 };
            Candidate { id: list, charged: self.accounts[list as usize].charged() + coming, share }
        };
        let waiting = SHARES.into_iter().filter(|&(list, _)| !self.queues[list as usize].is_empty());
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
        self.accounts[list as usize].reward(PROGRESS_DISCOUNT);
    }
}
