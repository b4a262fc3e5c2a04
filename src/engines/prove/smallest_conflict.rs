//! A smallest set of goals that no reachable state has together.
//!
//! Goals are dropped from a conflict while the proof holds. Then none is spare, but other goals may form a smaller one. Every
//! conflict has one of the goals that any plan leaves out. So the smallest hitting set of those is either a smallest conflict, or
//! has a plan, which rules it out.
//!
//! - Ignatiev, Previti, Liffiton and Marques-Silva, "Smallest MUS Extraction with Minimal Hitting Set Dualization" (CP 2015).

use super::goal_tests::{Conflict, GoalTests};
use crate::analysis::{HittingSets, Lightest};
use crate::engines::{Attempt, Budget, Seat, first_effort};
use crate::run::{Minimality, Result, Work, unless_at_a_limit, work_on_this_thread};
use crate::task::Bound;

/// Each round gives its tests this many times the effort of the one before.
const GROWTH: Work = 4;

struct ConflictSearch<'a> {
    seat: Seat<'a>,
    tests: GoalTests<'a>,
    conflict: Conflict,
    /// The work at which it ends.
    end: Work,
}

/// From `goals` that are known to conflict, for so much `work`. A limit only ends the search.
pub(crate) fn smallest_conflict(seat: Seat, goals: Vec<usize>, work: Work) -> Result<(Vec<String>, Minimality)> {
    let (tests, conflict) = (GoalTests::new(seat, Bound::Infinite), Conflict { goals, is_irreducible: false });
    let mut search = ConflictSearch { seat, tests, conflict, end: work_on_this_thread().saturating_add(work) };
    let minimality = match unless_at_a_limit(search.run())? {
        Some(true) => Minimality::Smallest,
        _ if search.conflict.is_irreducible => Minimality::Irreducible,
        _ => Minimality::Unknown,
    };
    Ok((seat.objective.names(search.conflict.goals), minimality))
}

impl ConflictSearch<'_> {
    /// Returns whether the conflict is a smallest one.
    fn run(&mut self) -> Result<bool> {
        let mut effort = first_effort(self.seat.problem.task);
        while self.conflict.goals.len() > 1 {
            if work_on_this_thread() >= self.end {
                return Ok(false);
            }
            if !self.conflict.is_irreducible {
                self.tests.shrink(&mut self.conflict, &[], effort, self.end)?;
            }
            if self.rule_out_smaller_ones(effort)? {
                break;
            }
            effort = effort.saturating_mul(GROWTH).min(self.end.saturating_sub(work_on_this_thread()));
        }
        Ok(true)
    }

    /// Returns whether that has worked. On the way it takes a smaller conflict if it meets one.
    fn rule_out_smaller_ones(&mut self, effort: Work) -> Result<bool> {
        let (budget, mut tried_without) = (Budget::InAll(effort), Vec::new());
        while work_on_this_thread() < self.end {
            let Lightest { elements, is_proved } = self.smallest_without_a_plan(effort)?;
            let Some(goals) = elements else { return Ok(is_proved) };
            // Mostly there is one fault. Then a plan for all goals but one of the conflict rules out nearly all other sets.
            let spare = self.conflict.goals.iter().find(|goal| !goals.contains(goal) && !tried_without.contains(*goal));
            if let Some(&spare) = spare {
                tried_without.push(spare);
                self.tests.test(&self.seat.objective.all_but(&[spare]), budget)?;
                continue;
            }
            match self.tests.test(&goals, budget)? {
                Attempt::Refuted(_) => self.conflict = Conflict { goals, is_irreducible: false },
                Attempt::Plan(..) => {}
                Attempt::Open => break,
            }
        }
        Ok(false)
    }

    /// Of the sets that are smaller than the conflict, and that no known plan reaches.
    fn smallest_without_a_plan(&self, effort: Work) -> Result<Lightest> {
        let all = self.seat.objective.all_but(&[]);
        let left_out = self.tests.reached.iter().map(|reached| reached.zeroes().collect());
        let (sets, weights) = (&Vec::from_iter(left_out.chain([all.clone()])), &vec![1; all.len()]);
        let size = Bound::new(Some(self.conflict.goals.len() as u64));
        HittingSets { sets, weights, avoided: &[] }.lightest(size, effort, self.seat.monitor)
    }
}
