//! A state as a set of atoms, and what holds in it.

use crate::error::{Error, Result};
use crate::pddl::lifted::{Formula, Lifted, Literal, Object, PredicateId, Role, UNBOUND, Variable, Variables};
use crate::pddl::source::Sources;
use crate::task::{Lists, sorted_set, strong_components};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) type GroundAtom = (PredicateId, Vec<Object>);

pub(in crate::pddl) fn unstratified(
    task: &Lifted,
    sources: &Sources,
    predicate: PredicateId,
    arguments: &[Object],
) -> Error {
    let rule = task.rules.iter().find(|rule| rule.head.predicate == predicate).expect("it is on a cycle of rules");
    let atom = task.text_of(&task.predicates[predicate].name, arguments.iter().copied());
    sources.error(
        rule.place,
        format_args!("the derived predicates are not stratified: {atom} depends on its own negation"),
    )
}

/// What is left of a formula once the state's own atoms are filled in. Derived atoms have numbers.
enum Residue {
    Derived(usize, bool),
    All(Vec<Residue>),
    Any(Vec<Residue>),
}

impl Residue {
    fn constant(value: bool) -> Self {
        Self::junction(value, Vec::new())
    }

    fn junction(needs_all: bool, parts: Vec<Self>) -> Self {
        if needs_all { Self::All(parts) } else { Self::Any(parts) }
    }

    fn is(&self, value: bool) -> bool {
        matches!((self, value), (Self::All(parts), true) | (Self::Any(parts), false) if parts.is_empty())
    }

    fn holds(&self, values: &[bool]) -> bool {
        match self {
            Self::Derived(atom, is_positive) => values[*atom] == *is_positive,
            Self::All(parts) => parts.iter().all(|part| part.holds(values)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(values)),
        }
    }

    fn leaves(&self, found: &mut Vec<(usize, bool)>) {
        match self {
            Self::Derived(atom, is_positive) => found.push((*atom, *is_positive)),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.leaves(found)),
        }
    }
}

#[derive(Clone)]
pub(super) struct World<'a> {
    pub task: &'a Lifted<'a>,
    sources: &'a Sources<'a>,
    atoms: FxHashSet<GroundAtom>,
    /// The derived atoms that were asked for in this state, and the values of those that are worked out.
    derived: Vec<GroundAtom>,
    numbers: FxHashMap<GroundAtom, usize>,
    values: Vec<bool>,
}

impl<'a> World<'a> {
    pub fn initial(task: &'a Lifted<'a>, sources: &'a Sources<'a>) -> Self {
        Self {
            task,
            sources,
            atoms: task.init.iter().cloned().collect(),
            derived: Vec::new(),
            numbers: FxHashMap::default(),
            values: Vec::new(),
        }
    }

    pub fn sorted_atoms(&self) -> Vec<GroundAtom> {
        sorted_set(self.atoms.iter().cloned())
    }

    /// An atom that is both deleted and added holds afterwards.
    pub fn change(&mut self, mut changes: Vec<(bool, GroundAtom)>) {
        changes.sort_by_key(|(is_added, _)| *is_added);
        for (is_added, atom) in changes {
            if is_added {
                self.atoms.insert(atom)
            } else {
                self.atoms.remove(&atom)
            };
        }
        (self.derived, self.numbers, self.values) = Default::default();
    }

    pub fn holds(&mut self, formula: &Formula, declared: &Variables, binding: &mut [Object]) -> Result<bool> {
        let residue = self.residue(formula, declared, binding)?;
        self.derive()?;
        Ok(residue.holds(&self.values))
    }

    /// All values of `variables`, less those for which the state's own atoms show that `formula` is `dull`.
    pub fn bindings(
        &self,
        variables: &[Variable],
        formula: &Formula,
        dull: bool,
        declared: &Variables,
        binding: &mut [Object],
    ) -> Result<Vec<Vec<Object>>> {
        self.sources.monitor.spend(16)?;
        if self.glance(formula, binding) == Some(dull) {
            return Ok(Vec::new());
        }
        let Some((&variable, later)) = variables.split_first() else { return Ok(vec![binding.to_vec()]) };
        let mut found = Vec::new();
        for object in self.task.types[declared.types[variable]].members.ones() {
            binding[variable] = object as Object;
            found.extend(self.bindings(later, formula, dull, declared, binding)?);
        }
        binding[variable] = UNBOUND;
        Ok(found)
    }

    fn atom(literal: &Literal, binding: &[Object]) -> GroundAtom {
        (literal.predicate, literal.arguments(binding).collect())
    }

    /// The formula's value, where the literals that are bound and not derived settle it.
    fn glance(&self, formula: &Formula, binding: &[Object]) -> Option<bool> {
        match formula {
            Formula::Literal(literal) => {
                let is_known = self.task.predicates[literal.predicate].role != Role::Derived
                    && literal.arguments(binding).all(|value| value != UNBOUND);
                is_known.then(|| self.atoms.contains(&Self::atom(literal, binding)) == literal.is_positive)
            }
            Formula::And(parts) | Formula::Or(parts) => {
                let deciding = matches!(formula, Formula::Or(_));
                let mut value = Some(!deciding);
                for part in parts {
                    match self.glance(part, binding) {
                        Some(known) if known == deciding => return Some(deciding),
                        Some(_) => {}
                        None => value = None,
                    }
                }
                value
            }
            Formula::Exists(..) | Formula::Forall(..) => None,
        }
    }

    fn residue(&mut self, formula: &Formula, declared: &Variables, binding: &mut [Object]) -> Result<Residue> {
        if let Some(value) = self.glance(formula, binding) {
            return Ok(Residue::constant(value));
        }
        let needs_all = matches!(formula, Formula::And(_) | Formula::Forall(..));
        let mut parts = Vec::new();
        match formula {
            Formula::Literal(literal) => {
                return Ok(Residue::Derived(self.number(Self::atom(literal, binding)), literal.is_positive));
            }
            Formula::And(members) | Formula::Or(members) => {
                for member in members {
                    parts.push(self.residue(member, declared, binding)?);
                }
            }
            Formula::Exists(variables, body) | Formula::Forall(variables, body) => {
                for mut binding in self.bindings(variables, body, needs_all, declared, binding)? {
                    parts.push(self.residue(body, declared, &mut binding)?);
                }
            }
        }
        parts.retain(|part| !part.is(needs_all));
        Ok(if parts.iter().any(|part| part.is(!needs_all)) {
            Residue::constant(!needs_all)
        } else {
            Residue::junction(needs_all, parts)
        })
    }

    fn number(&mut self, atom: GroundAtom) -> usize {
        *self.numbers.entry(atom).or_insert_with_key(|atom| {
            self.derived.push(atom.clone());
            self.derived.len() - 1
        })
    }

    /// Where one of the atom's rules holds.
    fn definition(&mut self, (predicate, arguments): &GroundAtom) -> Result<Residue> {
        let task = self.task;
        let mut bodies = Vec::new();
        for rule in task.rules.iter().filter(|rule| rule.head.predicate == *predicate) {
            if arguments
                .iter()
                .zip(&rule.variables.types)
                .all(|(&object, &kind)| task.types[kind].members.contains(object as usize))
            {
                let mut binding = rule.variables.unbound();
                binding[..arguments.len()].copy_from_slice(arguments);
                bodies.push(self.residue(&rule.body, &rule.variables, &mut binding)?);
            }
        }
        Ok(Residue::Any(bodies))
    }

    /// Works out the derived atoms that were asked for, with all that they depend on: cycle by cycle, each from false
    /// to its least fixed point.
    fn derive(&mut self) -> Result<()> {
        let first = self.values.len();
        let (mut definitions, mut edges) = (Vec::new(), Vec::new());
        while let Some(atom) = self.derived.get(first + definitions.len()).cloned() {
            let (definition, mut leaves) = (self.definition(&atom)?, Vec::new());
            definition.leaves(&mut leaves);
            let new = leaves.into_iter().filter(|&(leaf, _)| leaf >= first);
            edges.extend(new.map(|(leaf, is_positive)| (definitions.len(), leaf - first, is_positive)));
            definitions.push(definition);
        }
        let (component, count) = strong_components(definitions.len(), edges.iter().map(|&(from, to, _)| (from, to)));
        if let Some(&(_, to, _)) =
            edges.iter().find(|&&(from, to, is_positive)| !is_positive && component[from] == component[to])
        {
            let (predicate, arguments) = &self.derived[first + to];
            return Err(unstratified(self.task, self.sources, *predicate, arguments));
        }
        let members = Lists::new(count, component.iter().copied().zip(0..));
        let within = edges.iter().filter(|&&(from, to, _)| component[from] == component[to]);
        let readers = Lists::new(definitions.len(), within.map(|&(from, to, _)| (to, from)));
        self.values.resize(self.derived.len(), false);
        for own in 0..count {
            let mut pending: Vec<usize> = members[own].to_vec();
            while let Some(atom) = pending.pop() {
                if !self.values[first + atom] && definitions[atom].holds(&self.values) {
                    self.values[first + atom] = true;
                    pending.extend(&readers[atom]);
                }
            }
        }
        Ok(())
    }
}
