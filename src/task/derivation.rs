//! Keeping the derived factors up to date along a plan, at a cost that follows what changes and not the task's size.
//!
//! Within a cycle of rules, all that may have lost its support is retracted and then derived again (Gupta, Mumick and
//! Subrahmanian, SIGMOD 1993).

use super::axioms::Axioms;
use super::{Change, Lists, State, Task, sorted_set};
use std::collections::BTreeMap;

pub(crate) struct Derivation<'a> {
    axioms: &'a Axioms,
    /// For each factor, the positions of the definitions that read it.
    readers: Lists<usize>,
    /// The conditions that were read so far.
    pub work: usize,
}

/// The positions of definitions that read a changed factor, each with whether one of its conditions has ceased to hold.
type Affected = BTreeMap<usize, bool>;

impl<'a> Derivation<'a> {
    pub fn new(task: &'a Task) -> Self {
        let axioms = &task.logic().axioms;
        let numbered = axioms.definitions().iter().enumerate();
        let reads =
            numbered.flat_map(|(position, head)| head.conditions().map(move |read| (read.factor.index(), position)));
        Self { axioms, readers: Lists::new(task.state_length(), sorted_set(reads).into_iter()), work: 0 }
    }

    /// For a `state` that was up to date before the `changes`. The derived factors that change are added to those.
    pub fn update(&mut self, state: &mut [State], changes: &mut Vec<Change>) {
        let (mut affected, mut noted, mut done) = (Affected::new(), 0, 0);
        loop {
            changes[noted..].iter().for_each(|&change| self.note(change, state, done, &mut affected));
            noted = changes.len();
            let Some((&first, _)) = affected.first_key_value() else { return };
            done = self.axioms.component_of(first).end;
            let mut own = Vec::new();
            while let Some(entry) = affected.first_entry().filter(|entry| *entry.key() < done) {
                own.push(entry.remove_entry());
            }
            self.update_component(&own, state, changes);
        }
    }

    /// The definitions before the position `done` are up to date.
    fn note(&mut self, (factor, old): Change, state: &[State], done: usize, affected: &mut Affected) {
        for &position in self.readers[factor.index()].iter().filter(|&&position| position >= done) {
            let mut conditions = self.axioms.definitions()[position].conditions().inspect(|_| self.work += 1);
            *affected.entry(position).or_default() |=
                conditions.any(|read| read.factor == factor && read.allows(old) && !read.holds(state));
        }
    }

    fn update_component(&mut self, affected: &[(usize, bool)], state: &mut [State], changes: &mut Vec<Change>) {
        let definitions = self.axioms.definitions();
        let mut doubtful =
            Vec::from_iter(affected.iter().filter(|(_, has_lost)| *has_lost).map(|&(position, _)| position));
        let mut retracted = Vec::new();
        while let Some(position) = doubtful.pop() {
            let head = &definitions[position];
            if std::mem::replace(&mut state[head.factor.index()], head.default) != head.default {
                retracted.push(position);
                doubtful.extend(self.axioms.readers_in_cycle(position));
            }
        }
        retracted.sort_unstable();
        let mut pending =
            Vec::from_iter(affected.iter().map(|&(position, _)| position).chain(retracted.iter().copied()));
        self.work += 8 * pending.len();
        self.axioms.derive(&mut pending, state, |position| {
            self.work += 8;
            if retracted.binary_search(&position).is_err() {
                changes.push((definitions[position].factor, definitions[position].default));
            }
        });
        let lost = retracted.iter().map(|&position| &definitions[position]);
        changes.extend(
            lost.filter(|head| state[head.factor.index()] == head.default).map(|head| (head.factor, head.derived())),
        );
    }
}
