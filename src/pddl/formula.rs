//! The conditions of a PDDL task, and their variables.

use super::arithmetic::{Arithmetic, Comparator, Comparison};
use super::term::{Object, PredicateId, Term, UNBOUND, Variable};
use std::rc::Rc;

pub(super) type TypeId = usize;

/// Equality is a static predicate like any other.
pub(super) const EQUALS: PredicateId = 0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Literal {
    pub predicate: PredicateId,
    pub terms: Vec<Term>,
    pub is_positive: bool,
}

impl Literal {
    pub fn negated(&self) -> Self {
        Self { is_positive: !self.is_positive, ..self.clone() }
    }

    pub fn arguments<'a>(&'a self, binding: &'a [Object]) -> impl Iterator<Item = Object> + Clone + 'a {
        self.terms.iter().map(|term| term.value(binding))
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.terms.iter().copied().filter_map(Term::variable)
    }
}

/// In negation normal form.
#[derive(Clone, Debug)]
pub(super) enum Formula {
    Literal(Literal),
    Comparison(Rc<Comparison>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Exists(Vec<Variable>, Box<Formula>),
    Forall(Vec<Variable>, Box<Formula>),
}

impl Formula {
    fn for_each_leaf<'f>(&'f self, visit: &mut dyn FnMut(&'f Self)) {
        match self {
            Self::Literal(_) | Self::Comparison(_) => visit(self),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.for_each_leaf(visit)),
            Self::Exists(_, body) | Self::Forall(_, body) => body.for_each_leaf(visit),
        }
    }

    pub fn for_each_literal(&self, visit: &mut dyn FnMut(&Literal)) {
        self.for_each_leaf(&mut |leaf| {
            if let Self::Literal(literal) = leaf {
                visit(literal);
            }
        });
    }

    pub fn comparisons(&self) -> Vec<&Comparison> {
        let mut all = Vec::new();
        self.for_each_leaf(&mut |leaf| all.extend(if let Self::Comparison(own) = leaf { Some(&**own) } else { None }));
        all
    }

    /// The same with other literals and comparisons, and with the variables of its quantifiers renamed.
    pub fn mapped(&self, leaf: &mut dyn FnMut(&Self) -> Self, renamed: &dyn Fn(Variable) -> Variable) -> Self {
        let own = |variables: &[Variable]| variables.iter().copied().map(renamed).collect();
        match self {
            Self::Literal(_) | Self::Comparison(_) => leaf(self),
            Self::And(parts) => Self::all(parts.iter().map(|part| part.mapped(leaf, renamed))),
            Self::Or(parts) => Self::any(parts.iter().map(|part| part.mapped(leaf, renamed))),
            Self::Exists(variables, body) => Self::Exists(own(variables), body.mapped(leaf, renamed).into()),
            Self::Forall(variables, body) => Self::for_all(own(variables), body.mapped(leaf, renamed)),
        }
    }

    /// Whether it is an empty `and`, or an empty `or`.
    pub fn is(&self, value: bool) -> bool {
        matches!((self, value), (Self::And(parts), true) | (Self::Or(parts), false) if parts.is_empty())
    }

    /// An `and` that has no constant or other `and` as a part.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts =
            Vec::from_iter(parts.into_iter().flat_map(|own| if let Self::And(all) = own { all } else { vec![own] }));
        if parts.iter().any(|part| part.is(false)) { Self::Or(Vec::new()) } else { Self::And(parts) }
    }

    /// The same for `or`.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts =
            Vec::from_iter(parts.into_iter().flat_map(|own| if let Self::Or(all) = own { all } else { vec![own] }));
        if parts.iter().any(|part| part.is(true)) { Self::And(Vec::new()) } else { Self::Or(parts) }
    }

    pub fn for_all(variables: Vec<Variable>, body: Self) -> Self {
        if variables.is_empty() || body.is(true) { body } else { Self::Forall(variables, body.into()) }
    }

    pub fn equating(one: Variable, other: Variable) -> Self {
        let terms = vec![Term::Variable(one), Term::Variable(other)];
        Self::Literal(Literal { predicate: EQUALS, terms, is_positive: true })
    }

    pub fn comparing(left: Arithmetic, comparator: Comparator, right: Arithmetic) -> Self {
        Self::Comparison(Comparison::new(left, comparator, right).into())
    }

    /// The same with new variables for its quantifiers.
    pub fn copied(&self, declared: &mut Variables) -> Self {
        self.negated(declared, &[]).negated(declared, &[])
    }

    /// Its quantifiers get new variables, so that both can be in one action. `renamed` has those around it, old and new.
    pub fn negated(&self, declared: &mut Variables, renamed: &[(Variable, Variable)]) -> Self {
        match self {
            Self::Literal(literal) => {
                let terms = literal.terms.iter().map(|term| term.renamed(renamed));
                Self::Literal(Literal { is_positive: !literal.is_positive, terms: terms.collect(), ..*literal })
            }
            Self::Comparison(comparison) => {
                let sides = comparison.sides.each_ref().map(|side| side.mapped(&|term| term.renamed(renamed)));
                Self::Comparison(Comparison { sides, ..comparison.negated() }.into())
            }
            Self::And(parts) => Self::Or(parts.iter().map(|part| part.negated(declared, renamed)).collect()),
            Self::Or(parts) => Self::And(parts.iter().map(|part| part.negated(declared, renamed)).collect()),
            Self::Exists(old, body) | Self::Forall(old, body) => {
                let new = Vec::from_iter(old.iter().map(|&variable| declared.add_copy_of(variable)));
                let renamed = Vec::from_iter(renamed.iter().copied().chain(old.iter().copied().zip(new.clone())));
                let body = body.negated(declared, &renamed).into();
                if matches!(self, Self::Exists(..)) { Self::Forall(new, body) } else { Self::Exists(new, body) }
            }
        }
    }

    /// What is left once every `and` at its top is taken apart.
    pub fn members(&self) -> Vec<&Self> {
        if let Self::And(parts) = self { parts.iter().flat_map(Self::members).collect() } else { vec![self] }
    }

    /// The literals that are under nothing but `and`.
    pub fn conjuncts(&self) -> Vec<&Literal> {
        self.members()
            .into_iter()
            .filter_map(|own| if let Self::Literal(own) = own { Some(own) } else { None })
            .collect()
    }

    pub fn retain_conjuncts(&mut self, keeps: &dyn Fn(&Literal) -> bool) {
        match self {
            Self::Literal(literal) if !keeps(literal) => *self = Self::And(Vec::new()),
            Self::And(parts) => parts.iter_mut().for_each(|part| part.retain_conjuncts(keeps)),
            _ => {}
        }
    }
}

/// The names and types of all variables of an action, a rule or the goal. Parameters come first.
#[derive(Clone, Debug, Default)]
pub(super) struct Variables {
    pub names: Vec<String>,
    pub types: Vec<TypeId>,
}

impl Variables {
    pub fn unbound(&self) -> Vec<Object> {
        vec![UNBOUND; self.types.len()]
    }

    pub fn add_copy_of(&mut self, variable: Variable) -> Variable {
        self.add(self.names[variable].clone(), self.types[variable])
    }

    pub fn add(&mut self, name: String, kind: TypeId) -> Variable {
        self.names.push(name);
        self.types.push(kind);
        self.types.len() - 1
    }
}
