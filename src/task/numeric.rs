//! A task's numbers and its metric, and the tasks that come of changing those.

use super::expression::Expression;
use super::metric::{Measure, Metric, rank_of, value_of_rank};
use super::numbers::{Comparison, HOLDS, Numbers};
use super::{Bound, Cost, Definition, Factor, FactorId, Guard, Label, Plan, State, Task};
use crate::run::{Error, ErrorKind, MetricValue, Number, Result};
use std::collections::BTreeMap;
use std::sync::Arc;

impl Task {
    pub(crate) fn numbers(&self) -> Option<&Numbers> {
        self.logic.numbers.as_deref()
    }

    pub(crate) fn has_numbers(&self) -> bool {
        self.logic.numbers.is_some()
    }

    /// For something that only a task without time and preferences has.
    pub(crate) fn require_a_sequence(&self, what: &str) -> Result<()> {
        let feature =
            self.timing().map(|_| "durative actions or timed literals").or(self.preferences().map(|_| "preferences"));
        feature.map_or(Ok(()), |own| {
            Err(Error::new(ErrorKind::Unsupported, format!("{what} is not for a task with {own}")))
        })
    }

    /// For something that only a task without those and without numbers has, such as "a formula".
    pub(crate) fn require_factors(&self, what: &str) -> Result<()> {
        self.require_a_sequence(what)?;
        let Some(numbers) = self.numbers() else { return Ok(()) };
        let example = &numbers.names[0];
        Err(Error::new(
            ErrorKind::Unsupported,
            format!("{what} is not for a task that keeps numeric variables, such as {example}"),
        ))
    }

    pub(crate) fn metric(&self) -> &Metric {
        self.timing().map_or(&self.metric, |timing| &timing.metric)
    }

    /// Whether a plan costs what its labels do.
    pub(crate) fn sums_costs(&self) -> bool {
        self.metric().is_a_sum() && self.preferences.is_none()
    }

    /// Of a state of the product: the factors, and then the words of the numbers.
    pub(crate) fn state_length(&self) -> usize {
        self.factor_count() + self.initial_words.len()
    }

    pub(crate) fn with_metric(self, metric: Metric) -> Self {
        Self { metric: metric.into(), ..self }
    }

    /// For a task that has a factor of two states for each comparison. The initial state ends in the `words`.
    pub(crate) fn with_numbers(mut self, numbers: Arc<Numbers>, words: Vec<State>) -> Self {
        let factor_count = self.factor_count();
        Arc::make_mut(&mut self.logic).set_numbers(numbers, factor_count);
        self.initial_words = words;
        self.derive_initial_state();
        self
    }

    /// The same labels and goals, where `factors` and their logic take the place of the numbers. A metric or a timing that reads them goes.
    pub(crate) fn without_numbers(
        &self,
        factors: Vec<Factor>,
        definitions: Vec<Definition>,
        guards: BTreeMap<Label, Vec<Guard>>,
    ) -> Self {
        let plain = Self::new(self.names.clone(), self.origins.clone(), self.costs.clone(), factors);
        Self {
            metric: if self.metric.of_last_state().is_some() { Arc::default() } else { self.metric.clone() },
            timing: self.timing.clone().filter(|timing| !timing.reads_numbers()),
            preferences: self.preferences.clone().filter(|_| !self.metric_reads_numbers()),
            unconstrained: self.unconstrained.clone(),
            files: self.files.clone(),
            open_arguments: self.open_arguments.clone(),
            named_goals: self.named_goals.clone(),
            lost_goal: self.lost_goal.clone(),
            ..plain.with_logic(definitions, guards)
        }
    }

    fn metric_reads_numbers(&self) -> bool {
        self.metric.of_last_state().is_some() || self.timing().is_some_and(|timing| timing.reads_numbers())
    }

    /// Of a path that ends in this state, without any preferences. Nothing unless the metric is of the last state.
    pub(super) fn value_of_ending_in(&self, state: &[State]) -> Option<Number> {
        let value_of = |variable| self.numbers().expect("the metric reads one").value(variable, state);
        Some(self.metric.of_last_state()?.value(&value_of))
    }

    /// The same as a cost.
    pub(crate) fn cost_of_ending_in(&self, state: &[State]) -> Option<Cost> {
        self.value_of_ending_in(state).map(|value| rank_of(&value))
    }

    /// Of labels that can be applied one after another.
    pub(crate) fn cost_of_path(&self, labels: &[Label]) -> Cost {
        let followed =
            (!self.sums_costs()).then(|| self.follow(labels.to_vec(), false, &|_| Ok(())).ok()?.ok()).flatten();
        followed.map_or_else(|| self.cost_of(labels), |path| path.cost)
    }

    /// What each label of a plan adds to the metric.
    pub(crate) fn values_of_steps<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = MetricValue> + 'a {
        plan.labels().iter().enumerate().map(|(position, &label)| {
            let added = match (&self.metric.measure, self.numbers()) {
                (Measure::Final(metric), Some(numbers)) => {
                    numbers.evaluate(metric, &plan.words(position + 1))
                        - numbers.evaluate(metric, &plan.words(position))
                }
                (Measure::Sum { unit, .. }, _) => unit * Number::from(self.label_cost(label)),
                _ => Number::ZERO,
            };
            MetricValue::new(&if self.metric.maximises { -added } else { added })
        })
    }

    /// Where the metric is of the last state, a task whose plans are those below the `bound`. It has one more goal for that.
    pub(crate) fn with_bound_as_goal(&self, bound: Bound) -> Option<Self> {
        let (metric, numbers) = (self.metric.of_last_state()?, self.numbers()?);
        let rank = bound.finite()?;
        let most = value_of_rank(Cost(rank.saturating_sub(1))).and_then(|value| Number::try_from(value).ok());
        // The rank before that of 0 stands for -0.
        let is_strict = value_of_rank(Cost(rank)) == Some(0.0);
        let expression = most.map_or(Expression::constant(Number::NEG_ONE), |most| {
            Expression::sum([Expression::constant(most), metric.clone().negated()])
        });
        let comparison = Comparison { factor: FactorId::new(self.factor_count()), expression, is_strict };
        let (numbers, words) = numbers.with_comparison(comparison, &self.initial_state());
        let factors = self.factors.iter().cloned().chain([Factor::new("bound".into(), 2, HOLDS, [HOLDS])]);
        let task = self.extended(self.costs.clone(), factors.collect());
        Some(task.with_numbers(numbers.into(), words).with_metric(Metric::default()))
    }
}
