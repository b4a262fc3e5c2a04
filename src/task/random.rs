//! Random choices that a seed repeats.

use super::scramble;

pub(crate) struct Random(pub u64);

impl Random {
    pub fn next_word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(1);
        scramble(self.0)
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.next_word() % count as u64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
