//! The values of quantified variables that are worth trying.
//!
//! `(forall (?a ?b ?c) (not (p ?a ?b ?c)))` can fail only for the atoms of `p` that hold, and they are far fewer than all
//! triples of objects. So wherever a formula needs some atom, the values come from the state.

use super::atoms::Selection;
use super::query::Query;
use super::world::World;
use crate::pddl::lifted::{Formula, Literal, Object, Role, Term, UNBOUND, Variable};
use crate::run::Result;
use std::collections::BTreeSet;

/// Returns whether to go on.
type Visit<'v, 'a> = dyn FnMut(&mut World<'a>, &mut [Object]) -> Result<bool> + 'v;

/// Literals of which one must match an atom of its selection.
#[derive(Default)]
struct Candidates<'q> {
    literals: Vec<(&'q Literal, Selection)>,
    atom_count: usize,
}

impl<'a> World<'a> {
    /// The values of its variables that answer the query; more than `most` only if there are more.
    pub fn answers(&mut self, query: Query, most: usize) -> Result<BTreeSet<Vec<Object>>> {
        let mut found = BTreeSet::new();
        self.for_each_binding(query, &mut query.declared.unbound(), &mut |world, binding| {
            if world.holds(query.formula, query.declared, binding)? == query.wanted {
                found.insert(query.variables.iter().map(|&variable| binding[variable]).collect());
            }
            Ok(found.len() <= most)
        })?;
        Ok(found)
    }

    /// Visits at least the values that answer the query, some perhaps twice. Returns whether it got to the end.
    pub fn for_each_binding(
        &mut self,
        query: Query,
        binding: &mut [Object],
        visit: &mut Visit<'_, 'a>,
    ) -> Result<bool> {
        self.sources.monitor.spend(16)?;
        if self.glance(query.formula, binding) == Some(!query.wanted) {
            return Ok(true);
        }
        let open = Vec::from_iter(query.variables.iter().copied().filter(|&variable| binding[variable] == UNBOUND));
        let Some(&first) = open.first() else { return visit(self, binding) };
        let mut try_with =
            |world: &mut Self, values: &mut dyn Iterator<Item = (Variable, Object)>, binding: &mut [Object]| {
                values.for_each(|(variable, object)| binding[variable] = object);
                let goes_on = world.for_each_binding(query, binding, visit);
                open.iter().for_each(|&variable| binding[variable] = UNBOUND);
                goes_on
            };
        let task = self.task;
        let members = |variable: Variable| &task.types[query.declared.types[variable]].members;
        let Some(candidates) = self.candidates_for(query.formula, query.wanted, &open, binding) else {
            for object in members(first).ones() {
                if !try_with(self, &mut [(first, object as Object)].into_iter(), binding)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        };
        for (literal, selection) in candidates.literals {
            let mut last = None;
            while let Some(arguments) = self.atoms.next(selection, last.as_ref()) {
                self.sources.monitor.spend(4)?;
                let mut values = literal.terms.iter().zip(arguments.iter()).filter_map(|(term, &object)| match *term {
                    Term::Variable(variable) if open.contains(&variable) => Some((variable, object)),
                    _ => None,
                });
                let matches = literal
                    .arguments(binding)
                    .zip(arguments.iter())
                    .all(|(own, &other)| own == other || own == UNBOUND)
                    && values.clone().all(|(variable, object)| members(variable).contains(object as usize));
                if matches && !try_with(self, &mut values, binding)? {
                    return Ok(false);
                }
                last = Some(arguments);
            }
        }
        Ok(true)
    }

    /// Nothing if the formula can be as `wanted` without any atom that has one of the `open` variables.
    fn candidates_for<'q>(
        &mut self,
        formula: &'q Formula,
        wanted: bool,
        open: &[Variable],
        binding: &[Object],
    ) -> Option<Candidates<'q>> {
        match (formula, wanted) {
            (Formula::Literal(literal), _) => {
                if self.glance(formula, binding) == Some(!wanted) {
                    return Some(Candidates::default());
                }
                if literal.is_positive != wanted || self.task.predicates[literal.predicate].role == Role::Derived {
                    return None;
                }
                let (atom_count, selection) = self.atoms.narrowest(literal, binding);
                let binds_one = open.iter().any(|&variable| literal.terms.contains(&Term::Variable(variable)));
                (binds_one || atom_count == 0).then(|| Candidates { literals: vec![(literal, selection)], atom_count })
            }
            (Formula::Comparison(_), _) => (self.glance(formula, binding) == Some(!wanted)).then(Candidates::default),
            (Formula::And(parts), true) | (Formula::Or(parts), false) => {
                let each = parts.iter().filter_map(|part| self.candidates_for(part, wanted, open, binding));
                each.min_by_key(|candidates| candidates.atom_count)
            }
            (Formula::Or(parts), true) | (Formula::And(parts), false) => {
                parts.iter().try_fold(Candidates::default(), |mut all, part| {
                    let more = self.candidates_for(part, wanted, open, binding)?;
                    all.literals.extend(more.literals);
                    all.atom_count += more.atom_count;
                    Some(all)
                })
            }
            (Formula::Exists(_, body), true) | (Formula::Forall(_, body), false) => {
                self.candidates_for(body, wanted, open, binding)
            }
            (Formula::Exists(..), false) | (Formula::Forall(..), true) => None,
        }
    }
}
