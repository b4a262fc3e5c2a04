//! Open lists that take turns. Each has a share of the work, and more while it makes progress.

use crate::engines::{Account, Contender, furthest_behind};
use crate::run::Work;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OpenList {
    /// The most novel first, among the nodes with as many open goals and as much of their relaxed plan done.
    Progress,
    /// The same among the nodes with as many landmarks and goals ahead.
    Landmarks,
    /// The same among the nodes whose parents have equally long relaxed plans.
    Distance,
    /// The ends of preferred edges first, and of those the shortest relaxed plan.
    Preferred,
    /// One node of each depth and distance in turn.
    Types,
    /// The least sum of the way so far and a multiple of the relaxed plan, as in weighted A*. It runs only under a bound.
    Weighted,
}

use OpenList::{Distance, Landmarks, Preferred, Progress, Types, Weighted};

const ALL: [OpenList; 6] = [Progress, Landmarks, Distance, Preferred, Types, Weighted];

/// In the order of the lists.
pub(super) type Shares = [u64; ALL.len()];

/// The least comes first, and of equal keys the node with the lowest number.
pub(super) type Key = [usize; 3];

impl OpenList {
    /// If so, the second part of its keys comes from one.
    pub fn goes_by_relaxed_plans(self) -> bool {
        matches!(self, Distance | Preferred | Weighted)
    }
}

pub(super) struct OpenLists {
    shares: Shares,
    queues: [BinaryHeap<Reverse<(Key, usize)>>; ALL.len()],
    accounts: [Account; ALL.len()],
}

impl OpenLists {
    pub fn new(shares: Shares) -> Self {
        Self { shares, queues: Default::default(), accounts: Default::default() }
    }

    pub fn has_a_share(&self, list: OpenList) -> bool {
        self.shares[list as usize] > 0
    }

    /// A list without a share stays empty.
    pub fn push(&mut self, list: OpenList, key: Key, number: usize) {
        if self.has_a_share(list) {
            self.queues[list as usize].push(Reverse((key, number)));
        }
    }

    /// The first node of the list that is furthest behind its share.
    pub fn pop(&mut self) -> Option<(OpenList, Key, usize)> {
        let waiting = ALL.into_iter().filter(|&list| !self.queues[list as usize].is_empty());
        let candidate = |id| Contender { id, charged: self.charged(id), share: self.shares[id as usize] };
        let list = furthest_behind(waiting.map(candidate))?;
        self.queues[list as usize].pop().map(|Reverse((key, number))| (list, key, number))
    }

    fn charged(&self, list: OpenList) -> Work {
        self.accounts[list as usize].charged()
    }

    pub fn account(&mut self, list: OpenList) -> &mut Account {
        &mut self.accounts[list as usize]
    }
}
