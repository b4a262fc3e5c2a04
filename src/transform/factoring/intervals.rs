//! A guess at the values that plans need.

use super::ranges::Interval;
use crate::run::Number;
use crate::task::{Linear, Plan, Task, Variable};

/// For each variable an interval that has its first value, the constants that it is compared with or is assigned, and all its values
/// in the `plan`. It goes beyond those by a `margin` of its largest steps.
pub(crate) fn intervals_around(task: &Task, plan: Option<&Plan>, margin: u32) -> Vec<Interval> {
    let (numbers, start) = (task.numbers().expect("the intervals are for its numbers"), task.initial_state());
    let first = (0..numbers.variable_count()).map(|variable| numbers.value(variable, &start));
    let mut ends = Vec::from_iter(first.map(|value| (value.clone(), value)));
    let mut include = |variable: Variable, value: Number| match &mut ends[variable] {
        (low, _) if value < *low => *low = value,
        (_, high) if value > *high => *high = value,
        _ => {}
    };
    for Linear { constant, terms } in numbers.comparisons.iter().filter_map(|own| own.expression.linear()) {
        // Each variable of a sum may have to give all of it.
        terms.iter().for_each(|(variable, coefficient)| include(*variable, -constant.clone() / coefficient));
    }
    for (plan, position) in plan.iter().flat_map(|plan| (0..plan.labels().len()).map(move |position| (plan, position)))
    {
        for (variable, _) in numbers.updates_by_variable(plan.labels()[position]) {
            include(variable, plan.value_of(numbers, variable, position + 1));
        }
    }
    let mut steps = vec![Number::ZERO; numbers.variable_count()];
    for update in &numbers.updates {
        match update.amount.as_constant().cloned() {
            Some(value) if !update.is_increase => include(update.variable, value),
            amount => {
                let size = amount.map_or(Number::ONE, |amount| amount.clone().max(-amount));
                steps[update.variable] = size.max(steps[update.variable].clone());
            }
        }
    }
    let widened = |((low, high), step): ((Number, Number), Number)| {
        let room = step * Number::from(margin);
        low - &room..=high + room
    };
    ends.into_iter().zip(steps).map(widened).collect()
}
