//! A ground literal that something needs.

use crate::pddl::lifted::{Lifted, Literal, Object, PredicateId, UNBOUND};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Need {
    pub predicate: PredicateId,
    /// In a pattern, some are unbound.
    pub arguments: Vec<Object>,
    pub is_positive: bool,
}

impl Need {
    pub fn of(literal: &Literal, binding: &[Object]) -> Self {
        Self {
            predicate: literal.predicate,
            arguments: literal.arguments(binding).collect(),
            is_positive: literal.is_positive,
        }
    }

    /// As PDDL, with `?` for any object.
    pub fn text(&self, task: &Lifted) -> String {
        let name = |&object: &Object| if object == UNBOUND { "?" } else { &task.objects[object as usize] };
        let words =
            std::iter::once(task.predicates[self.predicate].name.as_str()).chain(self.arguments.iter().map(name));
        let atom = format!("({})", Vec::from_iter(words).join(" "));
        if self.is_positive { atom } else { format!("(not {atom})") }
    }
}
