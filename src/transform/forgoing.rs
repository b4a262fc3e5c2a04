//! Soft goals compiled away (Keyder and Geffner, "Soft Goals Can Be Compiled Away", JAIR 2009).
//!
//! After the task's own labels, which keep their numbers, each soft goal has a turn. It is collected if it holds, or else forgone.

use crate::run::{Number, Result};
use crate::task::timing::TimedLabel;
use crate::task::{
    Condition, Cost, Cube, Expression, Factor, FactorId, Group, Keeps, Label, Measure, Metric, NamedGoal, Numbers, Reduction, State,
    Task, Transition,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The factor of the turns has a state for each turn and each loss that is left to spend.
const MOST_STATES: usize = 1 << 20;

pub(crate) struct Forgoing {
    task: Task,
    own_label_count: usize,
}

pub(super) struct Turn {
    pub collects: Cube,
    pub weight: u64,
}

impl Forgoing {
    /// Forgoing adds the turn's weight, in this `unit`, to the metric.
    pub(super) fn at_a_cost(task: &Task, turns: &[Turn], unit: &Number) -> Result<Self> {
        let (mut timing, mut metric) = (task.timing().cloned(), task.metric().clone());
        let measure = timing.as_mut().map_or(&mut metric.measure, |timing| &mut timing.untimed_part);
        // Elsewhere the costs only guide a search.
        let cost_of = |turn: &Turn| if task.metric().is_a_sum() { turn.weight as u32 } else { 1 };
        let Self { task: mut extended, own_label_count } = Self::new(task, turns, cost_of, None).expect("each turn has one state");
        let forgoing = (own_label_count + 1..).step_by(2).map(Label::new).zip(turns);
        let is_a_sum = matches!(measure, Measure::Sum { .. });
        if let Measure::Final(expression) = measure {
            let amounts = forgoing.map(|(label, turn)| (label, unit * Number::from(turn.weight))).collect();
            let (numbers, words) = Numbers::with_tally(task.numbers(), &task.initial_state(), amounts)?;
            *expression = Expression::sum([expression.clone(), Expression::variable(numbers.variable_count() - 1)]);
            extended = extended.with_numbers(numbers.into(), words);
        }
        if let Some(timing) = timing.as_mut().filter(|_| is_a_sum) {
            let prices = turns.iter().flat_map(|turn| [0, turn.weight as u32]);
            timing.labels.resize(own_label_count, TimedLabel::default());
            timing.labels.extend(prices.map(|price| TimedLabel { price, ..TimedLabel::default() }));
            timing.is_without_prices = false;
        }
        let metric = if timing.is_some() { Metric::default() } else { metric };
        Ok(Self { task: extended.with_metric(metric).with_timing(timing), own_label_count })
    }

    /// A plan may miss goals of no more than this weight. Nothing if the ways to do so are too many. A hard goal has the weight 0.
    pub fn up_to(task: &Task, goals: &[NamedGoal], weights: &[u64], Cost(loss): Cost) -> Option<Self> {
        let (soft, hard): (Vec<_>, Vec<_>) = goals.iter().zip(weights).partition(|(_, weight)| (1..=loss).contains(weight));
        let required = FxHashSet::from_iter(hard.iter().flat_map(|(goal, _)| &goal.factors));
        let holds = |&id: &FactorId| Condition::new(id, task.factor(id).goals.iter().copied());
        let turns = soft.into_iter().map(|(goal, &weight)| Turn { collects: goal.factors.iter().map(holds).collect(), weight });
        Self::new(&task.with_goals_of(|factor| required.contains(&factor)), &Vec::from_iter(turns), |_| 0, Some(loss))
    }

    fn new(task: &Task, turns: &[Turn], cost_of: impl Fn(&Turn) -> u32, most: Option<u64>) -> Option<Self> {
        let (mut factors, mut costs) = (task.factors().to_vec(), task.costs().to_vec());
        let loops = [Transition::new(State(0), State(0))].into_iter().collect();
        let mut groups = vec![Group { labels: task.labels().collect(), relation: loops }];
        let (mut collecting, mut ahead) = (BTreeMap::<FactorId, Vec<Group>>::new(), turns.iter().map(|turn| turn.weight).sum::<u64>());
        // By the loss that is left, which matters only as far as the weights ahead could use it.
        let (mut states, mut count) = (FxHashMap::from_iter([(most.unwrap_or(ahead), State(0))]), 1);
        for turn in turns {
            let mut next = FxHashMap::default();
            ahead -= turn.weight;
            for need in &turn.collects {
                let group = Group { labels: vec![Label::new(costs.len())], relation: need.as_loops() };
                collecting.entry(need.factor).or_default().push(group);
            }
            for (spent, cost) in [(0, 0), (turn.weight, cost_of(turn))] {
                let relation = states.iter().filter_map(|(left, &state)| {
                    let number = State::new(count + next.len());
                    Some(Transition::new(state, *next.entry(left.checked_sub(spent)?.min(ahead)).or_insert(number)))
                });
                groups.push(Group { labels: vec![Label::new(costs.len())], relation: relation.collect() });
                costs.push(cost);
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
