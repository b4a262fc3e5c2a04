//! The orders in which stops are extended. Each has a share of the work, and more while it makes progress.

use crate::solve::account::Account;
use crate::solve::strategy::Work;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The work up to a record is charged to its lane by this fraction.
const RECORD_DISCOUNT: Work = 4;
/// A wide formula is expected to take this many times the work of a narrow one.
const WIDE_PER_NARROW: Work = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lane {
    /// The shortest relaxed plan first.
    Nearest,
    /// The most novel first, and then the fewest open goals.
    Novel,
    /// The fewest landmarks and goals ahead first.
    Milestones,
    /// One of each depth and distance in turn (Xie, Müller, Holte and Imai, AAAI 2014).
    Varied,
    /// As the first, with more labels and steps.
    Wide,
}

const SHARES: [(Lane, Work); 5] =
    [(Lane::Nearest, 4), (Lane::Novel, 3), (Lane::Milestones, 3), (Lane::Varied, 3), (Lane::Wide, 2)];

/// The least comes first.
pub(super) type Key = [usize; 3];

#[derive(Default)]
pub(super) struct Lanes {
    queues: [BinaryHeap<Reverse<(Key, usize)>>; SHARES.len()],
    accounts: [Account; SHARES.len()],
    last_narrow_work: Work,
}

impl Lanes {
    pub fn push(&mut self, lane: Lane, key: Key, number: usize) {
        self.queues[lane as usize].push(Reverse((key, number)));
    }

    /// The first stop of the lane that is furthest behind its share. The wide lane must save up for its turn.
    pub fn pop(&mut self) -> Option<(Lane, Key, usize)> {
        let work_per_share = |&(lane, share): &(Lane, Work)| {
            let coming = if lane == Lane::Wide { WIDE_PER_NARROW * self.last_narrow_work } else { 0 };
            (self.accounts[lane as usize].total() + coming) / share
        };
        let waiting = SHARES.into_iter().filter(|&(lane, _)| !self.queues[lane as usize].is_empty());
        let (lane, _) = waiting.min_by_key(work_per_share)?;
        self.queues[lane as usize].pop().map(|Reverse((key, number))| (lane, key, number))
    }

    pub fn charge(&mut self, lane: Lane, work: Work) {
        self.accounts[lane as usize].charge(work);
        if lane != Lane::Wide {
            self.last_narrow_work = work;
        }
    }

    pub fn reward(&mut self, lane: Lane) {
        self.accounts[lane as usize].reward(RECORD_DISCOUNT);
    }
}
