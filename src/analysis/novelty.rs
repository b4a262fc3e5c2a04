//! Novelty (Lipovetzky and Geffner, AAAI 2017): whether a state has a fact, or a pair, that no earlier one of its class had.

use super::pairs::Facts;
use crate::task::Fact;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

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
    first: Facts,
    /// All its pairs are known, so only those with a fact that it lacks can be new.
    last: Facts,
    /// For each fact, where its row starts: those that have held with it when it came. A pair that the first state lacks is in one
    /// of its two rows.
    rows: FxHashMap<Fact, usize>,
}

pub(crate) struct Novelties {
    classes: FxHashMap<Class, Seen>,
    /// Of all rows.
    words: Vec<usize>,
    /// What is left for further rows. A fact without a row is in no new pair.
    spare_bytes: usize,
    /// The words that were read so far.
    pub words_read: usize,
}

const BITS: usize = usize::BITS as usize;

impl Novelties {
    pub fn new(bytes_for_pairs: usize) -> Self {
        Self { classes: FxHashMap::default(), words: Vec::new(), spare_bytes: bytes_for_pairs, words_read: 0 }
    }

    /// Notes a state, and returns how novel it was.
    pub fn note(&mut self, class: Class, state: &Facts) -> Novelty {
        let (mut novelty, own) = (Novelty::NothingNew, state.as_slice());
        let Seen { facts, first, last, rows } = self.classes.entry(class).or_insert_with(|| {
            self.spare_bytes = self.spare_bytes.saturating_sub(3 * size_of_val(own));
            novelty = Novelty::NewFact;
            Seen { facts: state.clone(), first: state.clone(), last: state.clone(), rows: FxHashMap::default() }
        });
        self.words_read += 2 * own.len();
        for fact in state.difference(last) {
            self.words_read += own.len() + 30;
            novelty = if facts.put(fact) { novelty } else { Novelty::NewFact };
            let start = match rows.entry(Fact::new(fact)) {
                Entry::Occupied(row) => *row.get(),
                Entry::Vacant(_) if self.spare_bytes < size_of_val(own) => continue,
                Entry::Vacant(row) => {
                    self.spare_bytes -= size_of_val(own);
                    let start = *row.insert(self.words.len());
                    self.words.extend(first.as_slice().iter().take_while(|_| first.contains(fact)));
                    self.words.resize(start + own.len(), 0);
                    start
                }
            };
            let is_in_row_of = |other: usize| {
                rows.get(&Fact::new(other)).is_some_and(|row| self.words[row + fact / BITS] >> (fact % BITS) & 1 == 1)
            };
            let unpaired = own.iter().zip(&self.words[start..]).map(|(own, row)| own & !row).enumerate();
            let mut partners = unpaired.filter(|&(_, bits)| bits != 0).flat_map(|(word, bits)| ones(word, bits));
            if novelty == Novelty::NothingNew && !partners.all(is_in_row_of) {
                novelty = Novelty::NewPair;
            }
            self.words[start..].iter_mut().zip(own).for_each(|(row, own)| *row |= own);
        }
        last.as_mut_slice().copy_from_slice(own);
        novelty
    }

    pub fn has_seen(&self, class: Class, fact: Fact) -> bool {
        self.classes.get(&class).is_some_and(|seen| seen.facts.contains(fact.index()))
    }
}

/// The facts of a set's `word`.
fn ones(word: usize, bits: usize) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(bits), |bits| Some(bits & (bits - 1)).filter(|&rest| rest != 0));
    rests.map(move |bits| word * BITS + bits.trailing_zeros() as usize)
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
