//! A guess at an invariant: for each value of its parameters, at most one atom of its parts holds.

use crate::pddl::ground::{Atom, Atoms};
use crate::pddl::lifted::{Object, PredicateId};

/// The atoms of a predicate. An argument that is no parameter takes any value.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Part {
    pub predicate: PredicateId,
    /// For each parameter, its argument.
    pub positions: Vec<usize>,
}

/// One part for each predicate, ascending, with the parameters in the order in which the first part has them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Candidate(pub Vec<Part>);

impl Candidate {
    /// For a predicate by itself: with each of its arguments free, and with none.
    pub fn first_guesses(predicate: PredicateId, arity: usize) -> impl Iterator<Item = Self> {
        (0..=arity).map(move |free| {
            Self(vec![Part { predicate, positions: (0..arity).filter(|&position| position != free).collect() }])
        })
    }

    /// With two or three arguments in a row free, as the coordinates of a place are.
    pub fn guesses_for_coordinates(predicate: PredicateId, arity: usize) -> impl Iterator<Item = Self> {
        let runs = (2..=3).flat_map(move |length| (length..=arity).map(move |end| end - length..end));
        runs.map(move |free| {
            Self(vec![Part { predicate, positions: (0..arity).filter(|position| !free.contains(position)).collect() }])
        })
    }

    pub fn part_of(&self, atoms: &Atoms, atom: Atom) -> Option<&Part> {
        let predicate = atoms.predicate(atom)?;
        self.0.binary_search_by_key(&predicate, |part| part.predicate).ok().map(|index| &self.0[index])
    }

    /// The values of the parameters that name the atom's group, if it is in one.
    pub fn group_of<'a>(&'a self, atoms: &'a Atoms, atom: Atom) -> Option<impl Iterator<Item = Object> + Clone + 'a> {
        let (part, arguments) = (self.part_of(atoms, atom)?, atoms.arguments(atom));
        Some(part.positions.iter().map(move |&position| arguments[position]))
    }

    /// Each way to add a part by which `atom` is in `group`, with at most so many arguments `free`.
    pub fn extended_by(&self, atoms: &Atoms, atom: Atom, group: &[Object], free: usize) -> Vec<Self> {
        /// Equal objects in many arguments would give factorially many.
        const MAX_WAYS: usize = 32;
        let arguments = atoms.arguments(atom);
        if self.part_of(atoms, atom).is_some() || arguments.len() > group.len() + free {
            return Vec::new();
        }
        let mut ways: Vec<Vec<usize>> = vec![Vec::new()];
        for &object in group {
            let longer = ways.iter().flat_map(|way| {
                let fitting = (0..arguments.len())
                    .filter(move |position| arguments[*position] == object && !way.contains(position));
                fitting.map(move |position| [&way[..], &[position]].concat())
            });
            ways = longer.take(MAX_WAYS).collect();
        }
        let predicate = atoms.predicate(atom).expect("an effect's atom has a name");
        ways.into_iter().map(|positions| self.with(Part { predicate, positions })).collect()
    }

    fn with(&self, part: Part) -> Self {
        let mut parts = [&self.0[..], &[part]].concat();
        parts.sort_unstable();
        let mut order: Vec<usize> = (0..parts[0].positions.len()).collect();
        order.sort_unstable_by_key(|&parameter| parts[0].positions[parameter]);
        for part in &mut parts {
            part.positions = order.iter().map(|&parameter| part.positions[parameter]).collect();
        }
        Self(parts)
    }
}
