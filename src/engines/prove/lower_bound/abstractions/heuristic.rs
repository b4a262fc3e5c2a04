//! The tables of all partitionings that are kept, laid out so that a successor's estimate costs only what has changed.

use super::projection::Projection;
use crate::task::certificate::DistanceTable;
use crate::task::{FactorId, Pattern, State, Task};
use rustc_hash::FxHashMap;

/// The entry of a state that no plan visits.
const DEAD: u32 = u32::MAX;

/// The distances of one projection.
struct Table {
    pattern: Pattern,
    /// The partitionings in which it has any.
    columns: Vec<u32>,
    /// A row for each state.
    entries: Vec<u32>,
    /// The row of the current state, and that of its successor while one is estimated.
    current: usize,
    next: usize,
}

impl Table {
    fn row(&self, number: usize) -> &[u32] {
        &self.entries[number * self.columns.len()..][..self.columns.len()]
    }
}

pub(in crate::engines::prove::lower_bound) struct Heuristic {
    tables: Vec<Table>,
    positions: FxHashMap<Vec<FactorId>, usize>,
    /// For each factor the tables that have it, each with its stride there.
    readers: Vec<Vec<(u32, u32)>>,
    /// By partitioning, for the current state and for a successor.
    sums: Vec<u64>,
    next_sums: Vec<u64>,
    changed: Vec<u32>,
    /// How many entries it has.
    pub size: usize,
    /// The entries that it has read since this was last reset.
    pub lookups: usize,
}

impl Heuristic {
    pub fn new(task: &Task) -> Self {
        let (tables, positions, sums, next_sums, changed) = Default::default();
        Self {
            tables,
            positions,
            readers: vec![Vec::new(); task.factor_count()],
            sums,
            next_sums,
            changed,
            size: 0,
            lookups: 0,
        }
    }

    /// One more partitioning: for some projections, each once, their distances. Returns the work.
    pub(super) fn add<'p>(&mut self, partitioning: impl Iterator<Item = (&'p Projection, Vec<u32>)>) -> usize {
        let mut work = 0;
        for (projection, distances) in partitioning {
            let position = self.position_of(&projection.pattern);
            let table = &mut self.tables[position];
            let mut entries = Vec::with_capacity(table.entries.len() + distances.len());
            for (state, &distance) in distances.iter().enumerate() {
                entries.extend_from_slice(table.row(state));
                entries.push(if projection.is_live[state] { distance } else { DEAD });
            }
            work += distances.len() + entries.len() / 4;
            table.entries = entries;
            table.columns.push(self.sums.len() as u32);
            self.size += distances.len();
        }
        self.sums.push(0);
        work
    }

    fn position_of(&mut self, pattern: &Pattern) -> usize {
        *self.positions.entry(pattern.factors.clone()).or_insert_with(|| {
            let position = self.tables.len();
            pattern.strides().for_each(|(id, stride)| self.readers[id.index()].push((position as u32, stride as u32)));
            self.tables.push(Table {
                pattern: pattern.clone(),
                columns: Vec::new(),
                entries: Vec::new(),
                current: 0,
                next: 0,
            });
            position
        })
    }

    pub(super) fn has(&self, pattern: &Pattern) -> bool {
        self.positions.contains_key(&pattern.factors)
    }

    /// For a certificate: the tables of each partitioning.
    pub fn distance_tables(&self) -> Vec<Vec<DistanceTable>> {
        let mut sums = vec![Vec::new(); self.sums.len()];
        for table in &self.tables {
            for (place, &column) in table.columns.iter().enumerate() {
                let entries = (0..table.pattern.size).map(|state| table.row(state)[place]);
                let distances = entries.map(|entry| (entry != DEAD).then_some(entry)).collect();
                sums[column as usize].push(DistanceTable { factors: table.pattern.factors.clone(), distances });
            }
        }
        sums
    }

    /// Makes `state` the current one. Nothing if no plan visits it.
    pub fn estimate(&mut self, state: &[State]) -> Option<u64> {
        self.sums.fill(0);
        for table in &mut self.tables {
            table.current = table.pattern.number(state);
            table.next = table.current;
            let row = table.row(table.current);
            self.lookups += 6 + row.len();
            if row[0] == DEAD {
                return None;
            }
            table.columns.iter().zip(row).for_each(|(&column, &entry)| self.sums[column as usize] += u64::from(entry));
        }
        Some(self.sums.iter().copied().max().unwrap_or(0))
    }

    /// The same for a successor of the current `state`, which has an estimate.
    pub fn estimate_after(&mut self, state: &[State], changes: &[(FactorId, State)]) -> Option<u64> {
        for &(id, new) in changes {
            for &(position, stride) in &self.readers[id.index()] {
                let table = &mut self.tables[position as usize];
                self.changed.extend((table.next == table.current).then_some(position));
                table.next = table.next + stride as usize * new.index() - stride as usize * state[id.index()].index();
            }
        }
        self.next_sums.clone_from(&self.sums);
        self.lookups += self.sums.len() / 2;
        let mut is_dead = false;
        for position in self.changed.drain(..) {
            let table = &mut self.tables[position as usize];
            let next = std::mem::replace(&mut table.next, table.current);
            let (old, new) = (table.row(table.current), table.row(next));
            self.lookups += 8 + new.len();
            is_dead |= new[0] == DEAD;
            for ((&column, &old), &new) in table.columns.iter().zip(old).zip(new) {
                let sum = &mut self.next_sums[column as usize];
                *sum = *sum + u64::from(new) - u64::from(old);
            }
        }
        (!is_dead).then(|| self.next_sums.iter().copied().max().unwrap_or(0))
    }
}
