//! Which predicates are counters, and what each action says about one.

use crate::pddl::lifted::{Action, Formula, Lifted, Literal, PredicateId, Role, Term, Variable};
use crate::task::sorted_set;

/// A predicate with one argument as its value. The others are the key.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    pub predicate: PredicateId,
    pub value_position: usize,
}

/// All that an action says about a counter.
pub(super) struct Usage {
    pub action: usize,
    pub key: Vec<Term>,
    pub before: Term,
    pub after: Term,
    /// The parameters that nothing else needs. Ascending.
    pub open: Vec<Variable>,
    /// The static preconditions that have one of them.
    pub conditions: Vec<Literal>,
    /// The other variables of those, and of the key. Their values decide the transitions.
    pub deciding: Vec<Variable>,
}

impl Counter {
    pub fn candidates(task: &Lifted) -> Vec<Self> {
        let fluent = task.predicates.iter().enumerate().filter(|(_, predicate)| predicate.role == Role::Fluent);
        let each_position = fluent.flat_map(|(predicate, declared)| {
            (0..declared.arity).map(move |value_position| Self { predicate, value_position })
        });
        each_position.collect()
    }

    pub fn key_and_value<T: Copy>(self, arguments: &[T]) -> (Vec<T>, T) {
        let mut key = arguments.to_vec();
        let value = key.remove(self.value_position);
        (key, value)
    }

    /// Nothing if it is no counter.
    pub fn usages(self, task: &Lifted) -> Option<Vec<Usage>> {
        let goal = &task.goal().formula;
        let is_in_a_rule = task.rules.iter().any(|rule| self.count_in(&rule.body) > 0);
        if is_in_a_rule || self.required_by(goal).len() < self.count_in(goal) {
            return None;
        }
        let users = task.actions.iter().enumerate().filter(|(_, action)| self.count_in_action(action) > 0);
        users.map(|(number, action)| self.usage(task, number, action)).collect()
    }

    pub fn required_by(self, formula: &Formula) -> Vec<&Literal> {
        let mut required = formula.conjuncts();
        required.retain(|literal| literal.predicate == self.predicate && literal.is_positive);
        required
    }

    fn count_in(self, formula: &Formula) -> usize {
        let mut count = 0;
        formula.for_each_literal(&mut |literal| count += usize::from(literal.predicate == self.predicate));
        count
    }

    fn count_in_action(self, action: &Action) -> usize {
        let mut count = 0;
        action.for_each_literal(&mut |literal| count += usize::from(literal.predicate == self.predicate));
        count
    }

    /// The action must require one atom, and either leave it alone or replace it by one of the same key.
    fn usage(self, task: &Lifted, number: usize, action: &Action) -> Option<Usage> {
        let [required] = self.required_by(&action.precondition)[..] else { return None };
        let plain = action.effects.iter().filter(|effect| effect.is_plain()).flat_map(|effect| &effect.literals);
        let own = plain.filter(|literal| literal.predicate == self.predicate);
        let (adds, deletes): (Vec<_>, Vec<_>) = own.partition(|literal| literal.is_positive);
        let left = match (&adds[..], &deletes[..]) {
            ([], []) => required,
            ([add], [delete]) if delete.terms == required.terms => *add,
            _ => return None,
        };
        let ((key, before), (key_after, after)) =
            (self.key_and_value(&required.terms), self.key_and_value(&left.terms));
        if key != key_after || self.count_in_action(action) != 1 + adds.len() + deletes.len() {
            return None;
        }
        let mut conditions = action.precondition.conjuncts();
        conditions.retain(|literal| task.is_static(literal.predicate));
        let is_needed = self.needed_parameters(action, &key, &conditions);
        let values = Vec::from_iter([before, after].into_iter().filter_map(Term::variable));
        if values.iter().any(|&value| is_needed[value]) {
            return None;
        }
        let open = with_witnesses(values, &conditions, &is_needed);
        conditions.retain(|literal| literal.variables().any(|variable| open.contains(&variable)));
        let in_key = key.iter().copied().filter_map(Term::variable);
        let mut deciding = sorted_set(conditions.iter().flat_map(|literal| literal.variables()).chain(in_key));
        deciding.retain(|variable| !open.contains(variable));
        let conditions = conditions.into_iter().cloned().collect();
        Some(Usage { action: number, key, before, after, open, conditions, deciding })
    }

    /// For each variable, whether the action has it anywhere but as the counter's value and in the static `conditions`.
    fn needed_parameters(self, action: &Action, key: &[Term], conditions: &[&Literal]) -> Vec<bool> {
        let mut is_needed = vec![false; action.variables.types.len()];
        let mut need = |terms: &[Term]| {
            terms.iter().copied().filter_map(Term::variable).for_each(|variable| is_needed[variable] = true)
        };
        action.for_each_literal(&mut |literal| {
            if literal.predicate != self.predicate && !conditions.iter().any(|&own| std::ptr::eq(own, literal)) {
                need(&literal.terms);
            }
        });
        let compared = action.conditions().flat_map(Formula::comparisons).flat_map(|own| own.function_terms());
        let updated = action.updates().flat_map(|update| update.amount.function_terms().chain([&update.target]));
        compared.chain(updated).for_each(|term| need(&term.terms));
        action.counter_moves.iter().for_each(|literal| need(&literal.terms));
        need(key);
        is_needed
    }
}

/// Adds the parameters that only link the `values`, as `?b` does in `(next ?a ?b) (next ?b ?c)`. One that a needed
/// parameter decides, such as the length of a road, stays with the action: all roads of one length then share a relation.
fn with_witnesses(values: Vec<Variable>, conditions: &[&Literal], is_needed: &[bool]) -> Vec<Variable> {
    let conditions_with =
        |variable: Variable| conditions.iter().filter(move |literal| literal.variables().any(|own| own == variable));
    let is_link = |literal: &&Literal| {
        literal.variables().any(|own| values.contains(&own)) || literal.variables().all(|own| !is_needed[own])
    };
    let (mut open, mut pending) = (Vec::new(), values.clone());
    while let Some(variable) = pending.pop() {
        if !open.contains(&variable) {
            open.push(variable);
            let neighbours = conditions_with(variable).flat_map(|literal| literal.variables());
            pending.extend(neighbours.filter(|&other| !is_needed[other] && conditions_with(other).all(is_link)));
        }
    }
    sorted_set(open)
}
