//! What atoms and functions have as their arguments.

pub(super) type Object = u32;
/// Numbered within its action, rule or goal.
pub(super) type Variable = usize;
pub(super) type PredicateId = usize;

/// The value of a variable that has none yet.
pub(super) const UNBOUND: Object = Object::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Variable(Variable),
    Object(Object),
}

impl Term {
    pub fn value(self, binding: &[Object]) -> Object {
        match self {
            Self::Variable(variable) => binding[variable],
            Self::Object(object) => object,
        }
    }

    /// `renamed` has variables, old and new.
    pub fn renamed(self, renamed: &[(Variable, Variable)]) -> Self {
        renamed.iter().find(|&&(old, _)| self == Self::Variable(old)).map_or(self, |&(_, new)| Self::Variable(new))
    }

    pub fn variable(self) -> Option<Variable> {
        if let Self::Variable(variable) = self { Some(variable) } else { None }
    }
}
