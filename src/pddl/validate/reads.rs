//! The atoms and functions that a condition names: with all values of its quantifiers, and through all rules.

use super::atoms::{GroundAtom, ground_atom};
use crate::pddl::arithmetic::FunctionTerm;
use crate::pddl::lifted::{Formula, Lifted, Object, PredicateId, Role, Variable, Variables};
use crate::run::{Monitor, Result};
use rustc_hash::FxHashSet;

/// The functions are numbered after the predicates.
pub(super) fn as_atom(task: &Lifted, term: &FunctionTerm, binding: &[Object]) -> GroundAtom {
    (task.predicates.len() + term.function, term.ground(binding).1.into())
}

type Test<'t> = &'t mut dyn FnMut(&GroundAtom) -> bool;

pub(super) struct Reader<'a> {
    task: &'a Lifted<'a>,
    monitor: &'a Monitor,
    /// By predicate, whether it is derived or some step writes it. Nothing else is worth looking at.
    matters: Vec<bool>,
    /// The derived atoms that each step has met, and those whose rules are still to be read.
    met: FxHashSet<(usize, GroundAtom)>,
    pending: Vec<GroundAtom>,
}

impl<'a> Reader<'a> {
    pub fn new(task: &'a Lifted<'a>, written: impl Iterator<Item = PredicateId>, monitor: &'a Monitor) -> Self {
        let mut matters = Vec::from_iter(task.predicates.iter().map(|predicate| predicate.role == Role::Derived));
        matters.resize(task.predicates.len() + task.functions.len(), false);
        written.for_each(|predicate| matters[predicate] = true);
        Self { task, monitor, matters, met: FxHashSet::default(), pending: Vec::new() }
    }

    pub fn all(
        &mut self,
        step: usize,
        condition: &Formula,
        declared: &Variables,
        binding: &mut [Object],
    ) -> Result<Vec<GroundAtom>> {
        let mut atoms = Vec::new();
        self.find(step, condition, declared, binding, &mut |atom| {
            atoms.push(atom.clone());
            false
        })?;
        Ok(atoms)
    }

    /// The first atom that a condition of this `step` reads, and that `is_wanted`.
    pub fn find(
        &mut self,
        step: usize,
        condition: &Formula,
        declared: &Variables,
        binding: &mut [Object],
        is_wanted: Test,
    ) -> Result<Option<GroundAtom>> {
        let (task, mut found) = (self.task, self.read(step, &[], condition, declared, binding, is_wanted)?);
        while let Some((predicate, arguments)) = self.pending.pop().filter(|_| found.is_none()) {
            for rule in task.rules.iter().filter(|rule| rule.head.predicate == predicate) {
                let mut binding = rule.variables.unbound();
                binding[..arguments.len()].copy_from_slice(&arguments);
                found = found.or(self.read(step, &[], &rule.body, &rule.variables, &mut binding, is_wanted)?);
            }
        }
        Ok(found)
    }

    /// For all values of the `open` variables.
    fn read(
        &mut self,
        step: usize,
        open: &[Variable],
        formula: &Formula,
        declared: &Variables,
        binding: &mut [Object],
        is_wanted: Test,
    ) -> Result<Option<GroundAtom>> {
        self.monitor.spend(8)?;
        if let Some((&variable, others)) = open.split_first() {
            let objects = self.task.types[declared.types[variable]].members.ones();
            let mut each = objects.map(|object| {
                binding[variable] = object as Object;
                self.read(step, others, formula, declared, binding, is_wanted)
            });
            return each.find_map(Result::transpose).transpose();
        }
        match formula {
            Formula::Literal(literal) => {
                let atom = ground_atom(literal, binding);
                if self.task.predicates[atom.0].role == Role::Derived && self.met.insert((step, atom.clone())) {
                    self.pending.push(atom.clone());
                }
                Ok(Some(atom).filter(|atom| is_wanted(atom)))
            }
            Formula::Comparison(comparison) => {
                let mut read = comparison.function_terms().map(|term| as_atom(self.task, term, binding));
                Ok(read.find(|atom| is_wanted(atom)))
            }
            Formula::And(parts) | Formula::Or(parts) => parts
                .iter()
                .map(|part| self.read(step, &[], part, declared, binding, is_wanted))
                .find_map(Result::transpose)
                .transpose(),
            Formula::Exists(variables, body) | Formula::Forall(variables, body) => {
                let mut matters = !body.comparisons().is_empty();
                body.for_each_literal(&mut |literal| matters |= self.matters[literal.predicate]);
                if matters { self.read(step, variables, body, declared, binding, is_wanted) } else { Ok(None) }
            }
        }
    }
}
