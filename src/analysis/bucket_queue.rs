//! Facts by their distance, for Dijkstra's algorithm. Most distances are small, and those need no heap (Dial, CACM 1969).

use crate::task::Fact;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const BUCKETS: usize = 512;
const END: u32 = u32::MAX;

pub(super) struct BucketQueue {
    /// For each distance, its last entry.
    heads: Vec<u32>,
    /// Each with the one before it in its bucket.
    entries: Vec<(Fact, u32)>,
    /// All buckets below are empty.
    nearest: usize,
    far: BinaryHeap<Reverse<(u32, Fact)>>,
}

impl BucketQueue {
    pub fn new(capacity: usize) -> Self {
        Self {
            heads: Vec::with_capacity(BUCKETS),
            entries: Vec::with_capacity(2 * capacity),
            nearest: 0,
            far: BinaryHeap::new(),
        }
    }

    /// The distance must be at least that of the last fact that was taken.
    #[inline]
    pub fn push(&mut self, distance: u32, fact: Fact) {
        let bucket = distance as usize;
        if bucket >= BUCKETS {
            return self.far.push(Reverse((distance, fact)));
        }
        if bucket >= self.heads.len() {
            self.heads.resize(bucket + 1, END);
        }
        let before = std::mem::replace(&mut self.heads[bucket], self.entries.len() as u32);
        self.entries.push((fact, before));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(u32, Fact)> {
        while let Some(head) = self.heads.get_mut(self.nearest) {
            if let Some(&(fact, before)) = self.entries.get(*head as usize) {
                *head = before;
                return Some((self.nearest as u32, fact));
            }
            self.nearest += 1;
        }
        self.far.pop().map(|Reverse(nearest)| nearest)
    }
}
