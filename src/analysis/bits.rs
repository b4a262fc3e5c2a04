//! Sets of facts, and of pairs of facts, as bits.

use std::ops::Range;

pub(super) type Bits = [u64];

pub(super) fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

pub(super) fn has(bits: &Bits, index: usize) -> bool {
    bits[index / 64] >> (index % 64) & 1 == 1
}

pub(super) fn insert(bits: &mut Bits, index: usize) {
    bits[index / 64] |= 1 << (index % 64);
}

pub(super) fn clear_range(bits: &mut Bits, range: Range<usize>) {
    let (first, last) = (range.start / 64, (range.end - 1) / 64);
    for (word, index) in bits[first..=last].iter_mut().zip(first..) {
        let below = if index == first { (1 << (range.start % 64)) - 1 } else { 0 };
        let above = if index == last { !1 << ((range.end - 1) % 64) } else { 0 };
        *word &= below | above;
    }
}

pub(super) fn intersect(bits: &mut Bits, other: &Bits) {
    bits.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

pub(super) fn unite(bits: &mut Bits, other: &Bits) {
    bits.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

/// The members of the set whose word number `index` is `word`.
pub(super) fn members(index: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(index * 64 + bit)
    })
}

/// A symmetric relation on facts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pairs {
    pub words: usize,
    bits: Vec<u64>,
}

impl Pairs {
    pub fn none(facts: usize) -> Self {
        Self { words: words_for(facts), bits: vec![0; facts * words_for(facts)] }
    }

    pub fn row(&self, fact: usize) -> &Bits {
        &self.bits[fact * self.words..][..self.words]
    }

    pub fn row_mut(&mut self, fact: usize) -> &mut Bits {
        &mut self.bits[fact * self.words..][..self.words]
    }

    pub fn has(&self, a: usize, b: usize) -> bool {
        has(self.row(a), b)
    }

    /// Keeps in `set` what is paired with at least one of `facts`. Returns the rows read.
    pub fn keep_paired(
        &self,
        set: &mut Bits,
        mut facts: impl ExactSizeIterator<Item = usize>,
        scratch: &mut Bits,
    ) -> usize {
        let count = facts.len();
        if count == 1 {
            intersect(set, self.row(facts.next().expect("there is one")));
        } else {
            scratch.fill(0);
            facts.filter(|&fact| has(set, fact)).for_each(|fact| unite(scratch, self.row(fact)));
            intersect(set, scratch);
        }
        count
    }
}
