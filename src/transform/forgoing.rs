//! Soft goals compiled away (Keyder and Geffner, "Soft Goals Can Be Compiled Away", JAIR 2009).
//!
//! After the task's own labels, which keep their numbers, each soft goal has a turn. It is collected if it holds, or else forgone.

use crate::run::{Number, Result};
use crate::task::timing::TimedLabel;
use crate::task::{
    Condition, Cost, Cube, Expression, Factor, FactorId, Group, Keeps, Label, Measure, Metric, NamedGoal, Numbers,
    Reduction, State, Task, Transition,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The factor of the turns has a state for each turn and each loss that is left to spend.
const MOST_STATES: usize = 1 << 20;

/// The states of a debt.
pub(super) const PAID: State = State(0);
pub(super) const DUE: State = State(1);

pub(crate) struct Forgoing {
    task: Task,
    own_label_count: usize,
}

pub(super) struct Turn {
    pub collects: Cube,
    pub weight: u64,
}

impl Forgoing {
    /// Forgoing adds the turn's weight, in this `unit`, to the metric. So does a further label that pays one of the `debts`.
    pub(super) fn at_a_cost(task: &Task, turns: &[Turn], debts: &[(FactorId, u64)], unit: &Number) -> Result<Self> {
        let (mut timing, mut metric) = (task.timing().cloned(), task.metric().clone());
        let measure = timing.as_mut().map_or(&mut metric.measure, |timing| &mut timing.untimed_part);
        let Self { task: with_turns, own_label_count } = Self::new(task, turns, None).expect("each turn has one state");
        let mut factors = with_turns.factors().to_vec();
        for (&(id, _), label) in debts.iter().zip(with_turns.label_count()..) {
            let (factor, relation) = (&factors[id.index()], [Transition::new(DUE, PAID)].into_iter().collect());
            factors[id.index()] = factor.with_groups(
                factor.groups.iter().cloned().chain([Group { labels: vec![Label::new(label)], relation }]),
            );
        }
        let weights =
            Vec::from_iter(turns.iter().flat_map(|turn| [0, turn.weight]).chain(debts.iter().map(|debt| debt.1)));
        // Elsewhere the costs only guide a search.
        let costs = weights.iter().map(|&weight| if task.metric().is_a_sum() { weight } else { weight.min(1) } as u32);
        let mut extended = with_turns.extended(task.costs().iter().copied().chain(costs).collect(), factors);
        let is_a_sum = matches!(measure, Measure::Sum { .. });
        if let Measure::Final(expression) = measure {
            let paying = weights.iter().zip(own_label_count..).filter(|(weight, _)| **weight > 0);
            let amounts = paying.map(|(&weight, label)| (Label::new(label), unit * Number::from(weight))).collect();
            let (numbers, words) = Numbers::with_tally(task.numbers(), &task.initial_state(), amounts)?;
            *expression = Expression::sum([expression.clone(), Expression::variable(numbers.variable_count() - 1)]);
            extended = extended.with_numbers(numbers.into(), words);
        }
        if let Some(timing) = timing.as_mut().filter(|_| is_a_sum) {
            timing.labels.resize(own_label_count, TimedLabel::default());
            timing
                .labels
                .extend(weights.iter().map(|&weight| TimedLabel { price: weight as u32, ..TimedLabel::default() }));
            timing.is_without_prices = false;
        }
        let metric = if timing.is_some() { Metric::default() } else { metric };
        Ok(Self { task: extended.with_metric(metric).with_timing(timing), own_label_count })
    }

    /// A plan may miss goals of no more than this weight. Nothing if the ways to do so are too many. A hard goal has the weight 0.
    pub fn up_to(task: &Task, goals: &[NamedGoal], weights: &[u64], Cost(loss): Cost) -> Option<Self> {
        let (soft, hard): (Vec<_>, Vec<_>) =
            goals.iter().zip(weights).partition(|(_, weight)| (1..=loss).contains(weight));
        let required = FxHashSet::from_iter(hard.iter().flat_map(|(goal, _)| &goal.factors));
        let holds = |&id: &FactorId| Condition::new(id, task.factor(id).goals.iter().copied());
        let turns =
            soft.into_iter().map(|(goal, &weight)| Turn { collects: goal.factors.iter().map(holds).collect(), weight });
        Self::new(&task.with_goals_of(|factor| required.contains(&factor)), &Vec::from_iter(turns), Some(loss))
    }

    /// Its labels are free.
    fn new(task: &Task, turns: &[Turn], most: Option<u64>) -> Option<Self> {
        let (mut factors, mut costs) = (task.factors().to_vec(), task.costs().to_vec());
        let loops = [Transition::new(State(0), State(0))].into_iter().collect();
        let mut groups = vec![Group { labels: task.labels().collect(), relation: loops }];
        let (mut collecting, mut ahead) =
            (BTreeMap::<FactorId, Vec<Group>>::new(), turns.iter().map(|turn| turn.weight).sum::<u64>());
        // By the loss that is left, which matters only as far as the weights ahead could use it.
        let (mut states, mut count) = (FxHashMap::from_iter([(most.unwrap_or(ahead), State(0))]), 1);
        for turn in turns {
            let mut next = FxHashMap::default();
            ahead -= turn.weight;
            for need in &turn.collects {
                let group = Group { labels: vec![Label::new(costs.len())], relation: need.as_loops() };
                collecting.entry(need.factor).or_default().push(group);
            }
            for spent in [0, turn.weight] {
                let relation = states.iter().filter_map(|(left, &state)| {
                    let number = State::new(count + next.len());
                    Some(Transition::new(state, *next.entry(left.checked_sub(spent)?.min(ahead)).or_insert(number)))
                });
                groups.push(Group { labels: vec![Label::new(costs.len())], relation: relation.collect() });
                costs.push(0);
            }
            (count, states) = (count + next.len(), next);
            if most.is_some() && count > MOST_STATES {
                return None;
            }
        }
        for (id, added) in collecting {
            let factor = &factors[id.index()];
            factors[id.index()] = factor.with_groups(factor.groups.iter().cloned().chain(added));
        }
        factors.push(Factor::new("turn".into(), count, State(0), states.into_values()).with_groups(groups));
        Some(Self { task: task.extended(costs, factors), own_label_count: task.label_count() })
    }

    pub fn own_labels(&self, plan: &[Label]) -> Vec<Label> {
        plan.iter().copied().filter(|label| label.index() < self.own_label_count).collect()
    }
}

impl Reduction for Forgoing {
    fn task(&self) -> &Task {
        &self.task
    }

    fn reconstruct(&self, plan: &[Label], _: &dyn Fn(usize) -> Result<()>) -> Result<Vec<Label>> {
        Ok(self.own_labels(plan))
    }

    fn keeps(&self) -> Keeps {
        Keeps { cost: true, horizon: true }
    }
}
