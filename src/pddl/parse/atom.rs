//! Atoms and their arguments. An undeclared name gets a warning where its meaning is clear, and is refused where it may
//! be a typo, since that would make the task unsolvable.

use super::constraints::MODALITIES;
use super::declarations::{Parser, Part};
use super::expression::Expression;
use super::formula::Scope;
use super::hierarchy::ANY_OBJECT;
use super::unsupported::feature_of;
use crate::pddl::lifted::{Literal, PredicateId, Term};
use crate::pddl::source::suggestion;
use crate::run::Result;

const CONNECTIVES: [&str; 7] = ["and", "or", "not", "imply", "exists", "forall", "when"];

impl<'a> Parser<'a> {
    pub(super) fn literal(&mut self, node: &Expression<'a>, is_positive: bool, scope: &mut Scope) -> Result<Literal> {
        self.sources.monitor.spend(16)?;
        let (name, arguments) = self.form(node, "an atom")?;
        let predicate = self.predicate(node, name, arguments)?;
        let terms = self.terms(node, self.task.predicates[predicate].arity, scope)?;
        self.check_types(node, predicate, &terms, scope);
        Ok(Literal { predicate, terms, is_positive })
    }

    pub(super) fn predicate(
        &mut self,
        node: &Expression<'a>,
        name: &str,
        arguments: &[Expression],
    ) -> Result<PredicateId> {
        if let Some(&predicate) = self.predicates.get(name) {
            return Ok(predicate);
        }
        let place = node.head_place();
        let is_a_keyword =
            (MODALITIES.contains(&name) || name == "preference") && arguments.iter().any(|own| own.list().is_some());
        if is_a_keyword {
            let home = if name == "preference" { "a goal, a precondition or ':constraints'" } else { "':constraints'" };
            return Err(self
                .sources
                .error(place, format_args!("'{name}' belongs in {home}, within nothing but 'and' and 'forall'")));
        }
        if CONNECTIVES.contains(&name) {
            return Err(self.sources.error(place, format_args!("'{name}' cannot stand here")));
        }
        let declared = self.task.predicates[1..self.signatures.len()].iter().map(|predicate| predicate.name.as_str());
        let is_new = self.part != Part::Goal
            && feature_of(name).is_none()
            && !name.starts_with([':', '?'])
            && !self.functions.contains_key(name)
            && arguments.iter().all(|argument| argument.word().is_some())
            && suggestion(name, declared).is_empty();
        if !is_new {
            let known = self.task.predicates[1..].iter().map(|predicate| predicate.name.as_str());
            return Err(self.unknown(place, "undeclared predicate", known.chain(CONNECTIVES)));
        }
        self.sources.warn(place, format_args!("the predicate '{name}' is missing in ':predicates'"));
        Ok(self.declare_predicate(name, arguments.len()))
    }

    /// The arguments of a predicate or a function.
    pub(super) fn terms(&mut self, node: &Expression<'a>, arity: usize, scope: &mut Scope) -> Result<Vec<Term>> {
        let arguments = node.form().map_or(&[][..], |(_, rest)| rest);
        if arguments.len() != arity {
            return Err(self.wrong_count(node, arity, arguments.len()));
        }
        arguments.iter().map(|argument| self.term(argument, scope)).collect()
    }

    pub(super) fn term(&mut self, node: &Expression<'a>, scope: &mut Scope) -> Result<Term> {
        if let Some(fluent) = self.object_fluent(node) {
            return self.look_up(node, fluent, scope);
        }
        let name = self.word(node, "an object or a variable")?;
        let variables = scope.visible().map(|(_, own)| own);
        if name.starts_with('?') {
            let found = scope.visible().find(|&(_, own)| own == name).map(|(variable, _)| Term::Variable(variable));
            return found.ok_or_else(|| self.sources.unknown(node.place, "undeclared variable", variables));
        }
        if let Some(&object) = self.objects.get(name) {
            if self.part == Part::Domain && self.problem_objects.remove(&object) {
                self.sources.warn(node.place, format_args!("the domain names '{name}', so it belongs in ':constants'"));
            }
            return Ok(Term::Object(object));
        }
        // Without types, a declaration says nothing but the name.
        if self.types.is_untyped() && self.part != Part::Goal && !variables.clone().any(|own| own[1..] == *name) {
            let section = if self.part == Part::Domain { ":constants" } else { ":objects" };
            self.sources.warn(node.place, format_args!("the object '{name}' is missing in '{section}'"));
            return Ok(Term::Object(self.declare_object(name, ANY_OBJECT)));
        }
        Err(self.sources.unknown(
            node.place,
            "undeclared object",
            self.objects.keys().map(String::as_str).chain(variables),
        ))
    }

    /// Arguments in the wrong order are a common reason why a task has no plan.
    fn check_types(&mut self, node: &Expression, predicate: PredicateId, terms: &[Term], scope: &Scope) {
        let (types, names) = (&mut self.types, &self.task.types);
        let wanted = self.signatures.get(predicate).into_iter().flatten().copied();
        let misfit = terms.iter().zip(wanted).enumerate().find(|&(_, (&term, wanted))| match term {
            Term::Object(object) => !types.includes(wanted, types.of_objects[object as usize]),
            Term::Variable(variable) => {
                let own = scope.variables.types[variable];
                !types.includes(wanted, own) && !types.includes(own, wanted) && !names[own].name.starts_with('(')
            }
        });
        if let (Some((position, (_, wanted))), Some(items)) = (misfit, node.list()) {
            let text = Vec::from_iter(items.iter().map(|item| item.place)).join(" ");
            let (argument, wanted) = (items[position + 1].place, &names[wanted].name);
            let fault = format!("({text}) does not fit its types: '{argument}' is not of type {wanted}");
            self.sources.warn(node.head_place(), fault);
        }
    }
}
