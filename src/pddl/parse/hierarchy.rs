//! Which types include which.

use crate::pddl::lifted::TypeId;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) const ANY_OBJECT: TypeId = 0;
/// Its usual name.
pub(super) const ROOT: &str = "object";

#[derive(Default)]
pub(super) struct Types {
    pub by_name: FxHashMap<String, TypeId>,
    /// For each type, those that include it directly.
    pub supertypes: Vec<Vec<TypeId>>,
    /// Those that `:types` names come first.
    pub declared_count: usize,
    pub of_objects: Vec<TypeId>,
    /// The pairs of a type and one that is known to include it.
    inclusions: FxHashSet<(TypeId, TypeId)>,
}

impl Types {
    pub fn is_untyped(&self) -> bool {
        self.by_name.len() == 1
    }

    pub fn includes(&mut self, outer: TypeId, inner: TypeId) -> bool {
        if outer == inner || outer == ANY_OBJECT || self.inclusions.contains(&(inner, outer)) {
            return true;
        }
        let mut pending = vec![inner];
        let mut seen = FxHashSet::default();
        while let Some(kind) = pending.pop() {
            pending.extend(self.supertypes[kind].iter().filter(|&&above| seen.insert(above)));
        }
        seen.contains(&outer) && self.inclusions.insert((inner, outer))
    }
}
