//! Which sets of goals can be reached together. A goal is known by its position among the task's.

use super::attempt::Attempt;
use super::context::Planner;
use crate::error::Result;
use crate::solve::{Budget, Found, Work};
use crate::task::{NamedGoal, Plan, Task, UserProof};
use fixedbitset::FixedBitSet;
use std::sync::Arc;

pub(super) struct GoalTests<'a> {
    planner: Planner<'a>,
    pub goals: Arc<[NamedGoal]>,
    /// Plans must cost less.
    bound: Option<u64>,
    /// All plans so far.
    pub plans: Vec<PlanForGoals>,
}

pub(super) struct PlanForGoals {
    pub reached: FixedBitSet,
    pub plan: Plan,
    pub found: Found,
}

pub(super) enum Tested {
    Reachable,
    Clash(UserProof),
    Open,
}

/// Goals that clash.
pub(super) struct Shrunk {
    pub goals: Vec<usize>,
    /// Whether it is shown of each that the others do not.
    pub is_irreducible: bool,
}

impl<'a> GoalTests<'a> {
    pub fn new(planner: Planner<'a>, bound: Option<u64>) -> Self {
        Self { planner, goals: planner.task.goals(), bound, plans: Vec::new() }
    }

    /// All that the planner has done.
    pub fn work(&self) -> Work {
        self.planner.recorder.of_this_solve().work
    }

    pub fn all_but(&self, left_out: &[usize]) -> Vec<usize> {
        let left_out = FixedBitSet::from_iter(left_out.iter().copied());
        (0..self.goals.len()).filter(|&goal| !left_out.contains(goal)).collect()
    }

    pub fn task_with(&self, goals: impl IntoIterator<Item = usize>) -> Task {
        let factors = goals.into_iter().flat_map(|goal| &self.goals[goal].factors);
        let factors = FixedBitSet::from_iter(factors.map(|factor| factor.index()));
        self.planner.task.with_goals_of(|factor| factors.contains(factor.index()))
    }

    /// The goals that hold at the end of a plan, whose task has the same factors first.
    pub fn reached_by(&self, plan: &Plan) -> FixedBitSet {
        let (end, mut reached) = (plan.states(plan.labels().len()), FixedBitSet::with_capacity(self.goals.len()));
        for (position, goal) in self.goals.iter().enumerate() {
            reached.set(position, self.planner.task.holds_goals(&goal.factors, &end));
        }
        reached
    }

    /// For a plan of the task with some of its goals.
    pub fn note(&mut self, plan: Plan, found: Found) {
        self.plans.push(PlanForGoals { reached: self.reached_by(&plan), plan, found });
    }

    pub fn test(&mut self, goals: &[usize], budget: Budget) -> Result<Tested> {
        if self.plans.iter().any(|known| goals.iter().all(|&goal| known.reached[goal])) {
            return Ok(Tested::Reachable);
        }
        Ok(match self.planner.attempt(&self.task_with(goals.iter().copied()), self.bound, budget)? {
            Attempt::Plan(plan, found) => {
                self.note(plan, found);
                Tested::Reachable
            }
            Attempt::Refuted(proof) => Tested::Clash(proof),
            Attempt::Open => Tested::Open,
        })
    }

    /// Drops goals from a `clash` while the rest, with those that are `given`, is still proved to clash. It drops more at once
    /// while that works, and fewer when it does not. Each test has the `effort`, and none starts once the work is at `end`.
    pub fn shrink(&mut self, clash: &mut Shrunk, given: &[usize], effort: Work, end: Work) -> Result<()> {
        let (mut kept, mut count, mut is_undecided) = (0, clash.goals.len() / 2, false);
        while kept < clash.goals.len() && self.work() < end {
            count = count.clamp(1, clash.goals.len() - kept);
            let rest = [given, &clash.goals[..kept], &clash.goals[kept + count..]].concat();
            match self.test(&rest, Budget::InAll(effort))? {
                Tested::Clash(_) => {
                    clash.goals.drain(kept..kept + count);
                    count *= 2;
                }
                _ if count > 1 => count /= 2,
                Tested::Reachable => kept += 1,
                Tested::Open => (kept, is_undecided) = (kept + 1, true),
            }
        }
        clash.is_irreducible = kept == clash.goals.len() && !is_undecided;
        Ok(())
    }
}
