//! Random choices that a seed repeats.

use super::scramble;

/// A generator whose state is at first its seed.
#[derive(Clone)]
pub(crate) struct Random(pub u64);

impl Random {
    pub fn next_word(&mut self) -> u64 {
        self.0 = scramble(self.0);
        self.0
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.next_word() % count as u64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }

    /// A generator of its own, which does not repeat what this one gives next.
    pub fn split(&mut self) -> Self {
        Self(!self.next_word())
    }

    /// The place of `item` in a random order, which lasts until the next word is drawn.
    pub fn rank(&self, item: u64) -> u64 {
        scramble(self.0 ^ item)
    }

    /// Whether it has the default seed, and nothing was drawn.
    pub fn is_unused(&self) -> bool {
        self.0 == 0
    }
}
