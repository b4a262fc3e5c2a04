//! From literals to values of variables. A .sas file can only ask for a value, never against one.

use super::ground::{Atom, Lit};
use super::variables::{Fact, Variables};
use crate::task::sorted_set;
use rustc_hash::FxHashMap;

/// Negative literals are multiplied out to at most this many conditions. Beyond that, derived variables stand for them.
const MAX_COPIES: usize = 16;

/// The values of a derived variable.
pub(super) const TRUE: u32 = 0;
pub(super) const FALSE: u32 = 1;

pub(super) struct Conditions<'a> {
    variables: &'a Variables,
    can_hold: &'a [bool],
    /// The atoms that further derived variables mirror. These are numbered after all others.
    pub mirrored: Vec<Atom>,
    mirrors: FxHashMap<Atom, u32>,
}

impl<'a> Conditions<'a> {
    pub fn new(variables: &'a Variables, can_hold: &'a [bool]) -> Self {
        Self { variables, can_hold, mirrored: Vec::new(), mirrors: FxHashMap::default() }
    }

    /// Sorted conditions, of which one holds exactly where `lits` do.
    pub fn alternatives(&mut self, lits: &[Lit]) -> Vec<Vec<Fact>> {
        let (mut required, mut excluded) = (Vec::with_capacity(lits.len()), Vec::new());
        for &lit in lits {
            match self.variables.facts[lit.atom()] {
                None if self.can_hold[lit.index()] => {}
                None => return Vec::new(),
                Some(fact) if lit.is_positive() => required.push(fact),
                Some(fact) => excluded.push(fact),
            }
        }
        required.sort_unstable();
        if required.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Vec::new();
        }
        excluded.retain(|&(variable, _)| value_in(&required, variable).is_none());
        if excluded.is_empty() { vec![required] } else { self.without(required, &sorted_set(excluded)) }
    }

    fn without(&mut self, required: Vec<Fact>, excluded: &[Fact]) -> Vec<Vec<Fact>> {
        let mut all = vec![required];
        for run in excluded.chunk_by(|a, b| a.0 == b.0) {
            let (number, variable) = (run[0].0, &self.variables.all[run[0].0 as usize]);
            let left =
                (0..variable.size()).map(|value| (number, value)).filter(|fact| run.binary_search(fact).is_err());
            match variable.size() as usize - run.len() {
                1 => all.iter_mut().for_each(|condition| condition.extend(left.clone())),
                count if all.len() * count <= MAX_COPIES => {
                    all = all
                        .iter()
                        .flat_map(|condition| left.clone().map(move |fact| [condition, &[fact][..]].concat()))
                        .collect();
                }
                _ => {
                    let mirrors: Vec<Fact> =
                        run.iter().map(|&(_, value)| (self.mirror(variable.atoms[value as usize]), FALSE)).collect();
                    all.iter_mut().for_each(|condition| condition.extend(&mirrors));
                }
            }
        }
        all.iter_mut().for_each(|condition| condition.sort_unstable());
        all
    }

    fn mirror(&mut self, atom: Atom) -> u32 {
        *self.mirrors.entry(atom).or_insert_with(|| {
            self.mirrored.push(atom);
            (self.variables.all.len() + self.mirrored.len() - 1) as u32
        })
    }
}

/// For a sorted condition.
pub(super) fn value_in(condition: &[Fact], variable: u32) -> Option<u32> {
    condition.binary_search_by_key(&variable, |fact| fact.0).ok().map(|index| condition[index].1)
}
