//! Which sets of goals can be reached together. A goal is known by its position among the factors that have one.

use super::attempt::Attempt;
use super::context::Planner;
use crate::error::Result;
use crate::solve::{Budget, Found, Work};
use crate::task::{FactorId, Plan, Proof, Task};
use fixedbitset::FixedBitSet;

pub(super) struct GoalTests<'a> {
    planner: Planner<'a>,
    pub goals: Vec<FactorId>,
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
    Clash(Proof),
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
        Self { planner, goals: planner.task.factors_with_goal(), bound, plans: Vec::new() }
    }

    /// All that the planner has done.
    pub fn work(&self) -> Work {
        self.planner.recorder.of_this_solve().work
    }

    pub fn position_of(&self, goal: FactorId) -> Option<usize> {
        self.goals.binary_search(&goal).ok()
    }

    pub fn all_but(&self, left_out: &[usize]) -> Vec<usize> {
        (0..self.goals.len()).filter(|goal| !left_out.contains(goal)).collect()
    }

    pub fn task_with(&self, goals: impl IntoIterator<Item = usize>) -> Task {
        let factors = FixedBitSet::from_iter(goals.into_iter().map(|goal| self.goals[goal].index()));
        self.planner.task.with_goals_of(|factor| factors.contains(factor.index()))
    }

    /// For a plan of the task with some of its goals.
    pub fn note(&mut self, plan: Plan, found: Found) {
        let (task, end) = (self.planner.task, plan.labels().len());
        let mut reached = FixedBitSet::with_capacity(self.goals.len());
        for (position, &goal) in self.goals.iter().enumerate() {
            reached.set(position, task.factor(goal).is_goal(plan.state(goal, end)));
        }
        self.plans.push(PlanForGoals { reached, plan, found });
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
