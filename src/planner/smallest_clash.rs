//! A smallest set of goals that no reachable state has together.
//!
//! Goals are dropped from a clash while the proof holds. Then none is spare, but other goals may form a smaller clash. Every
//! clash has one of the goals that any plan leaves out. So the smallest hitting set of those is either a smallest clash, or
//! has a plan, which rules it out.
//!
//! - Ignatiev, Previti, Liffiton and Marques-Silva, "Smallest MUS Extraction with Minimal Hitting Set Dualization" (CP 2015).

use super::attempt::first_effort;
use super::context::Planner;
use super::goal_tests::{GoalTests, Shrunk, Tested};
use crate::analysis::{HittingSets, Lightest};
use crate::error::Result;
use crate::refutation::Minimality;
use crate::run::unless_at_a_limit;
use crate::solve::{Budget, Work};
use crate::task::GoalId;

/// Each round gives its tests this many times the effort of the one before.
const GROWTH: Work = 4;

struct ClashSearch<'a> {
    planner: Planner<'a>,
    tests: GoalTests<'a>,
    clash: Shrunk,
    /// The work at which it ends.
    end: Work,
}

impl Planner<'_> {
    /// From goals that are known to `clash`, for so much `work`. A limit only ends the search.
    pub(super) fn smallest_clash(&self, clash: &[GoalId], work: Work) -> Result<(Vec<String>, Minimality)> {
        let tests = GoalTests::new(*self, None);
        let goals = clash.iter().map(|goal| goal.index()).collect();
        let end = tests.work().saturating_add(work);
        let mut search = ClashSearch { planner: *self, tests, clash: Shrunk { goals, is_irreducible: false }, end };
        let minimality = match unless_at_a_limit(search.run())? {
            Some(true) => Minimality::Smallest,
            _ if search.clash.is_irreducible => Minimality::Irreducible,
            _ => Minimality::Unknown,
        };
        Ok((search.clash.goals.iter().map(|&goal| search.tests.goals[goal].name.clone()).collect(), minimality))
    }
}

impl ClashSearch<'_> {
    /// Returns whether the clash is a smallest one.
    fn run(&mut self) -> Result<bool> {
        let mut effort = first_effort(self.planner.task);
        while self.clash.goals.len() > 1 {
            if self.tests.work() >= self.end {
                return Ok(false);
            }
            if !self.clash.is_irreducible {
                self.tests.shrink(&mut self.clash, &[], effort, self.end)?;
            }
            if self.rule_out_smaller_ones(effort)? {
                break;
            }
            effort = effort.saturating_mul(GROWTH).min(self.end.saturating_sub(self.tests.work()));
        }
        Ok(true)
    }

    /// Returns whether that has worked. On the way it takes a smaller clash if it meets one.
    fn rule_out_smaller_ones(&mut self, effort: Work) -> Result<bool> {
        let (budget, mut tried_without) = (Budget::InAll(effort), Vec::new());
        while self.tests.work() < self.end {
            let Lightest { elements, is_proved, work } = self.smallest_without_a_plan(effort)?;
            self.planner.recorder.add_work(work);
            let Some(candidate) = elements else { return Ok(is_proved) };
            // Mostly there is one fault. Then a plan for all goals but one of the clash rules out nearly all candidates.
            let spare =
                self.clash.goals.iter().find(|goal| !candidate.contains(goal) && !tried_without.contains(*goal));
            if let Some(&spare) = spare {
                tried_without.push(spare);
                self.tests.test(&self.tests.all_but(&[spare]), budget)?;
                continue;
            }
            match self.tests.test(&candidate, budget)? {
                Tested::Clash(_) => self.clash = Shrunk { goals: candidate, is_irreducible: false },
                Tested::Reachable => {}
                Tested::Open => break,
            }
        }
        Ok(false)
    }

    /// Of the sets that are smaller than the clash, and that no known plan reaches.
    fn smallest_without_a_plan(&self, effort: Work) -> Result<Lightest> {
        let all = Vec::from_iter(0..self.tests.goals.len());
        let left_out = self.tests.plans.iter().map(|plan| plan.reached.zeroes().collect());
        let (sets, weights) = (&Vec::from_iter(left_out.chain([all.clone()])), &vec![1; all.len()]);
        HittingSets { sets, weights, avoided: &[] }.lightest(
            self.clash.goals.len() as u64,
            effort,
            self.planner.monitor,
        )
    }
}
