//! The states that were reached, less those that another is at least as good as in its amounts.

use crate::analysis::Simulation;
use crate::engines::states::Registry;
use crate::task::certificate::{PackedStates, ReachableStates};
use crate::task::{FactorId, Label, Packing, State, sorted_set};
use fixedbitset::FixedBitSet;
use std::collections::VecDeque;

/// A factor in which most states are better or worse than each other, such as fuel.
pub(super) type Amount = (FactorId, Simulation);

pub(super) struct Store {
    pub packing: Packing,
    amounts: Vec<Amount>,
    /// A key is a state without its amounts.
    pub states: Registry,
    key: Vec<u64>,
    /// The states of one key are a chain from the first of them. No chain leads back to state 0, so that ends it.
    next: Vec<u32>,
    dominated: FixedBitSet,
    /// By how good their amounts are. Taking the best first, few states are dominated later. Among equals the oldest comes
    /// first, so that a path to a goal is short.
    waiting: Vec<VecDeque<u32>>,
    /// Comparisons within chains.
    pub comparisons: usize,
}

impl Store {
    pub fn new(packing: Packing, amounts: Vec<Amount>) -> Self {
        let states = Registry::new(packing.words, !amounts.is_empty());
        let (key, next, dominated, waiting, comparisons) = Default::default();
        Self { packing, amounts, states, key, next, dominated, waiting, comparisons }
    }

    pub fn insert(&mut self, packed: &[u64], parent: u32, label: Label) {
        let Self { packing, amounts, states, key, next, dominated, .. } = self;
        packed.clone_into(key);
        amounts.iter().for_each(|&(factor, _)| packing.set(key, factor, State(0)));
        let is_as_good = |better: &[u64], worse: &[u64]| {
            amounts.iter().all(|(id, order)| order.is_as_good(packing.get(better, *id), packing.get(worse, *id)))
        };
        let (first, mut last) = (states.find(key), None);
        let mut current = first;
        while let Some(other) = current {
            if is_as_good(states.state(other), packed) {
                return;
            }
            self.comparisons += 1;
            if is_as_good(packed, states.state(other)) {
                dominated.grow_and_insert(other as usize);
            }
            current = Some(next[other as usize]).filter(|&following| following != 0);
            match last.filter(|_| dominated.contains(other as usize)) {
                Some(last) => next[last] = next[other as usize],
                None => last = Some(other as usize),
            }
        }
        let number = states.add(first.is_none().then_some(key));
        states.set_way(number, packed, parent, label);
        let following = first.map_or(0, |first| std::mem::replace(&mut next[first as usize], number));
        next.push(following);
        let rank: usize = amounts.iter().map(|(id, order)| order.rank(packing.get(packed, *id))).sum();
        if self.waiting.len() <= rank {
            self.waiting.resize(rank + 1, VecDeque::new());
        }
        self.waiting[rank].push_back(number);
    }

    /// For a certificate, with the `orders` of all factors that have one.
    pub fn listed(&self, orders: Vec<(FactorId, Vec<Vec<State>>)>) -> ReachableStates {
        let best = (0..self.states.len()).filter(|&number| !self.dominated.contains(number));
        let states = PackedStates(best.flat_map(|number| self.states.state(number as u32)).copied().collect());
        ReachableStates { orders, amounts: sorted_set(self.amounts.iter().map(|(id, _)| *id)), states }
    }

    /// A state that was not given before.
    pub fn pop(&mut self) -> Option<u32> {
        loop {
            match self.waiting.last_mut()?.pop_front() {
                Some(number) if self.dominated.contains(number as usize) => {}
                Some(number) => return Some(number),
                None => drop(self.waiting.pop()),
            }
        }
    }
}
