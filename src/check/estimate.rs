//! The greatest sum over checked tables, for one state and its successors. Nothing stands for infinity.

use super::successors::Changes;
use super::tables::Tables;
use crate::task::{Lists, State, Task};

pub(super) struct Estimate {
    tables: Vec<Tables>,
    /// For each factor, the tables that have it, with its stride there.
    readers: Lists<(usize, usize)>,
    /// For the current state: its number in each pattern, and each sum.
    numbers: Vec<usize>,
    sums: Vec<u64>,
    /// The same for a successor, and the tables in which that differs.
    next_numbers: Vec<usize>,
    next_sums: Vec<u64>,
    changed: Vec<usize>,
}

impl Estimate {
    pub fn new(task: &Task, tables: Vec<Tables>, sum_count: usize) -> Self {
        let readers = tables.iter().enumerate().flat_map(|(position, own)| {
            own.pattern.strides().map(move |(id, stride)| (id.index(), (position, stride)))
        });
        let (readers, sums) = (Lists::new(task.factor_count(), readers), vec![0; sum_count]);
        let (numbers, next_numbers, next_sums, changed) = Default::default();
        Self { tables, readers, numbers, sums, next_numbers, next_sums, changed }
    }

    /// Makes `state` the current one.
    pub fn of(&mut self, state: &[State]) -> Option<u64> {
        self.numbers.clear();
        self.numbers.extend(self.tables.iter().map(|own| own.pattern.number(state)));
        self.next_numbers.clone_from(&self.numbers);
        self.sums.fill(0);
        for (own, &number) in self.tables.iter().zip(&self.numbers) {
            own.is_live[number].then_some(())?;
            own.sums.iter().zip(own.row(number)).for_each(|(&sum, &distance)| self.sums[sum] += u64::from(distance));
        }
        Some(self.sums.iter().copied().max().unwrap_or(0))
    }

    /// Whether the current state is reachable in each pattern.
    pub fn is_reachable(&self) -> bool {
        self.tables.iter().zip(&self.numbers).all(|(own, &number)| own.is_reachable[number])
    }

    /// For a current `state` that has an estimate.
    pub fn after(&mut self, state: &[State], changes: &Changes) -> Option<u64> {
        for &(id, new) in changes {
            for &(position, stride) in &self.readers[id.index()] {
                let next = &mut self.next_numbers[position];
                self.changed.extend((*next == self.numbers[position]).then_some(position));
                *next = *next + stride * new.index() - stride * state[id.index()].index();
            }
        }
        self.next_sums.clone_from(&self.sums);
        let mut is_live = true;
        for position in self.changed.drain(..) {
            let (own, number) = (&self.tables[position], self.numbers[position]);
            let next = std::mem::replace(&mut self.next_numbers[position], number);
            is_live &= own.is_live[next];
            for ((&sum, &old), &new) in own.sums.iter().zip(own.row(number)).zip(own.row(next)) {
                self.next_sums[sum] = self.next_sums[sum] + u64::from(new) - u64::from(old);
            }
        }
        is_live.then(|| self.next_sums.iter().copied().max().unwrap_or(0))
    }
}
