//! The atoms that hold in a state, with an index for finding those that match a literal.

use crate::pddl::lifted::{Literal, Object, PredicateId, UNBOUND};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

pub(super) type Arguments = Rc<[Object]>;
pub(super) type GroundAtom = (PredicateId, Arguments);

/// The atoms of a predicate; perhaps only those with an object at a position.
pub(super) type Selection = (PredicateId, Option<(usize, Object)>);

pub(super) fn ground_atom(literal: &Literal, binding: &[Object]) -> GroundAtom {
    (literal.predicate, literal.arguments(binding).collect())
}

#[derive(Clone)]
pub(super) struct Atoms {
    selections: FxHashMap<Selection, BTreeSet<Arguments>>,
    /// By predicate. Only one that a quantifier reads needs the selections by position.
    is_indexed: Vec<bool>,
}

impl Atoms {
    pub fn new(predicate_count: usize) -> Self {
        Self { selections: FxHashMap::default(), is_indexed: vec![false; predicate_count] }
    }

    pub fn contains(&self, (predicate, arguments): &GroundAtom) -> bool {
        self.selections.get(&(*predicate, None)).is_some_and(|all| all.contains(arguments))
    }

    /// Returns whether that is a change.
    pub fn set(&mut self, (predicate, arguments): &GroundAtom, holds: bool) -> bool {
        let indexed = if self.is_indexed[*predicate] { &arguments[..] } else { &[] };
        let mut is_change = false;
        for place in indexed.iter().copied().enumerate().map(Some).chain([None]) {
            let selected = self.selections.entry((*predicate, place)).or_default();
            is_change = if holds { selected.insert(arguments.clone()) } else { selected.remove(arguments) };
        }
        is_change
    }

    pub fn sorted(&self) -> Vec<GroundAtom> {
        let of_predicate = |predicate| {
            self.selections.get(&(predicate, None)).into_iter().flatten().map(move |each| (predicate, each.clone()))
        };
        (0..self.is_indexed.len()).flat_map(of_predicate).collect()
    }

    /// The smallest selection with all atoms that match `literal`, and its size.
    pub fn narrowest(&mut self, literal: &Literal, binding: &[Object]) -> (usize, Selection) {
        let predicate = literal.predicate;
        if !std::mem::replace(&mut self.is_indexed[predicate], true) {
            for arguments in self.selections.remove(&(predicate, None)).unwrap_or_default() {
                self.set(&(predicate, arguments), true);
            }
        }
        let bound = literal.arguments(binding).enumerate().filter(|&(_, object)| object != UNBOUND);
        let selections = bound.map(Some).chain([None]).map(|place| (predicate, place));
        let with_size = |selection| (self.selections.get(&selection).map_or(0, BTreeSet::len), selection);
        selections.map(with_size).min().expect("there is the whole predicate")
    }

    /// The first atom of a selection that comes `after` another.
    pub fn next(&self, selection: Selection, after: Option<&Arguments>) -> Option<Arguments> {
        use std::ops::Bound::{Excluded, Unbounded};
        self.selections
            .get(&selection)?
            .range::<Arguments, _>((after.map_or(Unbounded, Excluded), Unbounded))
            .next()
            .cloned()
    }
}
