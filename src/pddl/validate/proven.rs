//! The derived atoms that are known to hold. They stay known until a change may take their support away, so that a long
//! chain of rules is not followed again after each step.

use super::atoms::{Arguments, GroundAtom};
use crate::pddl::lifted::{Lifted, Literal, PredicateId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Proven {
    atoms: FxHashMap<PredicateId, FxHashSet<Arguments>>,
    /// For each predicate, the derived ones whose rules read it, and whether as true.
    readers: Rc<[Vec<(PredicateId, bool)>]>,
}

impl Proven {
    pub fn new(task: &Lifted) -> Self {
        let mut readers = vec![Vec::new(); task.predicates.len()];
        for rule in &task.rules {
            let mut note =
                |literal: &Literal| readers[literal.predicate].push((rule.head.predicate, literal.is_positive));
            rule.body.for_each_literal(&mut note);
        }
        Self { atoms: FxHashMap::default(), readers: readers.into() }
    }

    pub fn contains(&self, (predicate, arguments): &GroundAtom) -> bool {
        self.atoms.get(predicate).is_some_and(|known| known.contains(arguments))
    }

    pub fn insert(&mut self, (predicate, arguments): GroundAtom) {
        self.atoms.entry(predicate).or_default().insert(arguments);
    }

    pub fn forget_all(&mut self) {
        self.atoms.clear();
    }

    /// Each of the `changes` is a predicate, and whether it has gained atoms or lost some.
    pub fn forget_after(&mut self, mut changes: Vec<(PredicateId, bool)>) {
        let mut seen = FxHashSet::default();
        while let Some((predicate, has_gained)) = changes.pop().filter(|_| !self.atoms.is_empty()) {
            if seen.insert((predicate, has_gained)) {
                if !has_gained {
                    self.atoms.remove(&predicate);
                }
                changes
                    .extend(self.readers[predicate].iter().map(|&(reader, as_true)| (reader, as_true == has_gained)));
            }
        }
    }
}
