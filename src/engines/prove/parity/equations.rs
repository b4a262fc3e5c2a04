//! Sparse linear equations modulo 2, kept fully reduced as they come.

use rustc_hash::FxHashMap;

/// Ascending unknowns whose sum is meant.
type Sum = Vec<u32>;

/// Each equation says that a sum is even.
#[derive(Default)]
pub(super) struct Equations {
    /// For an unknown that is settled, the sum that is even. All others in it are free.
    rows: FxHashMap<u32, Sum>,
    /// For a free unknown, the rows that have it, and some that had it once.
    mentions: FxHashMap<u32, Vec<u32>>,
    /// How many numbers are stored.
    pub size: usize,
    pub work: usize,
}

/// The terms that occur an odd number of times.
fn cancelled(mut terms: Vec<u32>) -> Sum {
    // The stable sort merges the ascending runs that it is given.
    terms.sort();
    terms.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
}

impl Equations {
    /// The same sum in free unknowns. It is empty if the equations make the sum even.
    pub fn reduced(&mut self, terms: Vec<u32>) -> Sum {
        let mut sum = cancelled(terms);
        let rows: Vec<&Sum> = sum.iter().filter_map(|unknown| self.rows.get(unknown)).collect();
        rows.into_iter().for_each(|row| sum.extend(row));
        self.work += 20 + sum.len();
        cancelled(sum)
    }

    /// The unknowns that are 1 in the solution where this is the only free one that is.
    pub fn solution_with(&self, free: u32) -> Vec<u32> {
        let settled = self.rows.iter().filter(|(_, row)| row.binary_search(&free).is_ok());
        cancelled(settled.map(|(&unknown, _)| unknown).chain([free]).collect())
    }

    pub fn require_even(&mut self, terms: Vec<u32>) {
        let sum = self.reduced(terms);
        let rarest = sum.iter().min_by_key(|unknown| self.mentions.get(unknown).map_or(0, Vec::len));
        let Some(&pivot) = rarest else { return };
        let mentions = self.mentions.remove(&pivot).unwrap_or_default();
        self.size -= mentions.len();
        for settled in mentions {
            if self.rows[&settled].binary_search(&pivot).is_ok() {
                self.add_to_row(settled, &sum, pivot);
            }
        }
        self.add_to_row(pivot, &sum, pivot);
    }

    fn add_to_row(&mut self, settled: u32, sum: &Sum, pivot: u32) {
        let row = self.rows.entry(settled).or_default();
        for &unknown in sum.iter().filter(|&&unknown| unknown != pivot && row.binary_search(&unknown).is_err()) {
            self.mentions.entry(unknown).or_default().push(settled);
            self.size += 1;
        }
        self.size -= row.len();
        self.work += 20 + row.len() + 2 * sum.len();
        *row = cancelled([&row[..], sum].concat());
        self.size += row.len();
    }
}
