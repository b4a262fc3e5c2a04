//! A metric that is no plain sum of whole costs. Mostly each operator still adds a fixed amount to it, and in a small enough unit
//! those are whole costs. Otherwise it stays an expression of the last state, and the costs are estimates.

use super::ground::{Ground, GroundUpdate};
use super::lifted::Lifted;
use crate::run::{Error, ErrorKind, Monitor, Number, Result, approximate, whole};
use crate::task::timing::TimeInMetric;
use crate::task::{Expression, MAX_COST, Measure, Variable, least_common_multiple};
use dashu_int::ops::Abs;
use dashu_int::{IBig, UBig};
use std::collections::BTreeMap;

/// The mean of the estimates that are above 0.
const MEAN_ESTIMATE: f64 = 100.0;
/// Of a preference. Their sum then has 64 bits, however many instances there are.
const MAX_WEIGHT: u64 = 1 << 37;

/// The cost of each operator, or nothing where the lifted task has those.
pub(super) fn price(task: &Lifted, ground: &mut Ground, monitor: &Monitor) -> Result<Option<Vec<u32>>> {
    let numbers = &ground.numbers;
    let Some(metric) = numbers.metric.of_last_state() else { return Ok(None) };
    let initial = |variable: Variable| numbers.initial_value(task, variable);
    let start = metric.value(&initial);
    let mut of_updates =
        Vec::from_iter(numbers.updates.iter().map(|update| amount_added(metric, &start, update, &initial)));
    let mut tolls = BTreeMap::new();
    for ((update, number), added) in
        numbers.updates.iter().zip(0..).zip(&mut of_updates).filter(|_| metric.linear().is_some())
    {
        if !added.1 && added.0 > Number::ZERO && task.trajectory.counts_with(numbers.variables[update.variable].0) {
            tolls.insert(number, std::mem::replace(added, (Number::ZERO, true)).0);
        }
    }
    let (mut amounts, mut are_fixed) = (Vec::new(), matches!(numbers.time_in_metric, TimeInMetric::Weight(_)));
    for operator in &ground.operators {
        monitor.spend(8 * operator.updates.len())?;
        let own = operator.updates.iter().map(|&number| &of_updates[number as usize]);
        are_fixed &= own.clone().all(|(_, is_fixed)| *is_fixed);
        amounts.push(own.fold(Number::ZERO, |sum, (amount, _)| sum + amount));
    }
    let weights = Vec::from_iter(numbers.weights.values().map(|weight| weight.clone().abs()));
    let all = Vec::from_iter(amounts.iter().chain(&weights).chain(tolls.values()).cloned());
    let Some((mut costs, unit)) = are_fixed.then(|| in_whole_units::<u32>(&all, MAX_COST)).flatten() else {
        let too_fine = || {
            Error::new(
                ErrorKind::Unsupported,
                format!("as whole numbers, the weights of the preferences would go beyond {MAX_WEIGHT}"),
            )
        };
        (_, ground.numbers.unit_of_weights) = in_whole_units(&weights, MAX_WEIGHT).ok_or_else(too_fine)?;
        return Ok(Some(estimates(&amounts)));
    };
    costs.truncate(amounts.len());
    ground.numbers.tolls = tolls;
    (ground.numbers.unit_of_weights, ground.numbers.metric.measure) = (unit.clone(), Measure::Sum { start, unit });
    Ok(Some(costs))
}

/// To the metric in the initial state, where that is at `start`. With whether it is the same in every state.
fn amount_added(
    metric: &Expression,
    start: &Number,
    GroundUpdate { variable, is_increase, amount, condition }: &GroundUpdate,
    initial: &impl Fn(Variable) -> Number,
) -> (Number, bool) {
    let change = if *is_increase { amount.value(initial) } else { amount.value(initial) - initial(*variable) };
    match metric.linear().map(|linear| linear.coefficient(*variable)) {
        Some(None) => (Number::ZERO, true),
        Some(Some(weight)) => (weight * change, *is_increase && condition.is_empty() && amount.as_constant().is_some()),
        None => {
            let after = |read: Variable| if read == *variable { initial(read) + &change } else { initial(read) };
            (metric.value(&after) - start, false)
        }
    }
}

/// With the unit. Nothing if an amount is negative, or they are too fine.
fn in_whole_units<T: TryFrom<IBig> + Ord>(amounts: &[Number], most: T) -> Option<(Vec<T>, Number)> {
    let scale = amounts.iter().try_fold(UBig::ONE, |scale, amount| {
        Some(least_common_multiple(&scale, amount.denominator())).filter(|scale| *scale <= UBig::from(u64::MAX))
    });
    let scale = Number::from(scale?);
    let costs = amounts.iter().map(|amount| whole(&(amount * &scale)).filter(|cost| *cost <= most));
    Some((costs.collect::<Option<_>>()?, Number::ONE / scale))
}

fn estimates(amounts: &[Number]) -> Vec<u32> {
    let amounts = Vec::from_iter(amounts.iter().map(|amount| approximate(amount).max(0.0)));
    let mean = amounts.iter().sum::<f64>() / amounts.iter().filter(|&&amount| amount > 0.0).count() as f64;
    amounts.iter().map(|amount| ((MEAN_ESTIMATE * amount / mean).ceil() as u32).min(MAX_COST)).collect()
}
