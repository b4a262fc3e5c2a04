//! A bound on the cost, as a counter that runs along the labels of all steps and stays within a band.

use super::{Encoding, Family, Lit, Meaning, Sink, Step, Unrolling};
use crate::task::Label;
use std::ops::RangeInclusive;

/// For each sum above `least`, whether the cost so far has reached it. It cannot go beyond the last.
pub(crate) struct Counter {
    least: u64,
    reached: Vec<Lit>,
}

impl Counter {
    /// An assumption that the cost stays below `bound`; nothing if the counter cannot tell.
    pub fn below(&self, bound: u64) -> Option<Vec<Lit>> {
        match self.has_reached(bound) {
            Lit::TRUE => None,
            Lit::FALSE => Some(Vec::new()),
            reached => Some(vec![!reached]),
        }
    }

    fn has_reached(&self, sum: u64) -> Lit {
        match sum.checked_sub(self.least + 1) {
            None => Lit::TRUE,
            Some(index) => self.reached.get(index as usize).copied().unwrap_or(Lit::FALSE),
        }
    }
}

impl<S: Sink> Unrolling<S> {
    /// After each label the cost so far may be at most the end of its `band`, and counts as at least the start.
    /// A narrow band keeps the counter small, and ends a dear detour early.
    pub fn add_running_cost(
        &mut self,
        encoding: &Encoding,
        costs: &[u32],
        band: impl Fn(Label) -> RangeInclusive<u64>,
    ) -> Counter {
        let terms = self.label_variables(encoding).map(|(lit, label)| (lit, costs[label.index()].into(), band(label)));
        self.add_counter(terms.collect())
    }

    /// Counts the labels that are selected and not `wanted`, or the reverse. They may be at `most` so many.
    pub fn add_change_count(&mut self, encoding: &Encoding, wanted: &[bool], most: u64) -> Counter {
        let term = |(lit, label): (Lit, Label)| (if wanted[label.index()] { !lit } else { lit }, 1, 0..=most);
        self.add_counter(self.label_variables(encoding).map(term).collect())
    }

    /// Each term is a literal, what it adds if it is true, and the band for the sum up to it.
    fn add_counter(&mut self, terms: Vec<(Lit, u64, RangeInclusive<u64>)>) -> Counter {
        let (mut before, time) = (Counter { least: 0, reached: Vec::new() }, Step(self.horizon()));
        for (selected, cost, band) in terms.into_iter().filter(|&(lit, cost, _)| lit != Lit::FALSE && cost > 0) {
            let (least, most) = band.into_inner();
            let most = most.min(before.least + before.reached.len() as u64 + cost).max(least);
            let reached = (least..most).map(|_| self.add_variable(Meaning::Helper(Family::Cost), time)).collect();
            let after = Counter { least, reached };
            for sum in least + 1..=most + 1 {
                self.add_clause(Family::Cost, [!before.has_reached(sum), after.has_reached(sum)]);
                self.add_clause(
                    Family::Cost,
                    [!before.has_reached(sum.saturating_sub(cost)), !selected, after.has_reached(sum)],
                );
            }
            before = after;
        }
        before
    }
}
