//! The states that were reached, less those that another is at least as good as in its amounts.

use crate::analysis::Simulation;
use crate::solve::provers::states::{Packing, Parents, short_hash, widened};
use crate::task::{FactorId, Label, State};
use fixedbitset::FixedBitSet;
use hashbrown::HashTable;
use std::collections::VecDeque;

const END: u32 = u32::MAX;

/// A factor in which most states are better or worse than each other, such as fuel.
pub(super) type Amount = (FactorId, Simulation);

pub(super) struct Store {
    pub packing: Packing,
    amounts: Vec<Amount>,
    /// The bits that are not of amounts. States that agree in them are a chain.
    key_bits: Vec<u64>,
    words: Vec<u64>,
    /// The first state of each chain, and its hash.
    chains: HashTable<(u32, u32)>,
    next: Vec<u32>,
    dominated: FixedBitSet,
    /// By how good their amounts are. Taking the best first, few states are dominated later. Among equals the oldest comes
    /// first, so that a path to a goal is short.
    waiting: Vec<VecDeque<u32>>,
    pub parents: Parents,
    /// Comparisons within chains.
    pub comparisons: usize,
}

impl Store {
    pub fn new(packing: Packing, amounts: Vec<Amount>) -> Self {
        let mut key_bits = vec![u64::MAX; packing.words];
        amounts.iter().for_each(|&(factor, _)| packing.set(&mut key_bits, factor, State(0)));
        let (words, next, waiting) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            packing,
            amounts,
            key_bits,
            words,
            chains: HashTable::new(),
            next,
            dominated: FixedBitSet::new(),
            waiting,
            parents: Parents::default(),
            comparisons: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.next.len()
    }

    /// With the room that growing takes.
    pub fn bytes(&self) -> u64 {
        (self.len() * (16 * self.packing.words + 64)) as u64
    }

    pub fn get(&self, number: u32) -> &[u64] {
        &self.words[number as usize * self.packing.words..][..self.packing.words]
    }

    pub fn insert(&mut self, packed: &[u64], parent: u32, label: Label) {
        let Self { packing, amounts, key_bits, words, chains, next, dominated, .. } = self;
        let stored = |number: u32| &words[number as usize * packed.len()..][..packed.len()];
        let hash = short_hash(packed.iter().zip(&*key_bits).map(|(word, bits)| word & bits));
        let has_key =
            |other: &[u64]| other.iter().zip(packed).zip(&*key_bits).all(|((a, b), bits)| (a ^ b) & bits == 0);
        let is_as_good = |better: &[u64], worse: &[u64]| {
            amounts.iter().all(|(id, order)| order.is_as_good(packing.get(better, *id), packing.get(worse, *id)))
        };
        let (number, mut rest) = (next.len() as u32, END);
        match chains.find_mut(widened(hash), |&(first, known)| known == hash && has_key(stored(first))) {
            Some((first, _)) => {
                let mut other = *first;
                while other != END {
                    if is_as_good(stored(other), packed) {
                        return;
                    }
                    self.comparisons += 1;
                    other = next[other as usize];
                }
                other = std::mem::replace(first, number);
                while other != END {
                    let following = std::mem::replace(&mut next[other as usize], rest);
                    if is_as_good(packed, stored(other)) {
                        dominated.grow_and_insert(other as usize);
                    } else {
                        rest = other;
                    }
                    other = following;
                }
            }
            None => drop(chains.insert_unique(widened(hash), (number, hash), |&(_, known)| widened(known))),
        }
        next.push(rest);
        words.extend_from_slice(packed);
        let rank: usize = amounts.iter().map(|(id, order)| order.rank(packing.get(packed, *id))).sum();
        if self.waiting.len() <= rank {
            self.waiting.resize(rank + 1, VecDeque::new());
        }
        self.waiting[rank].push_back(number);
        self.parents.set(number, parent, label);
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
