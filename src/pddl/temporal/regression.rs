//! What has to hold before some effects, for a formula to hold after them. That makes one action of a start and an end.

use super::symbols::{Symbols, share_a_symbol, written_by};
use crate::pddl::arithmetic::{Arithmetic, Comparison, FunctionTerm, Operator, Update};
use crate::pddl::lifted::{Action, EQUALS, Effect, Formula, Lifted, Literal, Role, Term, Variables};
use std::cell::Cell;

pub(super) struct Regression<'r> {
    task: &'r Lifted<'r>,
    effects: &'r [Effect],
    written: Symbols,
    declared: &'r mut Variables,
}

impl<'r> Regression<'r> {
    /// Formulas get new variables, which are `declared` after the action's own.
    pub fn through(action: &'r Action, task: &'r Lifted<'r>, declared: &'r mut Variables) -> Self {
        Self { task, effects: &action.effects, written: written_by(action), declared }
    }

    fn may_be_equal(&self, one: &[Term], other: &[Term]) -> bool {
        let members = |variable: usize| &self.task.types[self.declared.types[variable]].members;
        one.iter().zip(other).all(|pair| match pair {
            (Term::Object(one), Term::Object(other)) => one == other,
            (&Term::Variable(one), &Term::Variable(other)) => !members(one).is_disjoint(members(other)),
            (&Term::Variable(variable), &Term::Object(object)) | (&Term::Object(object), &Term::Variable(variable)) => {
                members(variable).contains(object as usize)
            }
        })
    }

    /// That an effect gives the atom of `literal` this `value`.
    fn sets(&mut self, literal: &Literal, value: bool) -> Formula {
        let mut ways = Vec::new();
        for Effect { variables, condition, literals, .. } in self.effects {
            for own in literals.iter().filter(|own| own.predicate == literal.predicate && own.is_positive == value) {
                if !self.may_be_equal(&own.terms, &literal.terms) {
                    continue;
                }
                let renamed = Vec::from_iter(variables.iter().map(|&old| (old, self.declared.add_copy_of(old))));
                let pairs =
                    own.terms.iter().zip(&literal.terms).map(|(own, &other)| vec![own.renamed(&renamed), other]);
                let equal = |terms| Formula::Literal(Literal { predicate: EQUALS, terms, is_positive: true });
                let condition = condition.negated(self.declared, &renamed).negated(self.declared, &[]);
                let body = Formula::all(pairs.filter(|pair| pair[0] != pair[1]).map(equal).chain([condition]));
                let quantified = Vec::from_iter(renamed.iter().map(|&(_, new)| new));
                ways.push(if quantified.is_empty() { body } else { Formula::Exists(quantified, body.into()) });
            }
        }
        Formula::any(ways)
    }

    /// That `literal` holds afterwards, where `before` says that it did before. An add beats a delete.
    fn literal(&mut self, literal: &Literal, before: Formula) -> Formula {
        let (added, deleted) = (self.sets(literal, true), self.sets(literal, false));
        if literal.is_positive {
            Formula::any([added, Formula::all([before, deleted.negated(self.declared, &[])])])
        } else {
            Formula::all([added.negated(self.declared, &[]), Formula::any([before, deleted])])
        }
    }

    /// For a simple formula that holds before.
    pub fn survival_of(&mut self, formula: &Formula) -> Formula {
        let mut after = |leaf: &Formula| match leaf {
            Formula::Literal(literal) if self.task.predicates[literal.predicate].role == Role::Fluent => {
                self.literal(literal, Formula::And(Vec::new()))
            }
            _ => leaf.clone(),
        };
        formula.mapped(&mut after, &|variable| variable)
    }

    /// The updates that may be of this `term`, each with its effect.
    fn updates_of(&self, term: &FunctionTerm) -> impl Iterator<Item = (&'r Effect, &'r Update)> {
        let all = self.effects.iter().flat_map(|effect| effect.updates.iter().map(move |update| (effect, update)));
        all.filter(|(_, own)| own.target.function == term.function && self.may_be_equal(&own.target.terms, &term.terms))
    }

    /// Nothing if it depends on the arguments or the state which updates count.
    fn arithmetic(&self, arithmetic: &Arithmetic) -> Option<Arithmetic> {
        let is_known = Cell::new(true);
        let before = arithmetic.substituted(&|term| {
            self.updates_of(term).fold(Arithmetic::Function(term.clone()), |value, (effect, update)| {
                is_known.set(is_known.get() && effect.is_plain() && update.target == *term);
                let amount = update.amount.clone();
                if update.is_increase { Arithmetic::Operation(Operator::Add, vec![value, amount]) } else { amount }
            })
        });
        is_known.get().then_some(before)
    }

    /// Nothing if that takes more than a formula of the same kind.
    pub fn formula(&mut self, formula: &Formula) -> Option<Formula> {
        let mut is_known = true;
        let mut before = |leaf: &Formula| {
            let own = match leaf {
                _ if !share_a_symbol(&self.task.read_by(leaf), &self.written) => Some(leaf.clone()),
                Formula::Comparison(comparison) => {
                    match comparison.sides.each_ref().map(|side| self.arithmetic(side)) {
                        [Some(left), Some(right)] => {
                            Some(Formula::Comparison(Comparison::new(left, comparison.comparator, right).into()))
                        }
                        _ => None,
                    }
                }
                Formula::Literal(own) if self.task.predicates[own.predicate].role == Role::Fluent => {
                    Some(self.literal(own, leaf.clone()))
                }
                _ => None,
            };
            is_known &= own.is_some();
            own.unwrap_or_else(|| leaf.clone())
        };
        let before = formula.mapped(&mut before, &|variable| variable);
        is_known.then_some(before)
    }

    /// An effect that comes later, as one that fires beside these. Only increases of one function can do that.
    fn effect(&mut self, later: &Effect) -> Option<Effect> {
        let update = |later: &Update| {
            let can_join = self.updates_of(&later.target).all(|(_, own)| own.is_increase && later.is_increase);
            Some(Update { amount: self.arithmetic(&later.amount).filter(|_| can_join)?, ..later.clone() })
        };
        let updates = later.updates.iter().map(update).collect::<Option<_>>()?;
        Some(Effect { condition: self.formula(&later.condition)?, updates, ..later.clone() })
    }
}

/// One action that does what `end` does right after `start`, if there is one. Both have variables that are `declared`.
pub(super) fn joined<'a>(
    start: &Action<'a>,
    end: &Action,
    task: &Lifted,
    mut declared: Variables,
) -> Option<Action<'a>> {
    let mut regression = Regression::through(start, task, &mut declared);
    let precondition = Formula::all([start.precondition.clone(), regression.formula(&end.precondition)?]);
    let effects = end.effects.iter().map(|effect| regression.effect(effect)).collect::<Option<_>>()?;
    let end = Action { effects, ..end.clone() };
    let (mut effects, mut ending) = (Vec::new(), Regression::through(&end, task, &mut declared));
    for effect in &start.effects {
        let mut lasting = Effect { literals: Vec::new(), ..effect.clone() };
        for literal in &effect.literals {
            // Within one action an add would beat the delete that comes after it.
            let undone = if literal.is_positive { ending.sets(literal, false) } else { Formula::Or(Vec::new()) };
            if undone.is(false) {
                lasting.literals.push(literal.clone());
            } else if !undone.is(true) {
                let condition = Formula::all([effect.condition.clone(), undone.negated(ending.declared, &[])]);
                effects.push(Effect {
                    literals: vec![literal.clone()],
                    ..Effect::new(effect.variables.clone(), condition)
                });
            }
        }
        effects.push(lasting);
    }
    effects.extend(end.effects);
    Some(Action { precondition, effects, variables: declared, ..start.clone() })
}
