//! Soft goals compiled away (Keyder and Geffner, "Soft Goals Can Be Compiled Away", JAIR 2009).
//!
//! After the task's own labels, which keep their numbers, each soft goal has a turn. It is collected, if each of its factors is in
//! a goal state, or forgone. Only the hard goals, whose weight is 0, stay goals.

use crate::task::{Condition, Cost, Factor, FactorId, Group, Label, Metric, NamedGoal, State, Task, Transition};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The factor of the turns has a state for each turn and each loss that is left to spend.
const MOST_STATES: usize = 1 << 20;

pub(crate) struct Forgoing {
    pub task: Task,
    own_label_count: usize,
}

impl Forgoing {
    /// The task's own labels are free, and forgoing a goal costs its weight.
    pub fn at_a_cost(task: &Task, goals: &[NamedGoal], weights: &[u64]) -> Self {
        let Self { task, own_label_count } = Self::new(task, goals, weights, None).expect("each turn has one state");
        Self { task: task.with_metric(Metric::default()).with_timing(None), own_label_count }
    }

    /// The task's own costs, where a plan may lose no more than this. Nothing if the ways to do so are too many.
    pub fn up_to(task: &Task, goals: &[NamedGoal], weights: &[u64], loss: Cost) -> Option<Self> {
        Self::new(task, goals, weights, Some(loss.0))
    }

    fn new(task: &Task, goals: &[NamedGoal], weights: &[u64], most: Option<u64>) -> Option<Self> {
        let is_soft = |&(_, &weight): &(&NamedGoal, &u64)| (1..=most.unwrap_or(weight)).contains(&weight);
        let (soft, hard): (Vec<_>, Vec<_>) = goals.iter().zip(weights).partition(is_soft);
        let required = FxHashSet::from_iter(hard.iter().flat_map(|(goal, _)| &goal.factors));
        let mut factors = task.with_goals_of(|factor| required.contains(&factor)).factors().to_vec();
        let mut costs = if most.is_some() { task.costs().to_vec() } else { vec![0; task.label_count()] };
        let loops = [Transition::new(State(0), State(0))].into_iter().collect();
        let mut turns = vec![Group { labels: task.labels().collect(), relation: loops }];
        let (mut collecting, mut ahead) =
            (BTreeMap::<FactorId, Vec<Label>>::new(), soft.iter().map(|each| each.1).sum::<u64>());
        // By the loss that is left, which matters only as far as the weights ahead could use it.
        let (mut states, mut count) = (FxHashMap::from_iter([(most.unwrap_or(ahead), State(0))]), 1);
        for (goal, &weight) in soft {
            let mut next = FxHashMap::default();
            ahead -= weight;
            for (spent, cost) in [(0, 0), (weight, if most.is_some() { 0 } else { weight as u32 })] {
                let relation = states.iter().filter_map(|(left, &state)| {
                    let number = State::new(count + next.len());
                    Some(Transition::new(state, *next.entry(left.checked_sub(spent)?.min(ahead)).or_insert(number)))
                });
                turns.push(Group { labels: vec![Label::new(costs.len())], relation: relation.collect() });
                costs.push(cost);
            }
            goal.factors.iter().for_each(|&id| collecting.entry(id).or_default().push(Label::new(costs.len() - 2)));
            (count, states) = (count + next.len(), next);
            if most.is_some() && count > MOST_STATES {
                return None;
            }
        }
        for (id, labels) in collecting {
            let holds =
                Group { labels, relation: Condition::new(id, task.factor(id).goals.iter().copied()).as_loops() };
            let factor = &factors[id.index()];
            factors[id.index()] = factor.with_groups(factor.groups.iter().cloned().chain([holds]));
        }
        factors.push(Factor::new("turn".into(), count, State(0), states.into_values()).with_groups(turns));
        // The new labels never show, so any name will do.
        let namesakes = task.labels().chain(std::iter::repeat(Label(0))).take(costs.len());
        Some(Self {
            task: task.extended(&Vec::from_iter(namesakes), costs, factors),
            own_label_count: task.label_count(),
        })
    }

    pub fn own_labels(&self, plan: &[Label]) -> Vec<Label> {
        plan.iter().copied().filter(|label| label.index() < self.own_label_count).collect()
    }
}
