//! Novelty (Lipovetzky and Geffner, AAAI 2017): whether a state has a fact, or a pair, that no earlier one of its class had.

use super::pairs::Facts;
use crate::task::Fact;
use rustc_hash::FxHashMap;

/// The most novel is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Novelty {
    NewFact,
    NewPair,
    NothingNew,
}

/// States are compared only with those of their class, such as those with as many open goals.
pub(crate) type Class = (usize, usize);

/// What the states of one class have had.
struct Seen {
    facts: Facts,
    /// The first state. All its pairs are known, so only the other facts need a row.
    first: Facts,
    /// For each of those, the facts that have held with it.
    rows: FxHashMap<Fact, Facts>,
}

pub(crate) struct Novelties {
    classes: FxHashMap<Class, Seen>,
    /// What is left for further rows. A fact without a row is in no new pair.
    spare_bytes: usize,
    /// The words that were read so far.
    pub words_read: usize,
}

impl Novelties {
    pub fn new(bytes_for_pairs: usize) -> Self {
        Self { classes: FxHashMap::default(), spare_bytes: bytes_for_pairs, words_read: 0 }
    }

    /// Notes a state, and returns how novel it was.
    pub fn note(&mut self, class: Class, state: &Facts) -> Novelty {
        let (mut novelty, bytes) = (Novelty::NothingNew, size_of_val(state.as_slice()));
        let empty = || Facts::with_capacity(state.len());
        let Seen { facts, first, rows } = self.classes.entry(class).or_insert_with(|| Seen {
            facts: empty(),
            first: state.clone(),
            rows: FxHashMap::default(),
        });
        for fact in state.difference(first).map(Fact::new) {
            if !facts.contains(fact.index()) && self.spare_bytes >= bytes {
                self.spare_bytes -= bytes;
                rows.insert(fact, empty());
            }
            self.words_read += state.as_slice().len();
            if let Some(row) = rows.get_mut(&fact).filter(|row| !state.is_subset(row)) {
                row.union_with(state);
                novelty = Novelty::NewPair;
            }
        }
        if !state.is_subset(facts) {
            facts.union_with(state);
            novelty = Novelty::NewFact;
        }
        novelty
    }

    pub fn has_seen(&self, class: Class, fact: Fact) -> bool {
        self.classes.get(&class).is_some_and(|seen| seen.facts.contains(fact.index()))
    }
}

#[cfg(test)]
mod tests {
    use super::super::pairs::set_of;
    use super::*;
    use fastrand::Rng;

    #[test]
    fn a_state_is_as_novel_as_a_list_of_all_earlier_pairs_says() {
        let (mut novelties, mut random, mut earlier, mut kinds) =
            (Novelties::new(usize::MAX), Rng::with_seed(1), vec![], vec![]);
        for _ in 0..200 {
            let (class, state) = ((random.usize(..2), 0), [0, 4, 8].map(|first| first + random.usize(..4)));
            let pairs = Vec::from_iter(state.iter().flat_map(|&one| state.map(|other| (class, one, other))));
            let new = pairs.iter().filter(|pair| !earlier.contains(*pair));
            let kind = |&(_, one, other): &_| if one == other { Novelty::NewFact } else { Novelty::NewPair };
            kinds.push(new.map(kind).min().unwrap_or(Novelty::NothingNew));
            assert_eq!(Some(&novelties.note(class, &set_of(12, state.into_iter().map(Fact::new)))), kinds.last());
            earlier.extend(pairs);
        }
        assert_eq!(crate::task::sorted_set(kinds).len(), 3);
    }
}
