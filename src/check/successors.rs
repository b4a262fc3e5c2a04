//! The successors of single states.

use crate::run::Result;
use crate::task::{FactorId, Label, Lists, State, Task};

/// The factors in which a successor differs, each with its new state. Derived factors are not among them.
pub(super) type Changes = [(FactorId, State)];

pub(super) struct Successors<'a> {
    task: &'a Task,
    /// Each label under one fact that it needs, or else in a last list. With a second such fact, or the same again.
    labels: Lists<(Label, FactorId, State)>,
}

impl<'a> Successors<'a> {
    pub fn new(task: &'a Task) -> Self {
        let entry = |label: Label| {
            let needed = task.relations(label).filter(|(_, own)| own.sources().len() == 1);
            let mut needed = Vec::from_iter(needed.map(|(id, own)| (id, own.sources()[0])));
            // Large factors are rarely in one state, and small ones mostly stay as they start.
            needed.sort_by_key(|&(id, state)| std::cmp::Reverse((task.factor(id).size, state != task.factor(id).init)));
            let list = needed.first().map_or(task.fact_count(), |&(id, state)| task.fact(id, state).index());
            let (id, state) = needed.get(1).or(needed.first()).copied().unwrap_or_default();
            (list, (label, id, state))
        };
        let entries = Vec::from_iter(task.labels().map(entry));
        Self { task, labels: Lists::new(task.fact_count() + 1, entries.iter().copied()) }
    }

    /// The first label that leads to a successor which `is_wanted`.
    pub fn find(
        &self,
        state: &[State],
        mut is_wanted: impl FnMut(Label, &Changes) -> Result<bool>,
    ) -> Result<Option<Label>> {
        let (task, mut rows, mut changes) = (self.task, Vec::new(), Vec::new());
        let listed = task.facts_of(state).flat_map(|fact| &self.labels[fact.index()]);
        let listed = listed.filter(|(_, id, needed)| state[id.index()] == *needed);
        for &(label, ..) in listed.chain(&self.labels[task.fact_count()]) {
            rows.clear();
            let applies = task.relations_at(label, state).all(|(id, own)| {
                rows.push((id, own.from(state[id.index()])));
                !rows[rows.len() - 1].1.is_empty()
            });
            // Each number has one digit for each factor's choice.
            for mut number in 0..rows.iter().map(|(_, row)| row.len()).fold(usize::from(applies), usize::saturating_mul)
            {
                changes.clear();
                for &(id, row) in &rows {
                    let chosen = if let [only] = row { only } else { &row[number % row.len()] };
                    number /= row.len();
                    changes.extend((!chosen.is_loop()).then_some((id, chosen.target)));
                }
                if is_wanted(label, &changes)? {
                    return Ok(Some(label));
                }
            }
        }
        Ok(None)
    }
}
