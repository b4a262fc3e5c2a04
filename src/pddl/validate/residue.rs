//! What is left of a formula once the state's own atoms are filled in.

/// Derived atoms have numbers.
pub(super) enum Residue {
    Derived(usize, bool),
    All(Vec<Residue>),
    Any(Vec<Residue>),
}

impl Residue {
    pub fn constant(value: bool) -> Self {
        Self::junction(value, Vec::new())
    }

    pub fn junction(needs_all: bool, parts: Vec<Self>) -> Self {
        if needs_all { Self::All(parts) } else { Self::Any(parts) }
    }

    pub fn is(&self, value: bool) -> bool {
        matches!((self, value), (Self::All(parts), true) | (Self::Any(parts), false) if parts.is_empty())
    }

    pub fn holds(&self, values: &[bool]) -> bool {
        match self {
            Self::Derived(atom, is_positive) => values[*atom] == *is_positive,
            Self::All(parts) => parts.iter().all(|part| part.holds(values)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(values)),
        }
    }

    pub fn leaves(&self, found: &mut Vec<(usize, bool)>) {
        match self {
            Self::Derived(atom, is_positive) => found.push((*atom, *is_positive)),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.leaves(found)),
        }
    }
}
