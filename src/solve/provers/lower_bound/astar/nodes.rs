//! The states that were reached, with the cheapest way to each.

use crate::solve::provers::states::{Parents, short_hash, widened};
use crate::task::Label;
use hashbrown::HashTable;

/// A node is found by its *key*. That is its packed state, or the one that stands for all symmetric ones.
pub(super) struct Nodes {
    /// Each node's key, and its state if that may differ.
    words: Vec<u64>,
    key_length: usize,
    node_length: usize,
    numbers: HashTable<(u32, u32)>,
    pub costs: Vec<u64>,
    pub parents: Parents,
}

impl Nodes {
    pub fn new(state_length: usize, has_symmetry: bool) -> Self {
        let (words, numbers, costs, parents) = Default::default();
        let node_length = if has_symmetry { 2 * state_length } else { state_length };
        Self { words, key_length: state_length, node_length, numbers, costs, parents }
    }

    /// With the room that growing takes, and a place in the open list.
    pub fn bytes(&self) -> u64 {
        (self.costs.len() * (16 * self.node_length + 64)) as u64
    }

    pub fn state(&self, number: u32) -> &[u64] {
        &self.words[(number as usize + 1) * self.node_length - self.key_length..][..self.key_length]
    }

    pub fn find(&self, key: &[u64]) -> Option<u32> {
        let hash = short_hash(key.iter().copied());
        let is_it = |&(number, known): &(u32, u32)| {
            known == hash && self.words[number as usize * self.node_length..].starts_with(key)
        };
        self.numbers.find(widened(hash), is_it).map(|&(number, _)| number)
    }

    /// For a key that it does not have.
    pub fn add(&mut self, key: &[u64]) -> u32 {
        let (number, hash) = (self.costs.len() as u32, short_hash(key.iter().copied()));
        self.numbers.insert_unique(widened(hash), (number, hash), |&(_, known)| widened(known));
        self.words.extend_from_slice(key);
        self.words.resize((number as usize + 1) * self.node_length, 0);
        self.costs.push(u64::MAX);
        number
    }

    pub fn set_way(&mut self, number: u32, state: &[u64], cost: u64, (parent, label): (u32, Label)) {
        self.words[(number as usize + 1) * self.node_length - self.key_length..][..self.key_length]
            .copy_from_slice(state);
        self.costs[number as usize] = cost;
        self.parents.set(number, parent, label);
    }
}
