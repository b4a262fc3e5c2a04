//! Variables that only keep count for the metric. Of two states that differ in nothing else, the better one is enough.

use crate::run::Number;
use crate::task::{Expression, Numbers, Task, Update};

pub(in crate::engines::prove::lower_bound) struct Tallies {
    /// By variable.
    pub is_tally: Vec<bool>,
    /// Whether no label can make a path better.
    pub only_worsen: bool,
}

impl Tallies {
    /// Without a `metric` of the last state, all that no comparison depends on is a tally.
    pub fn new(task: &Task, numbers: &Numbers, metric: Option<&Expression>) -> Self {
        let mut is_tally = Vec::from_iter(numbers.are_compared().into_iter().map(|is_compared| !is_compared));
        let Some(metric) = metric else { return Self { is_tally, only_worsen: true } };
        metric.nonlinear_variables().into_iter().for_each(|variable| is_tally[variable] = false);
        for Update { variable, is_increase, amount, .. } in &numbers.updates {
            is_tally[*variable] &= is_increase;
            amount.variables().into_iter().for_each(|read| is_tally[read] = false);
        }
        let Some(linear) = metric.linear() else { return Self { is_tally, only_worsen: false } };
        let only_worsens = |update: &Update| {
            let added = |weight: &Number| update.amount.as_constant().map(|amount| weight * amount);
            let weight = linear.coefficient(update.variable);
            weight.is_none_or(|weight| update.is_increase && added(weight).is_some_and(|added| added >= Number::ZERO))
        };
        Self { is_tally, only_worsen: task.labels().flat_map(|label| numbers.updates_of(label)).all(only_worsens) }
    }
}
