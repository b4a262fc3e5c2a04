//! A state as a set of atoms with the values of functions, and what holds in it.

use super::atoms::{Atoms, GroundAtom, ground_atom};
use super::numbers::{ValueChange, Values};
use super::proven::Proven;
use super::query::Query;
use super::residue::Residue;
use crate::pddl::lifted::{Formula, Lifted, Object, PredicateId, Role, UNBOUND, Variables};
use crate::pddl::source::Sources;
use crate::run::{Error, Result};
use crate::task::{Lists, strong_components};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An atom, and whether it holds afterwards.
pub(super) type Change = (bool, GroundAtom);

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

#[derive(Clone)]
pub(super) struct World<'a> {
    pub task: &'a Lifted<'a>,
    pub sources: &'a Sources<'a>,
    pub atoms: Atoms,
    pub functions: Values<'a>,
    /// For each predicate, how often one of its atoms has changed.
    pub change_counts: Vec<usize>,
    /// For each predicate, the positions of its rules.
    rules: Rc<Lists<usize>>,
    proven: Proven,
    /// The derived atoms that were asked for in this state, and the values of those that are worked out.
    derived: Vec<GroundAtom>,
    numbers: FxHashMap<GroundAtom, usize>,
    values: Vec<bool>,
}

impl<'a> World<'a> {
    pub fn initial(task: &'a Lifted<'a>, sources: &'a Sources<'a>) -> Self {
        let mut atoms = Atoms::new(task.predicates.len());
        for (predicate, arguments) in &task.init {
            atoms.set(&(*predicate, arguments[..].into()), true);
        }
        let rules = Lists::new(task.predicates.len(), task.rules.iter().map(|rule| rule.head.predicate).zip(0..));
        let (derived, numbers, values) = Default::default();
        let (functions, proven) = (Values::initial(task), Proven::new(task));
        Self {
            task,
            sources,
            atoms,
            functions,
            change_counts: vec![0; task.predicates.len()],
            rules: rules.into(),
            proven,
            derived,
            numbers,
            values,
        }
    }

    /// In their order.
    pub fn change(&mut self, changes: &[Change], updates: &[ValueChange]) -> Result<()> {
        updates.iter().try_for_each(|update| self.functions.change(update))?;
        if updates.iter().any(|update| self.task.functions[update.target.0].is_tracked) {
            self.proven.forget_all();
        }
        let made = changes.iter().filter(|(holds, atom)| self.atoms.set(atom, *holds));
        let made = Vec::from_iter(made.map(|&(holds, (predicate, _))| (predicate, holds)));
        made.iter().for_each(|&(predicate, _)| self.change_counts[predicate] += 1);
        self.proven.forget_after(made);
        (self.derived, self.numbers, self.values) = Default::default();
        Ok(())
    }

    pub fn holds(&mut self, formula: &Formula, declared: &Variables, binding: &mut [Object]) -> Result<bool> {
        let residue = self.residue(formula, declared, binding)?;
        self.derive()?;
        Ok(residue.holds(&self.values))
    }

    /// The formula's value, where the literals that are bound and already known settle it.
    pub fn glance(&self, formula: &Formula, binding: &[Object]) -> Option<bool> {
        match formula {
            Formula::Literal(literal) if literal.arguments(binding).any(|value| value == UNBOUND) => None,
            Formula::Literal(literal) if self.task.predicates[literal.predicate].role == Role::Derived => {
                self.proven.contains(&ground_atom(literal, binding)).then_some(literal.is_positive)
            }
            Formula::Literal(literal) => {
                Some(self.atoms.contains(&ground_atom(literal, binding)) == literal.is_positive)
            }
            Formula::Comparison(comparison) => {
                let is_bound = comparison.variables().all(|variable| binding[variable] != UNBOUND);
                is_bound.then(|| comparison.holds(binding, &|ground| self.functions.get(ground)))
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
                return Ok(Residue::Derived(self.number(ground_atom(literal, binding)), literal.is_positive));
            }
            Formula::Comparison(_) => unreachable!("its variables are bound, so a glance settles it"),
            Formula::And(members) | Formula::Or(members) => {
                for member in members {
                    parts.push(self.residue(member, declared, binding)?);
                }
            }
            Formula::Exists(variables, body) | Formula::Forall(variables, body) => {
                let query = Query { variables, formula: body, wanted: !needs_all, declared };
                self.for_each_binding(query, binding, &mut |world, binding| {
                    let part = world.residue(body, declared, binding)?;
                    let is_settled = part.is(!needs_all);
                    parts.extend((!part.is(needs_all)).then_some(part));
                    Ok(!is_settled)
                })?;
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
        for rule in self.rules.clone()[*predicate].iter().map(|&position| &task.rules[position]) {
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
                    self.proven.insert(self.derived[first + atom].clone());
                    pending.extend(&readers[atom]);
                }
            }
        }
        Ok(())
    }
}
