//! A plan that is edited one factor at a time. An edit costs as much as the factor's own steps, however long the plan is.
//!
//! It is a ring of steps whose keys give their order (Dietz and Sleator, STOC 1987).

use crate::task::Label;
use rustc_hash::FxHashMap;

/// A place in the plan, which stays valid while others are edited.
pub(super) type Place = usize;

/// Follows the last step, and comes before the first.
pub(super) const END: Place = 0;

struct Link {
    /// Nothing for the end, and for a step that was removed.
    label: Option<Label>,
    /// Ascending around the ring, counted from that of the end.
    key: u64,
    previous: Place,
    next: Place,
}

pub(super) struct LinkedPlan {
    links: Vec<Link>,
    /// The steps that have a label, and some that had it once.
    occurrences: FxHashMap<Label, Vec<Place>>,
}

impl LinkedPlan {
    pub fn new(labels: &[Label]) -> Self {
        let count = labels.len() + 1;
        let link = |step: Place| Link {
            label: None,
            key: u64::MAX / count as u64 * step as u64,
            previous: (step + count - 1) % count,
            next: (step + 1) % count,
        };
        let mut plan = Self { links: (0..count).map(link).collect(), occurrences: FxHashMap::default() };
        labels.iter().zip(1..).for_each(|(&label, step)| plan.set(step, label));
        plan
    }

    pub fn labels(&self) -> Vec<Label> {
        let steps = std::iter::successors(Some(self.links[END].next), |&step| Some(self.links[step].next));
        steps.take_while(|&step| step != END).filter_map(|step| self.links[step].label).collect()
    }

    /// The steps that have one of `labels`, in their order.
    pub fn steps_with(&mut self, labels: impl Iterator<Item = Label>) -> Vec<(Place, Label)> {
        let mut found = Vec::new();
        for label in labels {
            if let Some(steps) = self.occurrences.get_mut(&label) {
                steps.retain(|&step| self.links[step].label == Some(label));
                found.extend(steps.iter().map(|&step| (step, label)));
            }
        }
        found.sort_unstable_by_key(|&(step, _)| self.gap(END, step));
        found.dedup();
        found
    }

    pub fn set(&mut self, step: Place, label: Label) {
        if self.links[step].label.replace(label) != Some(label) {
            self.occurrences.entry(label).or_default().push(step);
        }
    }

    pub fn remove(&mut self, step: Place) {
        self.links[step].label = None;
    }

    pub fn insert_before(&mut self, next: Place, label: Label) {
        let (previous, step) = (self.links[next].previous, self.links.len());
        self.make_room_after(previous);
        let key = self.links[previous].key.wrapping_add(self.gap(previous, next) / 2);
        self.links.push(Link { label: None, key, previous, next });
        (self.links[previous].next, self.links[next].previous) = (step, step);
        self.set(step, label);
    }

    /// From a step to itself it is the whole ring.
    fn gap(&self, from: Place, to: Place) -> u64 {
        if from == to { u64::MAX } else { self.links[to].key.wrapping_sub(self.links[from].key) }
    }

    /// Spreads the keys of the following steps evenly, as far as they are crowded.
    fn make_room_after(&mut self, step: Place) {
        let (mut count, mut beyond) = (1, self.links[step].next);
        while self.gap(step, beyond) < 2 * count * count {
            (count, beyond) = (count + 1, self.links[beyond].next);
        }
        let (spacing, mut current) = (self.gap(step, beyond) / count, step);
        for _ in 1..count {
            let Link { key, next, .. } = self.links[current];
            self.links[next].key = key.wrapping_add(spacing);
            current = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastrand::Rng;

    #[test]
    fn steps_keep_their_order_where_insertions_crowd() {
        let (mut plan, mut expected, mut random) = (LinkedPlan::new(&[]), Vec::new(), Rng::with_seed(1));
        for label in Label::all(3000) {
            let position =
                [0, expected.len(), expected.len() / 2, random.usize(..expected.len() + 1)][label.index() / 750];
            let next = expected.get(position).map_or(END, |&other| plan.steps_with([other].into_iter())[0].0);
            plan.insert_before(next, label);
            expected.insert(position, label);
        }
        assert_eq!(plan.labels(), expected);
        assert_eq!(Vec::from_iter(plan.steps_with(Label::all(3000)).into_iter().map(|(_, label)| label)), expected);
    }
}
