//! The predicates and functions that conditions read and effects write, whatever their arguments.

use crate::pddl::arithmetic::{Arithmetic, FunctionId};
use crate::pddl::lifted::{Action, Formula, Lifted, PredicateId, Role};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Symbol {
    Predicate(PredicateId),
    Function(FunctionId),
}

/// Each with the truth value that is wanted of it, or given to it. A function has both.
pub(super) type Symbols = BTreeSet<(Symbol, bool)>;

fn both(symbol: Symbol) -> [(Symbol, bool); 2] {
    [(symbol, false), (symbol, true)]
}

pub(super) fn negated(symbols: &Symbols) -> Symbols {
    symbols.iter().map(|&(symbol, value)| (symbol, !value)).collect()
}

/// Whatever their values.
pub(super) fn share_a_symbol(one: &Symbols, other: &Symbols) -> bool {
    !one.is_disjoint(other) || !one.is_disjoint(&negated(other))
}

pub(super) fn written_by(action: &Action) -> Symbols {
    let literals = action.effects.iter().flat_map(|effect| &effect.literals);
    let functions = action.updates().flat_map(|update| both(Symbol::Function(update.target.function)));
    literals.map(|literal| (Symbol::Predicate(literal.predicate), literal.is_positive)).chain(functions).collect()
}

impl Lifted<'_> {
    pub(super) fn varies(&self, arithmetic: &Arithmetic) -> bool {
        arithmetic.function_terms().any(|term| self.functions[term.function].changes)
    }

    /// Those that can change. A derived predicate reads all that its rules do.
    pub(super) fn read_by(&self, formula: &Formula) -> Symbols {
        let (mut read, mut met, mut pending) = (Symbols::new(), BTreeSet::new(), vec![(formula, true)]);
        while let Some((formula, is_wanted)) = pending.pop() {
            formula.for_each_literal(&mut |literal| {
                let (predicate, value) = (literal.predicate, literal.is_positive == is_wanted);
                read.extend(
                    (self.predicates[predicate].role == Role::Fluent).then_some((Symbol::Predicate(predicate), value)),
                );
                if met.insert((predicate, value)) {
                    let rules = self.rules.iter().filter(|rule| rule.head.predicate == predicate);
                    pending.extend(rules.map(|rule| (&rule.body, value)));
                }
            });
            let terms = formula.comparisons().into_iter().flat_map(|comparison| comparison.function_terms());
            let varying = terms.filter(|term| self.functions[term.function].changes);
            read.extend(varying.flat_map(|term| both(Symbol::Function(term.function))));
        }
        read
    }

    /// Whether the formula only needs some atoms to keep their values: static facts aside, it leaves no choice among them.
    pub(super) fn is_simple(&self, formula: &Formula) -> bool {
        let varies = |part: &&Formula| !self.read_by(part).is_empty();
        match formula {
            _ if !varies(&formula) => true,
            Formula::Literal(literal) => self.predicates[literal.predicate].role == Role::Fluent,
            Formula::And(parts) => parts.iter().all(|part| self.is_simple(part)),
            Formula::Or(parts) => {
                parts.iter().filter(varies).count() == 1 && parts.iter().all(|part| self.is_simple(part))
            }
            Formula::Forall(_, body) => self.is_simple(body),
            Formula::Comparison(_) | Formula::Exists(..) => false,
        }
    }
}
