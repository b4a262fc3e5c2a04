//! A function whose values are objects is a predicate with the value as one more argument. Where it stands as a term, a further
//! variable takes its place, and a *lookup* ties that to the value.

use super::declarations::{ObjectFluent, Parser, Part};
use super::expression::Expression;
use super::formula::Scope;
use crate::pddl::lifted::{EQUALS, Effect, Formula, Literal, PredicateId, Role, Term, TypeId, Variables};
use crate::run::Result;

impl<'a> Parser<'a> {
    /// Of `(f a b)`.
    pub(super) fn object_fluent(&self, node: &Expression) -> Option<ObjectFluent> {
        self.object_fluents.get(node.form()?.0).copied()
    }

    /// That the fluent at `node` has the `value`.
    fn with_value(
        &mut self,
        node: &Expression<'a>,
        predicate: PredicateId,
        value: Term,
        scope: &mut Scope,
    ) -> Result<Literal> {
        let mut terms = self.terms(node, self.task.predicates[predicate].arity - 1, scope)?;
        terms.push(value);
        Ok(Literal { predicate, terms, is_positive: true })
    }

    pub(super) fn look_up(
        &mut self,
        node: &Expression<'a>,
        (predicate, kind): ObjectFluent,
        scope: &mut Scope,
    ) -> Result<Term> {
        if matches!(self.part, Part::Init | Part::Objects) {
            return Err(self.expected("an object", node));
        }
        let variable = scope.variables.add(format!("?{}", self.task.predicates[predicate].name), kind);
        let lookup = self.with_value(node, predicate, Term::Variable(variable), scope)?;
        scope.lookups.push((variable, lookup));
        Ok(Term::Variable(variable))
    }

    /// `(assign (f a) b)`: the deletion of every value with the variable for that, and the new value unless it is `undefined`.
    pub(super) fn object_assignment(
        &mut self,
        node: &Expression<'a>,
        (predicate, kind): ObjectFluent,
        scope: &mut Scope,
    ) -> Result<(usize, Literal, Option<Literal>)> {
        let ([target, value], old) = (self.operands(node)?, scope.variables.add("?old".into(), kind));
        self.task.predicates[predicate].role = Role::Fluent;
        let holding = self.with_value(target, predicate, Term::Variable(old), scope)?;
        let is_undefined = value.word() == Some("undefined") && !self.objects.contains_key("undefined");
        let value = (!is_undefined).then(|| self.value_of_type(value, kind, scope)).transpose()?;
        let key = &holding.terms[..holding.terms.len() - 1];
        let new = value.map(|value| Literal { terms: [key, &[value]].concat(), ..holding });
        Ok((old, Literal { is_positive: false, ..holding }, new))
    }

    /// A value of another type would never be found again.
    fn value_of_type(&mut self, node: &Expression<'a>, kind: TypeId, scope: &mut Scope) -> Result<Term> {
        let value = self.term(node, scope)?;
        let own = match value {
            Term::Object(object) => self.types.of_objects[object as usize],
            Term::Variable(variable) => scope.variables.types[variable],
        };
        let what = format!("a value of type {}", self.task.types[kind].name);
        if self.types.includes(kind, own) { Ok(value) } else { Err(self.expected(&what, node)) }
    }

    /// `(= (f a) b)` in the initial state.
    pub(super) fn initial_object(&mut self, node: &Expression<'a>, (predicate, kind): ObjectFluent) -> Result<()> {
        let ([target, value], scope) = (self.operands(node)?, &mut Scope::default());
        let own = self.value_of_type(value, kind, scope)?;
        let arguments = Vec::from_iter(self.with_value(target, predicate, own, scope)?.arguments(&[]));
        match self.initial_objects.insert((predicate, arguments[..arguments.len() - 1].to_vec()), own) {
            None => self.task.init.push((predicate, arguments)),
            Some(earlier) if earlier == own => {}
            Some(_) => {
                return Err(self
                    .sources
                    .error(value.place, format_args!("{} has a value already", target.described())));
            }
        }
        Ok(())
    }

    /// That no two effects which fire give one fluent different values.
    pub(super) fn assignments_agree(&self, effects: &[Effect], declared: &mut Variables) -> Vec<Formula> {
        let is_an_assignment = |literal: &&Literal| {
            literal.is_positive && self.object_fluents.values().any(|own| own.0 == literal.predicate)
        };
        let all = effects
            .iter()
            .flat_map(|effect| effect.literals.iter().filter(is_an_assignment).map(move |own| (effect, own)));
        let (all, mut conditions) = (Vec::from_iter(all), Vec::new());
        for (position, &(effect, literal)) in all.iter().enumerate() {
            let partners = all[position + usize::from(effect.variables.is_empty())..].iter();
            for (other_effect, other) in partners.filter(|(_, other)| other.predicate == literal.predicate) {
                let renamed =
                    Vec::from_iter(other_effect.variables.iter().map(|&old| (old, declared.add_copy_of(old))));
                let mut ways =
                    vec![effect.condition.negated(declared, &[]), other_effect.condition.negated(declared, &renamed)];
                ways.extend(literal.terms.iter().zip(&other.terms).zip(1..).map(|((&one, other), number)| {
                    let terms = vec![one, other.renamed(&renamed)];
                    Formula::Literal(Literal { predicate: EQUALS, terms, is_positive: number == literal.terms.len() })
                }));
                let variables = effect.variables.iter().copied().chain(renamed.iter().map(|&(_, new)| new));
                conditions.push(Formula::Forall(variables.collect(), Formula::Or(ways).into()).copied(declared));
            }
        }
        conditions
    }
}
