//! Ground comparisons and updates.

use super::{Condition, Context, Grounder, consistent};
use crate::pddl::arithmetic::{Comparator, Comparison};
use crate::pddl::ground::task::{EffectCondition, GroundUpdate, Lit, Schema};
use crate::pddl::lifted::{Effect, Object};
use crate::run::{Number, Result};
use crate::task::Expression;
use std::collections::BTreeMap;

impl Grounder<'_> {
    pub(super) fn comparison(&mut self, comparison: &Comparison, context: Context, binding: &[Object]) -> Condition {
        let [left, right] = comparison.sides.each_ref().map(|side| self.numbers.expression(self.task, side, binding));
        let excess = Expression::sum([left, right.negated()]);
        if let Some(excess) = excess.as_constant() {
            if comparison.guards_a_division && excess.is_zero() {
                let fault =
                    format!("'{}' divides by zero for some objects, and does not apply to those", context.place);
                self.sources.warn(context.place, fault);
            }
            return comparison.comparator.holds(excess, &Number::ZERO).then(Vec::new);
        }
        match comparison.comparator {
            Comparator::Less => Some(vec![self.above_zero(excess.negated(), true)]),
            Comparator::AtMost => Some(vec![self.above_zero(excess.negated(), false)]),
            Comparator::AtLeast => Some(vec![self.above_zero(excess, false)]),
            Comparator::Greater => Some(vec![self.above_zero(excess, true)]),
            Comparator::Equal => {
                consistent([excess.clone(), excess.negated()].map(|own| self.above_zero(own, false)).into())
            }
            Comparator::Unequal => {
                let ways = [excess.clone(), excess.negated()].map(|own| vec![self.above_zero(own, true)]);
                self.any_of(ways.into())
            }
        }
    }

    fn above_zero(&mut self, expression: Expression, is_strict: bool) -> Lit {
        let next = self.atom_count();
        Lit::new(*self.numbers.comparisons.entry((expression, is_strict)).or_insert(next), true)
    }

    /// Their numbers, with those of one variable in a row. The `precondition` is made to say that no assignment fires together with
    /// another update of its variable.
    pub(super) fn updates(
        &mut self,
        schema: &Schema,
        precondition: &mut Condition,
        context: Context,
        binding: &mut [Object],
    ) -> Result<Box<[u32]>> {
        let mut all = Vec::new();
        for (effect, alternatives) in schema.action.effects.iter().zip(schema.conditions.iter()) {
            let functions = &self.task.functions;
            let tracked = effect.updates.iter().filter(|update| functions[update.target.function].is_tracked);
            if tracked.clone().next().is_none() {
                continue;
            }
            for (values, condition) in self.firings(effect, alternatives, context, binding)? {
                let mut binding = binding.to_vec();
                effect.variables.iter().zip(values).for_each(|(&variable, value)| binding[variable] = value);
                all.extend(tracked.clone().map(|update| GroundUpdate {
                    variable: self.numbers.variables.get_index_of(&update.target.ground(&binding)).expect("it changes"),
                    is_increase: update.is_increase,
                    amount: self.numbers.expression(self.task, &update.amount, &binding),
                    condition: condition[..].into(),
                }));
            }
        }
        all.sort_by(|one, other| (one.variable, &one.condition).cmp(&(other.variable, &other.condition)));
        for run in all.chunk_by(|one, next| one.variable == next.variable) {
            for (position, assignment) in run.iter().enumerate().filter(|(_, update)| !update.is_increase) {
                self.sources.monitor.spend(16 * run.len())?;
                for other in run[..position].iter().chain(&run[position + 1..]) {
                    let either = assignment.condition.iter().chain(&other.condition);
                    let one_fails = self.any_of(either.map(|lit| vec![lit.negated()]).collect());
                    *precondition =
                        precondition.take().zip(one_fails).and_then(|(old, new)| consistent([old, new].concat()));
                }
            }
        }
        Ok(joined(all).into_iter().map(|update| self.numbers.updates.insert_full(update).0 as u32).collect())
    }

    /// The values of its variables with which the effect can fire, each with one condition: it must not fire once for each alternative.
    fn firings(
        &mut self,
        effect: &Effect,
        alternatives: &[EffectCondition],
        context: Context,
        binding: &mut [Object],
    ) -> Result<Vec<(Vec<Object>, Vec<Lit>)>> {
        let mut ways: BTreeMap<Vec<Object>, Vec<Vec<Lit>>> = BTreeMap::new();
        for EffectCondition { own, .. } in alternatives {
            self.for_each_match(own, context, binding, &mut |grounder, binding| {
                let values = effect.variables.iter().map(|&variable| binding[variable]).collect();
                ways.entry(values).or_default().extend(grounder.conjunction(own, context, binding)?);
                Ok(())
            })?;
        }
        Ok(ways.into_iter().filter_map(|(values, ways)| Some((values, self.any_of(ways)?))).collect())
    }
}

/// Increases in a row that have one variable and condition become one, and those by 0 go.
fn joined(mut updates: Vec<GroundUpdate>) -> Vec<GroundUpdate> {
    updates.dedup_by(|later, first| {
        let can_join = first.is_increase
            && later.is_increase
            && (first.variable, &first.condition) == (later.variable, &later.condition);
        if can_join {
            first.amount = Expression::sum([first.amount.clone(), later.amount.clone()]);
        }
        can_join
    });
    updates.retain(|update| !update.is_increase || update.amount.as_constant() != Some(&Number::ZERO));
    updates
}
