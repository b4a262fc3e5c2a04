//! Packed states, numbered from the initial one on, with the way to each.

use crate::task::{Label, scramble};
use hashbrown::HashTable;

/// A state is found by its *key*, which it may share with others: the symmetric ones, or those that differ only in amounts.
pub(crate) struct Registry {
    /// Each key, followed by the state if that may differ.
    words: Vec<u64>,
    key_length: usize,
    entry_length: usize,
    /// With half of the hash, so that the table grows without reading the keys.
    numbers: HashTable<(u32, u32)>,
    parents: Vec<(u32, Label)>,
}

fn short_hash(key: &[u64]) -> u32 {
    key.iter().fold(0, |hash, word| scramble(hash ^ word)) as u32
}

/// The table reads both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Registry {
    pub fn new(key_length: usize, are_keys_shared: bool) -> Self {
        let entry_length = if are_keys_shared { 2 * key_length } else { key_length };
        Self { words: Vec::new(), key_length, entry_length, numbers: HashTable::new(), parents: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// With the room that growing takes, and a place in an open list.
    pub fn bytes(&self) -> u64 {
        (self.len() * (16 * self.entry_length + 64)) as u64
    }

    pub fn state(&self, number: u32) -> &[u64] {
        &self.words[(number as usize + 1) * self.entry_length - self.key_length..][..self.key_length]
    }

    /// For a number that came with one.
    pub fn key(&self, number: u32) -> &[u64] {
        &self.words[number as usize * self.entry_length..][..self.key_length]
    }

    /// The first number that was given to this key.
    pub fn find(&self, key: &[u64]) -> Option<u32> {
        let hash = short_hash(key);
        let is_it = |&(number, known): &(u32, u32)| {
            known == hash && self.words[number as usize * self.entry_length..].starts_with(key)
        };
        self.numbers.find(widened(hash), is_it).map(|&(number, _)| number)
    }

    /// A new number, which [`Self::find`] gives from now on if a `new_key` comes with it.
    pub fn add(&mut self, new_key: Option<&[u64]>) -> u32 {
        let number = self.len() as u32;
        if let Some(key) = new_key {
            let hash = short_hash(key);
            self.numbers.insert_unique(widened(hash), (number, hash), |&(_, known)| widened(known));
            self.words.extend_from_slice(key);
        }
        self.parents.push(Default::default());
        self.words.resize(self.len() * self.entry_length, 0);
        number
    }

    pub fn set_way(&mut self, number: u32, state: &[u64], parent: u32, label: Label) {
        self.words[(number as usize + 1) * self.entry_length - self.key_length..][..self.key_length]
            .copy_from_slice(state);
        self.parents[number as usize] = (parent, label);
    }

    pub fn path_to(&self, mut number: u32) -> Vec<Label> {
        let mut labels = Vec::new();
        while number != 0 {
            let (parent, label) = self.parents[number as usize];
            labels.push(label);
            number = parent;
        }
        labels.reverse();
        labels
    }
}
