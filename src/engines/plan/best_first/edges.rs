//! Edges, side by side in a few vectors, since there may be many millions.

use crate::engines::states::Changes;
use crate::task::{FactorId, Label, State, Task};

/// A path from a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge<'a> {
    pub labels: &'a [Label],
    /// Those of derived factors may be missing.
    pub changes: &'a Changes,
    /// Whether it is for a fact of a relaxed plan, a landmark or a goal.
    pub is_preferred: bool,
}

impl<'a> Edge<'a> {
    /// Its changes to factors, and to the words of numbers.
    pub fn split_changes(&self, task: &Task) -> (&'a Changes, &'a Changes) {
        let word_count = self.changes.iter().rev().take_while(|change| change.0.index() >= task.factor_count()).count();
        self.changes.split_at(self.changes.len() - word_count)
    }
}

#[derive(Default)]
pub(super) struct Edges {
    labels: Vec<Label>,
    changes: Vec<(FactorId, State)>,
    /// For each edge, where its labels and its changes end.
    ends: Vec<(u32, u32, bool)>,
}

impl Edges {
    pub fn push(&mut self, Edge { labels, changes, is_preferred }: Edge) {
        self.labels.extend_from_slice(labels);
        self.changes.extend_from_slice(changes);
        self.ends.push((self.labels.len() as u32, self.changes.len() as u32, is_preferred));
    }

    pub fn get(&self, number: usize) -> Edge<'_> {
        let (first_label, first_change, _) = number.checked_sub(1).map_or((0, 0, false), |before| self.ends[before]);
        let (labels, changes, is_preferred) = self.ends[number];
        let (labels, changes) = (
            &self.labels[first_label as usize..labels as usize],
            &self.changes[first_change as usize..changes as usize],
        );
        Edge { labels, changes, is_preferred }
    }

    pub fn iter(&self) -> impl Iterator<Item = Edge<'_>> {
        (0..self.len()).map(|number| self.get(number))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn clear(&mut self) {
        self.labels.clear();
        self.changes.clear();
        self.ends.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.labels[..]) + size_of_val(&self.changes[..]) + size_of_val(&self.ends[..])
    }
}
