//! What makes a plan better: first that it loses less weight of goals, and then that it costs less.

use crate::format::goal_weights::GoalWeights;
use crate::run::{MetricValue, Number};
use crate::task::{Circuit, Constraint, Cost, GoalId, NamedGoal, Plan, Preferences, Stake, Task, Wishes};
use fixedbitset::FixedBitSet;
use std::sync::Arc;

/// A goal is known by its position among the task's.
pub(crate) struct Objective {
    pub goals: Arc<[NamedGoal]>,
    /// By goal. A hard one has 0, since it is never lost.
    pub weights: Vec<u64>,
    units_of_one: u32,
}

impl Objective {
    /// Without `soft` goals all are hard.
    pub fn new(task: &Task, soft: Option<&GoalWeights>) -> Self {
        let goals = task.goals();
        let weight = |goal: GoalId| {
            soft.filter(|_| !goals[goal.index()].is_a_constraint)
                .map_or(0, |soft| soft.named.get(&goal).copied().unwrap_or(soft.units_of_one))
                .into()
        };
        let units_of_one = soft.map_or(1, |soft| soft.units_of_one);
        Self { weights: GoalId::all(goals.len()).map(weight).collect(), goals, units_of_one }
    }

    pub fn with_weights(task: &Task, weights: Vec<u64>) -> Self {
        Self { goals: task.goals(), weights, units_of_one: 1 }
    }

    /// As the user has given the weights.
    pub fn value_of(&self, loss: Cost) -> MetricValue {
        MetricValue::new(&(Number::from(loss.0) / Number::from(self.units_of_one)))
    }

    pub fn hard_goals(&self) -> Vec<usize> {
        (0..self.goals.len()).filter(|&goal| self.weights[goal] == 0).collect()
    }

    pub fn all_but(&self, left_out: &[usize]) -> Vec<usize> {
        let left_out = FixedBitSet::from_iter(left_out.iter().copied());
        (0..self.goals.len()).filter(|&goal| !left_out.contains(goal)).collect()
    }

    /// Nothing if a hard goal is missed.
    pub fn loss(&self, reached: &FixedBitSet) -> Option<Cost> {
        reached.zeroes().map(|goal| Some(Cost(self.weights[goal])).filter(|weight| weight.0 > 0)).sum()
    }

    /// The goals that hold at the end of a plan, whose task has the same factors first.
    pub fn reached_by(&self, task: &Task, plan: &Plan) -> FixedBitSet {
        let (end, mut reached) = (plan.states(plan.labels().len()), FixedBitSet::with_capacity(self.goals.len()));
        self.goals.iter().enumerate().for_each(|(id, goal)| reached.set(id, task.holds_goals(&goal.factors, &end)));
        reached
    }

    pub fn task_with(&self, task: &Task, goals: impl IntoIterator<Item = usize>) -> Task {
        let factors = goals.into_iter().flat_map(|goal| &self.goals[goal].factors);
        let factors = FixedBitSet::from_iter(factors.map(|factor| factor.index()));
        task.with_goals_of(|factor| factors.contains(factor.index()))
    }

    /// The task for the hard goals, in which labels are free and each other goal is a preference. A plan costs what it loses.
    pub fn as_preferences(&self, task: &Task) -> Task {
        let (mut variant, mut circuit) = (self.task_with(task, self.hard_goals()), Circuit::new());
        variant.set_costs(|_| 0);
        let soft = self.goals.iter().zip(&self.weights).filter(|(_, weight)| **weight > 0).map(|(goal, &weight)| {
            let leaves = Vec::from_iter(
                goal.factors
                    .iter()
                    .map(|&id| circuit.leaf(id, task.factor(id).goals.iter().copied(), task.factor(id).size)),
            );
            (vec![Constraint::at_the_end(circuit.all(leaves))], Stake { weight, is_wanted: true })
        });
        let wishes = Wishes { preferences: soft.collect(), ..Wishes::default() };
        variant.with_preferences(Some(Preferences::new(circuit, wishes, Number::ONE)))
    }

    pub fn names(&self, goals: impl IntoIterator<Item = usize>) -> Vec<String> {
        goals.into_iter().map(|goal| self.goals[goal].name.clone()).collect()
    }
}
