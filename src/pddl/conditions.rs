//! From literals to values of variables. A .sas file can only ask for a value, never against one.

use super::ground::{Atom, Lit};
use super::variables::{Fact, Variables};
use crate::task::sorted_set;
use rustc_hash::FxHashMap;

/// Negative literals are multiplied out to at most this many conditions. Beyond that, derived variables stand for them.
const MAX_COPIES: usize = 16;
/// The same for the negation of whole conditions.
const MAX_PIECES: usize = 256;

/// The values of a derived variable.
pub(super) const TRUE: u32 = 0;
pub(super) const FALSE: u32 = 1;

/// A further derived variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Holds(Atom),
    AnyOf(Vec<Vec<Fact>>),
}

pub(super) struct Conditions<'a> {
    variables: &'a Variables,
    can_hold: &'a [bool],
    /// Numbered after all other variables.
    pub helpers: Vec<Helper>,
    numbers: FxHashMap<Helper, u32>,
}

impl<'a> Conditions<'a> {
    pub fn new(variables: &'a Variables, can_hold: &'a [bool]) -> Self {
        Self { variables, can_hold, helpers: Vec::new(), numbers: FxHashMap::default() }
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
                    let mirrors: Vec<Fact> = run
                        .iter()
                        .map(|&(_, value)| (self.helper(Helper::Holds(variable.atoms[value as usize])), FALSE))
                        .collect();
                    all.iter_mut().for_each(|condition| condition.extend(&mirrors));
                }
            }
        }
        all.iter_mut().for_each(|condition| condition.sort_unstable());
        all
    }

    /// Conditions of which one holds exactly where `condition` does and none of the `others`. All are sorted.
    pub fn unless(&mut self, condition: &[Fact], others: &[Vec<Fact>]) -> Vec<Vec<Fact>> {
        let mut pieces = vec![condition.to_vec()];
        for other in others {
            pieces = pieces.into_iter().flat_map(|piece| self.outside(piece, other)).take(MAX_PIECES + 1).collect();
            if pieces.len() > MAX_PIECES {
                let none_holds = (self.helper(Helper::AnyOf(others.to_vec())), FALSE);
                return vec![sorted_set(condition.iter().copied().chain([none_holds]))];
            }
        }
        pieces
    }

    /// Splits `piece` by the first fact of `other` that fails.
    fn outside(&self, mut piece: Vec<Fact>, other: &[Fact]) -> Vec<Vec<Fact>> {
        if !are_compatible(&piece, other) {
            return vec![piece];
        }
        let mut pieces = Vec::new();
        for &(variable, value) in other {
            let Err(position) = piece.binary_search(&(variable, value)) else { continue };
            piece.insert(position, (variable, value));
            let size = self.variables.all.get(variable as usize).map_or(2, |own| own.size());
            for failing in (0..size).filter(|&failing| failing != value) {
                pieces.push([&piece[..position], &[(variable, failing)], &piece[position + 1..]].concat());
            }
        }
        pieces
    }

    fn helper(&mut self, helper: Helper) -> u32 {
        *self.numbers.entry(helper).or_insert_with_key(|helper| {
            self.helpers.push(helper.clone());
            (self.variables.all.len() + self.helpers.len() - 1) as u32
        })
    }
}

/// `sorted` is a sorted condition.
pub(super) fn are_compatible(sorted: &[Fact], other: &[Fact]) -> bool {
    other.iter().all(|&(variable, value)| value_in(sorted, variable).is_none_or(|given| given == value))
}

/// For a sorted condition.
pub(super) fn value_in(condition: &[Fact], variable: u32) -> Option<u32> {
    condition.binary_search_by_key(&variable, |fact| fact.0).ok().map(|index| condition[index].1)
}
