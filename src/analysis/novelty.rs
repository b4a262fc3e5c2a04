//! Novelty (Lipovetzky and Geffner, AAAI 2017): whether a state has a fact, or a pair, that no earlier one of its class had.

use super::pairs::{Facts, Pairs, set_of};
use crate::task::{Fact, State, Task};
use rustc_hash::FxHashMap;

/// The bytes for the pairs of all classes. Later classes know single facts only.
const MAX_PAIR_BYTES: usize = 1 << 26;
const MAX_FACTS_FOR_PAIRS: usize = 2048;

type Class = (usize, usize);

#[derive(Default)]
pub(crate) struct Novelty {
    classes: FxHashMap<Class, (Facts, Option<Pairs>)>,
}

impl Novelty {
    /// Notes a state. Returns 1 for a new fact, 2 for a new pair, and else 3.
    pub fn note(&mut self, task: &Task, class: Class, state: &[State]) -> u8 {
        let count = task.fact_count();
        let has_room = count <= MAX_FACTS_FOR_PAIRS && self.classes.len() * count * count / 8 < MAX_PAIR_BYTES;
        let (facts, pairs) = self
            .classes
            .entry(class)
            .or_insert_with(|| (Facts::with_capacity(count), has_room.then(|| Pairs::none(count))));
        let own = set_of(count, task.facts_of(state));
        let mut novelty = if own.is_subset(facts) { 3 } else { 1 };
        facts.union_with(&own);
        if let Some(Pairs { rows }) = pairs {
            for fact in own.ones() {
                if !own.is_subset(&rows[fact]) {
                    rows[fact].union_with(&own);
                    novelty = novelty.min(2);
                }
            }
        }
        novelty
    }

    pub fn has_seen(&self, class: Class, fact: Fact) -> bool {
        self.classes.get(&class).is_some_and(|(facts, _)| facts.contains(fact.index()))
    }
}
