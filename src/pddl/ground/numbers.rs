//! The numbers of a ground task. A function is a numeric variable for the arguments that some instance updates, and a constant
//! for all others.

use super::task::{Atoms, GroundNumbers, Schema};
use crate::pddl::arithmetic::{Arithmetic, FunctionTerm, Metric as LiftedMetric, Operator, TOTAL_TIME};
use crate::pddl::lifted::{Lifted, Object, TypeId};
use crate::pddl::source::Sources;
use crate::run::{Error, ErrorKind, Monitor, Number, Result};
use crate::task::timing::TimeInMetric;
use crate::task::{Expression, Measure, Metric, Variable, sorted_set};

impl GroundNumbers {
    pub(super) fn new(task: &Lifted, schemas: &[Schema], atoms: &Atoms, sources: &Sources) -> Result<Self> {
        let (mut numbers, monitor) = (Self::default(), sources.monitor);
        for (number, Schema { action, variables, .. }) in schemas.iter().enumerate() {
            let (instances, mut binding) = (&atoms.tables[task.predicates.len() + number], action.variables.unbound());
            for update in action.updates().filter(|update| task.functions[update.target.function].is_tracked) {
                let quantified = Vec::from_iter(update.target.variables().filter(|own| !variables.contains(own)));
                let quantified = Vec::from_iter(quantified.into_iter().map(|own| (own, action.variables.types[own])));
                for row in 0..instances.len() {
                    variables.iter().zip(instances.row(row)).for_each(|(&variable, &value)| binding[variable] = value);
                    numbers.add_variables(task, &update.target, &quantified, &mut binding, monitor)?;
                }
            }
        }
        numbers.variables.sort_unstable();
        if let Some(metric) = &task.metric {
            numbers.find_weights_in(task, metric, sources)?;
            numbers.find_time_in(task, metric);
            let measure = match metric.sum_of_costs {
                Some(function) => {
                    Measure::Sum { start: task.values[&(function, Vec::new())].clone(), unit: Number::ONE }
                }
                None => Measure::Final(numbers.minimised(task, metric)),
            };
            numbers.metric = Metric { maximises: metric.maximises, measure };
        }
        Ok(numbers)
    }

    fn minimised(&self, task: &Lifted, metric: &LiftedMetric) -> Expression {
        let expression = self.expression(task, &metric.expression, &[]);
        if metric.maximises { expression.negated() } else { expression }
    }

    /// Of the preferences that are in no precondition.
    fn find_weights_in(&mut self, task: &Lifted, metric: &LiftedMetric, sources: &Sources) -> Result<()> {
        let (count, counters) =
            (self.variables.len(), sorted_set(task.trajectory.preferences.iter().map(|own| own.counter)));
        let total_time = task.function_named(TOTAL_TIME);
        self.variables.extend(counters.iter().copied().chain(total_time).map(|function| (function, Vec::new())));
        let expression = self.minimised(task, metric);
        let (nonlinear, at_zero) = (expression.nonlinear_variables(), expression.value(&|_| Number::ZERO));
        for counter in counters {
            let variable = self.variables.get_index_of(&(counter, Vec::new())).expect("it is added");
            if nonlinear.contains(&variable) {
                let (place, name) = (sources.locate(metric.place), &task.functions[counter].name);
                let fault = format!("{place}: the metric may only add a fixed multiple of ({name})");
                return Err(Error::new(ErrorKind::Unsupported, fault));
            }
            let weight = match expression.linear() {
                Some(linear) => linear.coefficient(variable).cloned().unwrap_or_default(),
                None => expression.value(&|read| Number::from(u8::from(read == variable))) - &at_zero,
            };
            self.weights.extend((!weight.is_zero()).then_some((counter, weight)));
        }
        self.variables.truncate(count);
        Ok(())
    }

    /// The makespan becomes a variable, unless the metric only adds a multiple of it.
    fn find_time_in(&mut self, task: &Lifted, metric: &LiftedMetric) {
        let total_time =
            task.function_named(TOTAL_TIME).filter(|&own| task.timed.is_some() && !task.functions[own].changes);
        let Some(function) = total_time else { return };
        let (makespan, _) = self.variables.insert_full((function, Vec::new()));
        let expression = self.minimised(task, metric);
        self.time_in_metric = if expression.nonlinear_variables().contains(&makespan) {
            TimeInMetric::Variable(makespan)
        } else {
            self.variables.pop();
            let at = |time: u8| expression.value(&|variable| Number::from(if variable == makespan { time } else { 0 }));
            TimeInMetric::Weight(at(1) - at(0))
        };
    }

    /// For all values of the `quantified` variables, which come with their types.
    fn add_variables(
        &mut self,
        task: &Lifted,
        target: &FunctionTerm,
        quantified: &[(usize, TypeId)],
        binding: &mut [Object],
        monitor: &Monitor,
    ) -> Result<()> {
        let Some((&(variable, kind), others)) = quantified.split_first() else {
            self.variables.insert(target.ground(binding));
            return monitor.spend(16);
        };
        task.types[kind].members.ones().try_for_each(|object| {
            binding[variable] = object as Object;
            self.add_variables(task, target, others, binding, monitor)
        })
    }

    /// One without a value counts as 0, and guards keep anything from reading it.
    pub fn initial_value(&self, task: &Lifted, variable: Variable) -> Number {
        task.values.get(&self.variables[variable]).cloned().unwrap_or_default()
    }

    pub fn expression(&self, task: &Lifted, arithmetic: &Arithmetic, binding: &[Object]) -> Expression {
        let (operator, operands) = match arithmetic {
            Arithmetic::Number(number) => return Expression::constant(number.clone()),
            Arithmetic::Function(term) => {
                let ground = term.ground(binding);
                let constant = || Expression::constant(task.values.get(&ground).cloned().unwrap_or_default());
                return self.variables.get_index_of(&ground).map_or_else(constant, Expression::variable);
            }
            Arithmetic::Operation(operator, operands) => (operator, operands),
        };
        let first = self.expression(task, &operands[0], binding);
        let others = operands[1..].iter().map(|operand| self.expression(task, operand, binding));
        match operator {
            Operator::Add => Expression::sum(others.chain([first])),
            Operator::Subtract if operands.len() == 1 => first.negated(),
            Operator::Subtract => Expression::sum(others.map(Expression::negated).chain([first])),
            Operator::Multiply => Expression::product(others.chain([first])),
            Operator::Divide => others.fold(first, Expression::quotient),
            Operator::RoundUp => first.rounded_up(),
        }
    }
}
