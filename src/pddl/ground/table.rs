//! Tuples of objects in one flat list, with an index for each set of columns that is asked for.

use crate::pddl::lifted::{Lifted, Object, UNBOUND};
use crate::task::scramble;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

const END: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(in crate::pddl) struct Table {
    arity: usize,
    values: Vec<Object>,
    count: usize,
    /// Joins see only this many rows. The others wait for their turn.
    pub visible: usize,
    indexes: RefCell<Vec<Index>>,
}

/// Chains of the rows whose values in some columns have the same hash, ascending.
#[derive(Clone)]
struct Index {
    /// A bit for each of the first 64 columns.
    columns: u64,
    chains: FxHashMap<u64, Chain>,
    next: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Chain {
    first: u32,
    last: u32,
    length: u32,
}

/// The rows that may match a pattern. Some may not, so each is to be compared.
#[derive(Clone, Copy)]
pub(super) struct Candidates {
    index: usize,
    row: u32,
    pub count: usize,
}

/// The columns that have a value, and the hash of those values.
fn key_of(pattern: impl Iterator<Item = Object>) -> (u64, u64) {
    let bound = pattern.zip(0..64).filter(|&(value, _)| value != UNBOUND);
    bound.fold((0, 0), |(columns, hash), (value, column)| (columns | 1 << column, scramble(hash ^ u64::from(value))))
}

impl Table {
    pub fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    /// For each predicate, its atoms at the start. Only static ones are visible.
    pub fn initial(task: &Lifted) -> Vec<Self> {
        let mut tables = Vec::from_iter(task.predicates.iter().map(|predicate| Self::new(predicate.arity)));
        task.init.iter().for_each(|(predicate, arguments)| tables[*predicate].push(arguments));
        (0..tables.len()).filter(|&predicate| task.is_static(predicate)).for_each(|each| tables[each].show_all());
        tables
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn row(&self, row: usize) -> &[Object] {
        &self.values[row * self.arity..][..self.arity]
    }

    /// For a tuple that is known to be new.
    pub fn push(&mut self, tuple: &[Object]) {
        self.values.extend_from_slice(tuple);
        self.count += 1;
    }

    /// Returns its row.
    pub fn insert(&mut self, tuple: &[Object]) -> usize {
        self.find(tuple.iter().copied()).unwrap_or_else(|| {
            self.push(tuple);
            self.count - 1
        })
    }

    pub fn show_all(&mut self) {
        self.visible = self.count;
    }

    pub fn find(&self, tuple: impl Iterator<Item = Object> + Clone) -> Option<usize> {
        let mut candidates = self.candidates(tuple.clone());
        std::iter::from_fn(|| self.advance(&mut candidates))
            .find(|&row| self.row(row).iter().copied().eq(tuple.clone()))
    }

    /// `pattern` has [`UNBOUND`] where any value will do.
    pub(super) fn candidates(&self, pattern: impl Iterator<Item = Object>) -> Candidates {
        let (columns, hash) = key_of(pattern);
        let mut indexes = self.indexes.borrow_mut();
        let index = indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
            indexes.push(Index { columns, chains: FxHashMap::default(), next: Vec::new() });
            indexes.len() - 1
        });
        if indexes[index].next.len() < self.count {
            self.catch_up(&mut indexes[index]);
        }
        let chain = indexes[index].chains.get(&hash);
        Candidates {
            index,
            row: chain.map_or(END, |chain| chain.first),
            count: chain.map_or(0, |chain| chain.length as usize),
        }
    }

    pub(super) fn advance(&self, candidates: &mut Candidates) -> Option<usize> {
        let row = (candidates.row != END).then_some(candidates.row as usize)?;
        candidates.row = self.indexes.borrow()[candidates.index].next[row];
        Some(row)
    }

    fn catch_up(&self, index: &mut Index) {
        for row in index.next.len()..self.count {
            let values = self.row(row).iter().zip(0..64);
            let (_, hash) =
                key_of(values.map(|(&value, column)| if index.columns >> column & 1 == 1 { value } else { UNBOUND }));
            let row = row as u32;
            index.next.push(END);
            let chain = index.chains.entry(hash).or_insert(Chain { first: row, last: row, length: 0 });
            if chain.length > 0 {
                index.next[chain.last as usize] = row;
            }
            (chain.last, chain.length) = (row, chain.length + 1);
        }
    }

    pub fn drop_indexes(&mut self) {
        self.indexes.take();
    }
}
