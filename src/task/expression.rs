//! Arithmetic over the numeric variables of a task.

use super::sorted_set;
use crate::run::{MetricValue, Number, approximate, in_units, ticks_around};
use std::ops::{Add, Div, Mul};

/// Numbered from 0 in its task.
pub(crate) type Variable = usize;

/// In exact numbers; or in doubles, which only guide a search.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expression<N = Number> {
    Linear(Linear<N>),
    Sum(Vec<Self>),
    Product(Vec<Self>),
    /// It is 0 where the divisor is. A translation adds the conditions that keep anything from reading it there.
    Quotient(Box<[Self; 2]>),
    /// To whole ticks, as a plan file has a duration.
    RoundedUp(Box<Self>),
}

/// What an expression can be evaluated in.
pub(crate) trait Scalar:
    Clone + Default + PartialEq + Add<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn rounded_up(self) -> Self;
}

impl Scalar for Number {
    fn rounded_up(self) -> Self {
        in_units(ticks_around(&self).1)
    }
}

impl Scalar for f64 {
    fn rounded_up(self) -> Self {
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear<N = Number> {
    pub constant: N,
    /// Ascending, and without a coefficient of 0.
    pub terms: Vec<(Variable, N)>,
}

impl<N> Expression<N> {
    pub fn linear(&self) -> Option<&Linear<N>> {
        if let Self::Linear(linear) = self { Some(linear) } else { None }
    }

    pub fn as_constant(&self) -> Option<&N> {
        self.linear().filter(|linear| linear.terms.is_empty()).map(|linear| &linear.constant)
    }

    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Linear(_) => &[],
            Self::Sum(parts) | Self::Product(parts) => parts,
            Self::Quotient(sides) => &sides[..],
            Self::RoundedUp(exact) => std::slice::from_ref(exact),
        }
    }

    /// Ascending.
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Self::Linear(linear) => linear.terms.iter().map(|&(variable, _)| variable).collect(),
            _ => sorted_set(self.operands().iter().flat_map(Self::variables)),
        }
    }

    /// Those that do not just add a fixed multiple of themselves to its value. Ascending.
    pub fn nonlinear_variables(&self) -> Vec<Variable> {
        let varying = self.operands().iter().filter(|operand| operand.as_constant().is_none()).count();
        match self {
            Self::Quotient(_) | Self::RoundedUp(_) => self.variables(),
            Self::Product(_) if varying > 1 => self.variables(),
            _ => sorted_set(self.operands().iter().flat_map(Self::nonlinear_variables)),
        }
    }

    /// The new numbers must be in the order of the old ones.
    fn mapped<M>(&self, variable: &impl Fn(Variable) -> Variable, number: &impl Fn(&N) -> M) -> Expression<M> {
        let all = |parts: &[Self]| parts.iter().map(|part| part.mapped(variable, number)).collect();
        match self {
            Self::Linear(Linear { constant, terms }) => Expression::Linear(Linear {
                constant: number(constant),
                terms: terms.iter().map(|(own, coefficient)| (variable(*own), number(coefficient))).collect(),
            }),
            Self::Sum(parts) => Expression::Sum(all(parts)),
            Self::Product(parts) => Expression::Product(all(parts)),
            Self::RoundedUp(exact) => Expression::RoundedUp(exact.mapped(variable, number).into()),
            Self::Quotient(sides) => {
                Expression::Quotient(sides.each_ref().map(|side| side.mapped(variable, number)).into())
            }
        }
    }
}

impl<N: Scalar> Expression<N> {
    pub fn value(&self, value_of: &impl Fn(Variable) -> N) -> N {
        let mut operands = self.operands().iter().map(|operand| operand.value(value_of));
        match self {
            Self::Linear(Linear { constant, terms }) => terms
                .iter()
                .fold(constant.clone(), |sum, (variable, coefficient)| sum + coefficient.clone() * value_of(*variable)),
            Self::Sum(_) => operands.reduce(Add::add).unwrap_or_default(),
            Self::Product(_) => operands.reduce(Mul::mul).unwrap_or_default(),
            Self::RoundedUp(exact) => exact.value(value_of).rounded_up(),
            Self::Quotient(_) => match (operands.next(), operands.next()) {
                (Some(dividend), Some(divisor)) if divisor != N::default() => dividend / divisor,
                _ => N::default(),
            },
        }
    }
}

impl Linear {
    pub fn coefficient(&self, variable: Variable) -> Option<&Number> {
        self.terms.binary_search_by_key(&variable, |term| term.0).ok().map(|position| &self.terms[position].1)
    }
}

/// These keep all that is linear in one [`Linear`].
impl Expression {
    pub fn constant(constant: Number) -> Self {
        Self::Linear(Linear { constant, terms: Vec::new() })
    }

    pub fn variable(variable: Variable) -> Self {
        Self::Linear(Linear { constant: Number::ZERO, terms: vec![(variable, Number::ONE)] })
    }

    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut linear, mut others) = (Linear::<Number>::default(), Vec::new());
        for part in parts {
            match part {
                Self::Linear(Linear { constant, terms }) => {
                    linear.constant += constant;
                    linear.terms.extend(terms);
                }
                other => others.push(other),
            }
        }
        linear.terms.sort_by_key(|term| term.0);
        linear.terms.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            if is_same {
                first.1 += &later.1;
            }
            is_same
        });
        linear.terms.retain(|term| !term.1.is_zero());
        if others.is_empty() { Self::Linear(linear) } else { Self::Sum([others, vec![Self::Linear(linear)]].concat()) }
    }

    pub fn product(parts: impl IntoIterator<Item = Self>) -> Self {
        let (constants, mut others): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|part| part.as_constant().is_some());
        let factor = constants.iter().filter_map(Self::as_constant).fold(Number::ONE, |product, each| product * each);
        match others.len() {
            0 => Self::constant(factor),
            1 => others.remove(0).times(&factor),
            _ => Self::Product(others).times(&factor),
        }
    }

    pub fn quotient(dividend: Self, divisor: Self) -> Self {
        match divisor.as_constant() {
            Some(constant) if constant.is_zero() => divisor,
            Some(constant) => dividend.times(&(Number::ONE / constant)),
            None => Self::Quotient([dividend, divisor].into()),
        }
    }

    pub fn rounded_up(self) -> Self {
        self.as_constant().cloned().map_or_else(|| Self::RoundedUp(self.into()), |own| Self::constant(own.rounded_up()))
    }

    pub fn times(self, factor: &Number) -> Self {
        match self {
            _ if factor.is_one() => self,
            _ if factor.is_zero() => Self::constant(Number::ZERO),
            Self::Linear(_) => self.mapped(&|variable| variable, &|number| number * factor),
            _ => Self::Product(vec![Self::constant(factor.clone()), self]),
        }
    }

    pub fn negated(self) -> Self {
        self.times(&Number::NEG_ONE)
    }

    /// The new numbers must be in the order of the old ones.
    pub fn renumbered(&self, new: &impl Fn(Variable) -> Variable) -> Self {
        self.mapped(new, &Number::clone)
    }

    pub fn approximated(&self) -> Expression<f64> {
        self.mapped(&|variable| variable, &approximate)
    }

    /// As PDDL.
    pub fn text(&self, name_of: &impl Fn(Variable) -> String) -> String {
        let operands = self.operands().iter().map(|operand| operand.text(name_of));
        let (word, parts) = match self {
            Self::Linear(Linear { constant, terms }) => {
                let term = |(variable, coefficient): &(Variable, Number)| match coefficient.is_one() {
                    true => name_of(*variable),
                    false => format!("(* {} {})", MetricValue::new(coefficient), name_of(*variable)),
                };
                let rest = (terms.is_empty() || !constant.is_zero()).then(|| MetricValue::new(constant).to_string());
                ("+", Vec::from_iter(terms.iter().map(term).chain(rest)))
            }
            Self::Sum(_) | Self::RoundedUp(_) => ("+", operands.collect()),
            Self::Product(_) => ("*", operands.collect()),
            Self::Quotient(_) => ("/", operands.collect()),
        };
        if let [only] = &parts[..] { only.clone() } else { format!("({word} {})", parts.join(" ")) }
    }
}
