//! Where the values of numeric variables are in a state. They follow the local states of the factors, as words of 32 bits.
//!
//! A variable whose values all have one denominator is kept as a whole number of that fraction. Linear expressions over such
//! variables then need no fractions at all. Any other is kept as a numerator and a denominator.

use super::expression::{Expression, Linear, Variable};
use super::{FactorId, State};
use crate::run::{MetricValue, Number, whole};
use dashu_int::UBig;
use dashu_int::ops::Gcd;

/// It leaves a variable room for values up to 8 × 10¹².
const MAX_SCALE: u32 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Slot {
    /// How many words there are from its first to the end of a state. That stays the same where a task gets more factors.
    back: usize,
    /// The common denominator.
    scale: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Slots {
    slots: Vec<Slot>,
    pub word_count: usize,
}

/// A multiple of a linear expression, over the whole numbers in the slots. Its sum cannot overflow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct WholeSum {
    pub multiple: MetricValue,
    constant: i64,
    terms: Box<[(u32, i32)]>,
}

/// A value as the whole numbers of its slot.
#[derive(Clone, Copy)]
pub(super) struct Stored(i64, Option<i64>);

pub(crate) fn least_common_multiple(one: &UBig, other: &UBig) -> UBig {
    one / one.gcd(other) * other
}

#[inline]
fn read(state: &[State], back: usize) -> i64 {
    let first = state.len() - back;
    (u64::from(state[first].0) | u64::from(state[first + 1].0) << 32) as i64
}

impl WholeSum {
    #[inline]
    pub fn value(&self, state: &[State]) -> i128 {
        let term = |&(back, coefficient): &(u32, i32)| i128::from(read(state, back as usize)) * i128::from(coefficient);
        self.terms.iter().map(term).fold(self.constant.into(), i128::wrapping_add)
    }
}

impl Slots {
    /// Each of the `amounts` is added or assigned to its variable.
    pub fn new<'a>(initial: &[Number], amounts: impl Iterator<Item = (Variable, &'a Expression)> + Clone) -> Self {
        let within_limit = |scale: UBig| u32::try_from(scale).ok().filter(|&scale| scale <= MAX_SCALE);
        let slot = |value: &Number| Slot { back: 0, scale: within_limit(value.denominator().clone()) };
        let (mut all, mut has_grown) = (Self { slots: initial.iter().map(slot).collect(), word_count: 0 }, true);
        while std::mem::take(&mut has_grown) {
            for (variable, amount) in amounts.clone() {
                let Some(old) = all.slots[variable].scale else { continue };
                let new =
                    all.denominator_of(amount).and_then(|own| within_limit(least_common_multiple(&own, &old.into())));
                (all.slots[variable].scale, has_grown) = (new, has_grown || new != Some(old));
            }
        }
        for slot in all.slots.iter_mut().rev() {
            all.word_count += if slot.scale.is_some() { 2 } else { 4 };
            slot.back = all.word_count;
        }
        all
    }

    /// One that all its values have.
    fn denominator_of(&self, expression: &Expression) -> Option<UBig> {
        let mut operands = expression.operands().iter().map(|operand| self.denominator_of(operand));
        match expression {
            Expression::Linear(Linear { constant, terms }) => {
                terms.iter().try_fold(constant.denominator().clone(), |common, (variable, coefficient)| {
                    let per_unit = coefficient / Number::from(self.slots[*variable].scale?);
                    Some(least_common_multiple(&common, per_unit.denominator()))
                })
            }
            Expression::Sum(_) => {
                operands.try_fold(UBig::ONE, |common, own| Some(least_common_multiple(&common, &own?)))
            }
            Expression::Product(_) => operands.try_fold(UBig::ONE, |product, own| Some(product * own?)),
            Expression::Quotient(_) => None,
            Expression::RoundedUp(_) => Some(UBig::from(crate::run::TICKS as u64)),
        }
    }

    fn whole_sum(&self, expression: &Expression, multiple: Number) -> Option<WholeSum> {
        let Linear { constant, terms } = expression.linear()?;
        let term = |(variable, coefficient): &(Variable, Number)| {
            let Slot { back, scale } = self.slots[*variable];
            Some((back as u32, whole(&(coefficient * &multiple / Number::from(scale?)))?))
        };
        let (constant, terms) = (whole(&(constant * &multiple))?, terms.iter().map(term).collect::<Option<_>>()?);
        Some(WholeSum { multiple: MetricValue::new(&multiple), constant, terms })
    }

    /// One that has the sign of `expression`.
    pub fn with_the_sign_of(&self, expression: &Expression) -> Option<WholeSum> {
        self.whole_sum(expression, self.denominator_of(expression)?.into())
    }

    /// One that gives `expression` in the units of the `variable`'s slot.
    pub fn in_units_of(&self, variable: Variable, expression: &Expression) -> Option<WholeSum> {
        self.whole_sum(expression, self.slots[variable].scale?.into())
    }

    /// The positions of the variable's words in a state of this `length`.
    pub fn words_of(&self, variable: Variable, length: usize) -> std::ops::Range<usize> {
        length - self.slots[variable].back..length - self.slots.get(variable + 1).map_or(0, |next| next.back)
    }

    /// For a variable with a scale.
    pub fn units(&self, variable: Variable, state: &[State]) -> i64 {
        read(state, self.slots[variable].back)
    }

    fn fraction(&self, variable: Variable, state: &[State]) -> (i64, u64) {
        let Slot { back, scale } = self.slots[variable];
        (read(state, back), scale.map_or_else(|| read(state, back - 2) as u64, u64::from))
    }

    pub fn value(&self, variable: Variable, state: &[State]) -> Number {
        let (numerator, denominator) = self.fraction(variable, state);
        Number::from_parts(numerator.into(), denominator.into())
    }

    pub fn approximate(&self, variable: Variable, state: &[State]) -> f64 {
        let (numerator, denominator) = self.fraction(variable, state);
        numerator as f64 / denominator as f64
    }

    /// Nothing if the value does not fit.
    pub fn stored(&self, variable: Variable, value: &Number) -> Option<Stored> {
        Some(match self.slots[variable].scale {
            Some(scale) => Stored(whole(&(value * Number::from(scale)))?, None),
            None => Stored(value.numerator().try_into().ok()?, Some(value.denominator().try_into().ok()?)),
        })
    }

    /// The words that give the variable this value in a state of this `length`, each with its position.
    pub fn words(&self, variable: Variable, value: Stored, length: usize) -> impl Iterator<Item = (FactorId, State)> {
        let Stored(numerator, denominator) = value;
        let words = [numerator, denominator.unwrap_or(0)].map(|whole| [whole as u32, (whole >> 32) as u32].map(State));
        self.words_of(variable, length).map(FactorId::new).zip(words.into_iter().flatten())
    }
}

impl Stored {
    /// For a variable with a scale.
    pub fn of_units(units: i128) -> Option<Self> {
        Some(Self(units.try_into().ok()?, None))
    }
}
