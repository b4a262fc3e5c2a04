//! Open lists that take turns. Each has a share of the work, and more while it makes progress.

use crate::engines::{Account, Contender, furthest_behind};
use crate::run::Work;
use std::collections::{BTreeMap, VecDeque};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum OpenList {
    /// The most novel first, among the nodes with as many open goals and as much of their relaxed plan done.
    #[default]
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

/// The least comes first, and of equal keys the node that has waited longest.
pub(super) type Key = [usize; 3];

/// One word is quicker to compare. Each part keeps its order up to a size that no distance comes near.
fn packed(key: Key) -> u128 {
    key.into_iter().fold(0, |word, part| word << 32 | part.min(u32::MAX as usize) as u128)
}

impl OpenList {
    /// If so, the second part of its keys comes from one.
    pub fn goes_by_relaxed_plans(self) -> bool {
        matches!(self, Distance | Preferred | Weighted)
    }
}

pub(super) struct OpenLists {
    shares: Shares,
    queues: [BTreeMap<u128, VecDeque<u32>>; ALL.len()],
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
            self.queues[list as usize].entry(packed(key)).or_default().push_back(number as u32);
        }
    }

    /// The first node of the list that is furthest behind its share.
    pub fn pop(&mut self) -> Option<(OpenList, Key, usize)> {
        let waiting = ALL.into_iter().filter(|&list| !self.queues[list as usize].is_empty());
        let candidate = |id| Contender { id, charged: self.charged(id), share: self.shares[id as usize] };
        let list = furthest_behind(waiting.map(candidate))?;
        let mut first = self.queues[list as usize].first_entry()?;
        let (key, number) =
            ([64, 32, 0].map(|shift| (first.key() >> shift) as u32 as usize), first.get_mut().pop_front()?);
        if first.get().is_empty() {
            first.remove();
        }
        Some((list, key, number as usize))
    }

    fn charged(&self, list: OpenList) -> Work {
        self.accounts[list as usize].charged()
    }

    pub fn account(&mut self, list: OpenList) -> &mut Account {
        &mut self.accounts[list as usize]
    }
}
