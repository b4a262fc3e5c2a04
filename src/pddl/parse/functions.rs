//! Once both files are read: what the metric starts from, whether it is a plain sum of costs, and which functions matter.

use crate::pddl::arithmetic::{Arithmetic, FunctionId, FunctionTerm, Operator, TOTAL_COST, TOTAL_TIME, Update};
use crate::pddl::lifted::{Effect, Lifted};
use crate::pddl::source::Sources;
use crate::run::{Number, Result};

fn is_a_cost(number: &Number) -> bool {
    number.is_int() && *number >= Number::ZERO
}

/// The function that `expression` is, if it is no more than one without arguments.
fn plain_function(expression: &Arithmetic) -> Option<FunctionId> {
    if let Arithmetic::Function(FunctionTerm { function, terms }) = expression {
        terms.is_empty().then_some(*function)
    } else {
        None
    }
}

pub(super) fn settle_functions(task: &mut Lifted, initial_cost_place: Option<&str>, sources: &Sources) -> Result<()> {
    let (total_cost, has_no_time) = (task.function_named(TOTAL_COST), task.timed.is_none());
    let total_time = task.function_named(TOTAL_TIME).filter(|_| has_no_time);
    let measured = task.metric.as_ref().and_then(|metric| plain_function(&metric.expression));
    for function in total_cost.into_iter().chain(measured) {
        task.values.entry((function, Vec::new())).or_default();
    }
    total_time.into_iter().for_each(|function| count_steps(task, function));
    let summed = measured.filter(|&function| has_no_time && is_a_sum_of_costs(task, function));
    if let Some(metric) = &mut task.metric {
        metric.sum_of_costs = summed;
    }
    track_functions(task);
    if let Some(function) = total_cost.filter(|&own| !task.functions[own].is_tracked) {
        let initial = task.values.insert((function, Vec::new()), Number::ZERO);
        if let Some(place) = initial_cost_place.filter(|_| initial != Some(Number::ZERO)) {
            sources.warn(place, "a plan costs what its actions do, so this initial cost is not counted");
        }
        if task.metric.is_none() && task.functions[function].changes {
            let fault = "the actions have costs, but without '(:metric minimize (total-cost))' each costs 1";
            sources.warn(task.goal().place, fault);
        }
    }
    let Some(metric) = &task.metric else { return Ok(()) };
    let missing = metric.expression.value(&[], &|ground| task.values.get(ground)).err();
    missing.map_or(Ok(()), |ground| {
        let function = task.function_text(&ground);
        Err(sources.error(metric.place, format_args!("the metric reads {function}, which has no value in ':init'")))
    })
}

fn count_steps(task: &mut Lifted, function: FunctionId) {
    let target = FunctionTerm { function, terms: Vec::new() };
    let is_measured = task.metric.iter().flat_map(|own| own.expression.function_terms()).any(|term| *term == target);
    if is_measured && !std::mem::replace(&mut task.functions[function].changes, true) {
        task.values.insert((function, Vec::new()), Number::ZERO);
        let updates = vec![Update { target, is_increase: true, amount: Arithmetic::Number(Number::ONE) }];
        let step = Effect { updates, ..Effect::unconditional() };
        task.actions.iter_mut().for_each(|action| action.effects.push(step.clone()));
    }
}

fn is_a_sum_of_costs(task: &Lifted, function: FunctionId) -> bool {
    let mut has_only_costs = Vec::from_iter(task.functions.iter().map(|own| !own.changes));
    task.values.iter().for_each(|((own, _), value)| has_only_costs[*own] &= is_a_cost(value));
    let keeps_costs_whole = |part: &Arithmetic| match part {
        Arithmetic::Number(number) => is_a_cost(number),
        Arithmetic::Function(term) => has_only_costs[term.function],
        Arithmetic::Operation(operator, _) => matches!(operator, Operator::Add | Operator::Multiply),
    };
    let adds_costs = |effect: &Effect| {
        let mut own = effect.updates.iter().filter(|update| update.target.function == function);
        own.all(|update| {
            effect.is_plain() && update.is_increase && update.amount.parts().into_iter().all(keeps_costs_whole)
        })
    };
    task.metric.iter().all(|metric| !metric.maximises)
        && !task.trajectory.counts_with(function)
        && task.actions.iter().flat_map(|action| &action.effects).all(adds_costs)
}

/// An assignment counts too, since it may clash with another update.
fn track_functions(task: &mut Lifted) {
    let Lifted { actions, rules, goal, metric, functions, trajectory, .. } = task;
    let updates = actions.iter().flat_map(|action| action.updates());
    let conditions = actions.iter().flat_map(|action| action.conditions());
    let conditions = conditions.chain(rules.iter().map(|rule| &rule.body)).chain(goal.iter().map(|goal| &goal.formula));
    let conditions = conditions.chain(trajectory.constraints().flat_map(|own| &own.conditions));
    let compared = conditions.flat_map(|formula| formula.comparisons()).flat_map(|own| own.function_terms());
    let measured =
        metric.iter().filter(|own| own.sum_of_costs.is_none()).flat_map(|own| own.expression.function_terms());
    let assigned = updates.clone().filter(|update| !update.is_increase).map(|update| &update.target);
    let divisors = updates.clone().flat_map(|update| update.amount.divisors()).flat_map(Arithmetic::function_terms);
    let mut pending = Vec::from_iter(compared.chain(measured).chain(assigned).chain(divisors));
    while let Some(&FunctionTerm { function, .. }) = pending.pop() {
        if !std::mem::replace(&mut functions[function].is_tracked, true) {
            let own = updates.clone().filter(|update| update.target.function == function);
            pending.extend(own.flat_map(|update| update.amount.function_terms()));
        }
    }
}
