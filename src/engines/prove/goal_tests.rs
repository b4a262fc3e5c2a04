//! Which sets of goals can be reached together.

use crate::engines::{Attempt, Budget, Polish, Seat};
use crate::run::{Result, Work, work_on_this_thread};
use crate::task::Bound;
use fixedbitset::FixedBitSet;

pub(crate) struct GoalTests<'a> {
    seat: Seat<'a>,
    bound: Bound,
    /// By each plan so far.
    pub reached: Vec<FixedBitSet>,
}

/// Goals that no plan reaches together.
pub(crate) struct Conflict {
    pub goals: Vec<usize>,
    /// Whether it is shown of each that a plan reaches the others.
    pub is_irreducible: bool,
}

impl<'a> GoalTests<'a> {
    pub fn new(seat: Seat<'a>, bound: Bound) -> Self {
        Self { seat, bound, reached: Vec::new() }
    }

    pub fn are_reached(&self, goals: &[usize]) -> bool {
        self.reached.iter().any(|reached| goals.iter().all(|&goal| reached[goal]))
    }

    /// Open, if they [`Self::are_reached`] already. The incumbent is offered each plan that it would take.
    pub fn test(&mut self, goals: &[usize], budget: Budget) -> Result<Attempt> {
        let Seat { problem, objective, incumbent, planning, .. } = self.seat;
        if self.are_reached(goals) {
            return Ok(Attempt::Open);
        }
        let attempt =
            self.seat.attempt(objective.task_with(problem.task, goals.iter().copied()), self.bound, budget)?;
        if let Attempt::Plan(plan, origin) = &attempt {
            let reached = objective.reached_by(problem.task, plan);
            if objective.loss(&reached).is_some_and(|loss| incumbent.known().would_take(loss, plan.cost)) {
                planning.offer(plan.labels().to_vec(), origin.clone(), Polish::WithoutSolver)?;
            }
            self.reached.push(reached);
        }
        Ok(attempt)
    }

    /// Drops goals from a `conflict` while the rest, with those that are `given`, is still refuted. It drops more at once
    /// while that works, and fewer when it does not. Each test has the `effort`, and none starts once the work is at `end`.
    pub fn shrink(&mut self, conflict: &mut Conflict, given: &[usize], effort: Work, end: Work) -> Result<()> {
        let (goals, mut kept, mut is_undecided) = (&mut conflict.goals, 0, false);
        let mut count = goals.len() / 2;
        while kept < goals.len() && work_on_this_thread() < end {
            count = count.clamp(1, goals.len() - kept);
            let rest = [given, &goals[..kept], &goals[kept + count..]].concat();
            if matches!(self.test(&rest, Budget::InAll(effort))?, Attempt::Refuted(_)) {
                goals.drain(kept..kept + count);
                count *= 2;
            } else if count > 1 {
                count /= 2;
            } else {
                (kept, is_undecided) = (kept + 1, is_undecided || !self.are_reached(&rest));
            }
        }
        conflict.is_irreducible = kept == goals.len() && !is_undecided;
        Ok(())
    }
}
