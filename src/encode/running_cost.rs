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
        let terms =
            Vec::from_iter(self.steps.iter().flat_map(|step| step.iter().copied().zip(encoding.order.iter().copied())));
        let (mut before, time) = (Counter { least: 0, reached: Vec::new() }, Step(self.horizon()));
        for (selected, label) in terms.into_iter().filter(|&(lit, label)| lit != Lit::FALSE && costs[label.index()] > 0)
        {
            let (cost, (least, most)) = (u64::from(costs[label.index()]), band(label).into_inner());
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
