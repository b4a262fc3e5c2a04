//! What a plan comes to in the user's terms. Inside ftsat a better plan always has a lower [`Cost`].

use super::expression::Expression;
use super::{Bound, Cost};
use crate::run::{MetricValue, Number, whole};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Metric {
    /// Then the user's value is the negation of the one below, which is always minimised.
    pub maximises: bool,
    pub measure: Measure,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// `start + unit × cost`, where the cost is the sum of the labels'.
    Sum { start: Number, unit: Number },
    /// Of the last state. The cost is the rank of its value among all doubles, and the labels' costs only guide a search.
    Final(Expression),
    /// The same, for what the task's timing makes of a schedule.
    Scheduled,
}

/// The plain sum of the labels' costs.
impl Default for Metric {
    fn default() -> Self {
        Self { maximises: false, measure: Measure::Sum { start: Number::ZERO, unit: Number::ONE } }
    }
}

const SIGN: u64 = 1 << 63;

/// It keeps the order.
pub(crate) fn rank_of(value: &Number) -> Cost {
    let bits = MetricValue::new(value).to_f64().to_bits();
    Cost(if bits & SIGN == 0 { bits | SIGN } else { !bits })
}

/// Nothing for a rank that no value has.
pub(super) fn value_of_rank(Cost(rank): Cost) -> Option<f64> {
    Some(f64::from_bits(if rank & SIGN == 0 { !rank } else { rank ^ SIGN })).filter(|value| value.is_finite())
}

impl Metric {
    /// Whether a plan costs what its labels do.
    pub fn is_a_sum(&self) -> bool {
        matches!(self.measure, Measure::Sum { .. })
    }

    pub fn of_last_state(&self) -> Option<&Expression> {
        if let Measure::Final(expression) = &self.measure { Some(expression) } else { None }
    }

    /// Nothing for a lower bound that says nothing.
    pub fn value(&self, cost: Cost) -> Option<MetricValue> {
        let minimised = match &self.measure {
            Measure::Sum { start, unit } => MetricValue::new(&(start + unit * Number::from(cost.0))).to_f64(),
            Measure::Final(_) | Measure::Scheduled => value_of_rank(cost)?,
        };
        Some(MetricValue::of_double(if self.maximises { -minimised } else { minimised }))
    }

    /// The least that has this value, or else a worse one.
    pub fn cost_of(&self, value: MetricValue) -> Cost {
        let is_better = |cost| self.value(Cost(cost)).is_none_or(|own| own != value && (own > value) == self.maximises);
        let (mut low, mut high) = (0, u64::MAX);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_better(middle) { (middle + 1, high) } else { (low, middle) };
        }
        Cost(low)
    }

    /// The costs of the plans whose values are better than `limit`.
    pub fn bound(&self, limit: &Number) -> Bound {
        let limit = if self.maximises { -limit.clone() } else { limit.clone() };
        Bound::new(match &self.measure {
            Measure::Sum { start, unit } => whole(&Number::from(((limit - start) / unit).ceil()).max(Number::ZERO)),
            Measure::Final(_) | Measure::Scheduled => Some(rank_of(&limit).0),
        })
    }

    /// They go between "no plan" and a value.
    pub fn words_for_better(&self) -> &'static str {
        if self.maximises { "has a value above" } else { "costs less than" }
    }

    /// The best value that may be possible and the best that is found, as a lower and an upper bound.
    pub fn as_bounds<T>(&self, possible: T, found: T) -> (T, T) {
        if self.maximises { (found, possible) } else { (possible, found) }
    }
}
