//! A plan as a multiset of actions. An action is all the labels of one name and cost.

use crate::task::{Label, Lists, Task};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// How often a plan has each action.
pub(crate) type Uses = BTreeMap<usize, u32>;

pub(crate) struct Actions {
    pub of_labels: Vec<usize>,
    labels: Lists<Label>,
}

impl Actions {
    pub fn new(task: &Task) -> Self {
        let mut numbers = FxHashMap::default();
        let key = |label| (task.label_name(label), task.label_cost(label));
        let of_labels = Vec::from_iter(task.labels().map(|label| *numbers.entry(key(label)).or_insert(label.index())));
        Self { labels: Lists::new(task.label_count(), of_labels.iter().copied().zip(task.labels())), of_labels }
    }

    pub fn of(&self, label: Label) -> usize {
        self.of_labels[label.index()]
    }

    pub fn labels(&self, action: usize) -> &[Label] {
        &self.labels[action]
    }

    pub fn uses(&self, plan: &[Label]) -> Uses {
        let mut uses = Uses::new();
        plan.iter().for_each(|&label| *uses.entry(self.of(label)).or_default() += 1);
        uses
    }
}
