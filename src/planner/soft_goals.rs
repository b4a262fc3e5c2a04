//! The option `soft_goals`: a plan that loses as little weight of goals as can be.
//!
//! Four methods take turns, each with an effort that grows while it gains nothing:
//!
//! - *Breaking clashes* gives up the lightest goals that break all known clashes, and plans for the rest. That gives a best plan,
//!   or a further clash. It suits a task with a few faults.
//! - *Adding goals* goes on from a plan to one more goal at a time. It proves nothing, but soon gives good plans.
//! - *Exchanging goals* plans anew for the goals of the best plan, with one more in place of lighter ones. It suits a scarce
//!   resource, which goals can share.
//! - *Lowering the loss* turns weights into costs, and asks for less than the best plan loses. It proves a plan best where too
//!   many sets of goals clash to list them.
//!
//! - Davies and Bacchus, "Solving MAXSAT by Solving a Sequence of Simpler SAT Instances" (CP 2011): breaking clashes.

use super::attempt::{Attempt, first_effort};
use super::context::Planner;
use super::finish::LazyWindowSolver;
use super::goal_tests::{GoalTests, PlanForGoals, Shrunk, Tested};
use super::reduced::Reduced;
use super::verdict::Conclusion;
use crate::analysis::{HittingSets, Lightest, goals_out_of_reach};
use crate::error::{Error, ErrorKind, Result};
use crate::format::goal_weights::Weight;
use crate::improve::goal_needs;
use crate::solve::{Budget, Found, Work, bridge};
use crate::task::{GoalId, Label, PartialPlan, Plan, Proof, Random, Scope, Task, UserProof};
use crate::transform::with_forgoing;
use fixedbitset::FixedBitSet;
use std::cmp::Reverse;

/// In one turn, breaking clashes and adding goals may take this many times the effort of one search, and so many exchanges are tried.
const SEARCHES_PER_TURN: Work = 4;
const EXCHANGES_PER_TURN: Work = 12;
const SPREAD: usize = 200;
/// The most goals that one exchange gives up.
const MOST_GIVEN_UP: usize = 3;
/// A turn that gains is charged this fraction of its work. So is breaking clashes while all goals may still have a plan.
const DISCOUNT: Work = 4;

struct Method<'a> {
    take_turn: fn(&mut SoftGoals<'a>, Work) -> Result<()>,
    effort: Work,
    charged: Work,
}

struct SoftGoals<'a> {
    planner: Planner<'a>,
    tests: GoalTests<'a>,
    /// By goal. A hard one has 0, since it is never lost.
    weights: Vec<u64>,
    hard: Vec<usize>,
    /// Soft goals that clash with each other and the hard ones.
    clashes: Vec<Vec<usize>>,
    /// That not all goals can be reached.
    refutation: Option<UserProof>,
    /// No plan loses less. Nothing can be reached if it is the most that there is.
    least_loss: u64,
    /// What the plan loses that the monitor has heard of last.
    announced_loss: u64,
    /// By how many percent a weight may count more, where goals are put in order.
    spread: usize,
    random: Random,
}

impl Planner<'_> {
    /// The monitor hears of each better partial plan. The conclusion is that about all goals.
    pub(super) fn reach_most_goals(&self) -> Result<Conclusion> {
        let mut search = SoftGoals::new(*self);
        let ended = search.run();
        if search.best().is_some_and(|(_, loss)| loss == 0) {
            return search.whole_plan();
        }
        search.announce(ended.is_ok())?;
        match (ended, search.refutation) {
            (Err(error), None) => Err(error),
            (Err(error), _) if error.kind() == ErrorKind::Internal => Err(error),
            (_, proof) => Ok(Conclusion::NoPlan(proof.expect("a plan that loses something is best only by a proof"))),
        }
    }
}

impl<'a> SoftGoals<'a> {
    fn new(planner: Planner<'a>) -> Self {
        let tests = GoalTests::new(planner, planner.settings.bound);
        let weights =
            Vec::from_iter(GoalId::all(tests.goals.len()).map(|goal| match planner.given.weights.get(&goal) {
                None => 1,
                Some(&Weight::Soft(weight)) => weight.into(),
                Some(Weight::Hard) => 0,
            }));
        Self {
            planner,
            tests,
            hard: (0..weights.len()).filter(|&goal| weights[goal] == 0).collect(),
            weights,
            clashes: Vec::new(),
            refutation: None,
            least_loss: 0,
            announced_loss: u64::MAX,
            spread: 0,
            random: Random(planner.settings.random_seed.0 as u64),
        }
    }

    /// Until the best plan is proved so, or the hard goals are refuted.
    fn run(&mut self) -> Result<()> {
        let lost = FixedBitSet::from_iter(goals_out_of_reach(self.planner.task).iter().map(|factor| factor.index()));
        for goal in 0..self.weights.len() {
            if self.tests.goals[goal].factors.iter().any(|factor| lost.contains(factor.index())) {
                self.note_clash(&[goal], Proof::by_relaxation());
            }
        }
        let (turns, effort) = (
            [Self::break_clashes, Self::add_goals, Self::exchange_goals, Self::lower_the_loss],
            first_effort(self.planner.task),
        );
        let mut methods = turns.map(|take_turn| Method { take_turn, effort, charged: 0 });
        while self.loss() > self.least_loss {
            self.announce(false)?;
            let (position, method) =
                methods.iter_mut().enumerate().min_by_key(|(_, method)| method.charged).expect("there are four");
            let (bounds, before) = ((self.loss(), self.least_loss), self.tests.work());
            (method.take_turn)(self, method.effort)?;
            // One that had nothing to do must not have every turn.
            let (work, has_gained) =
                (method.effort.max(self.tests.work() - before), bounds != (self.loss(), self.least_loss));
            let is_favoured = has_gained || (position == 0 && self.refutation.is_none());
            method.charged = method.charged.saturating_add(if is_favoured { work / DISCOUNT } else { work });
            method.effort = method.effort.saturating_mul(if has_gained { 1 } else { 2 });
        }
        Ok(())
    }

    /// Of the plans that reach the hard goals the one that loses least, and how much.
    fn best(&self) -> Option<(&PlanForGoals, u64)> {
        let allowed = self.tests.plans.iter().filter(|plan| self.hard.iter().all(|&goal| plan.reached[goal]));
        let with_losses = allowed.map(|plan| (plan, plan.reached.zeroes().map(|goal| self.weights[goal]).sum()));
        with_losses.min_by_key(|&(plan, loss)| (loss, plan.plan.cost()))
    }

    fn loss(&self) -> u64 {
        self.best().map_or(u64::MAX, |(_, loss)| loss)
    }

    fn note_clash(&mut self, goals: &[usize], mut proof: UserProof) {
        // Under a bound, the goals may have been dropped by proofs that say less.
        let is_about_all_plans = proof.scope == Scope::AllPlans && self.planner.settings.bound.is_none();
        proof.clashing_goals = goals.iter().filter(|_| is_about_all_plans).map(|&goal| GoalId::new(goal)).collect();
        if self.refutation.as_ref().is_none_or(|known| known.clashing_goals.is_empty()) {
            self.refutation = Some(proof);
        }
        self.clashes.push(goals.iter().copied().filter(|goal| !self.hard.contains(goal)).collect());
    }

    fn break_clashes(&mut self, effort: Work) -> Result<()> {
        let end = self.tests.work().saturating_add(effort.saturating_mul(SEARCHES_PER_TURN));
        while self.tests.work() < end {
            let hitting_sets = HittingSets { sets: &self.clashes, weights: &self.weights, avoided: &[] };
            let Lightest { elements, is_proved, work } =
                hitting_sets.lightest(self.loss(), effort, self.planner.monitor)?;
            self.planner.recorder.add_work(work);
            let loss = elements.as_ref().map_or(self.loss(), |lost| lost.iter().map(|&goal| self.weights[goal]).sum());
            self.least_loss = self.least_loss.max(if is_proved { loss } else { 0 });
            let Some(lost) = elements else { break };
            let mut goals = self.tests.all_but(&lost);
            let Tested::Clash(proof) = self.tests.test(&goals, Budget::WithoutProgress(effort))? else { break };
            self.refutation.get_or_insert_with(|| proof.clone());
            goals.retain(|goal| !self.hard.contains(goal));
            let mut clash = Shrunk { goals, is_irreducible: false };
            self.tests.shrink(&mut clash, &self.hard, effort, end)?;
            self.note_clash(&[&self.hard[..], &clash.goals].concat(), proof);
        }
        Ok(())
    }

    /// From a plan for the hard goals alone. Heavy goals come first, but after the first turn their order varies.
    fn add_goals(&mut self, effort: Work) -> Result<()> {
        let Planner { task, settings, monitor, recorder, .. } = self.planner;
        let without_soft_goals = self.tests.task_with(self.hard.iter().copied());
        let (mut plan, mut found) =
            match self.planner.attempt(&without_soft_goals, settings.bound, Budget::WithoutProgress(effort))? {
                Attempt::Plan(plan, found) => (plan, found),
                Attempt::Refuted(proof) => {
                    self.note_clash(&self.hard.clone(), proof);
                    return Ok(());
                }
                Attempt::Open => return Ok(()),
            };
        let mut goals = self.tests.all_but(&self.hard);
        let spread = std::mem::replace(&mut self.spread, SPREAD);
        goals.sort_by_cached_key(|&goal| Reverse(self.weights[goal] * (100 + self.random.below(1 + spread) as u64)));
        let bridge_effort =
            first_effort(task).max(effort.saturating_mul(SEARCHES_PER_TURN) / (goals.len() as Work + 1));
        self.tests.note(plan.clone(), found.clone());
        for goal in goals {
            let mut wanted = self.tests.plans.last().expect("one was just noted").reached.clone();
            if wanted.put(goal) || self.has_a_clash(&wanted) {
                continue;
            }
            let with_goal = self.tests.task_with(wanted.ones());
            let (start, monitor) = (plan.states(plan.labels().len()), monitor.recording(recorder));
            let Some((leg, by)) =
                bridge(&with_goal, &start, &goal_needs(&with_goal), settings, bridge_effort, &monitor)?
            else {
                continue;
            };
            let longer = checked_for(&with_goal, [plan.labels(), leg.labels()].concat())?;
            if settings.bound.is_none_or(|bound| longer.cost() < bound) {
                (plan, found) = (longer, Found { horizon: found.horizon + by.horizon, ..by });
                // Each is better than the one before, and there may be thousands.
                self.tests.plans.pop();
                self.tests.note(plan.clone(), found.clone());
            }
        }
        Ok(())
    }

    /// More effort goes as much into further exchanges as into each of them.
    fn exchange_goals(&mut self, effort: Work) -> Result<()> {
        let times = (effort / first_effort(self.planner.task)).isqrt();
        for _ in 0..times * EXCHANGES_PER_TURN {
            let Some(mut wanted) = self.best().map(|(best, _)| best.reached.clone()) else { break };
            let (mut reached, missed) = (Vec::from_iter(wanted.ones()), Vec::from_iter(wanted.zeroes()));
            let Some(&new) = missed.get(self.random.below(missed.len().max(1))) else { break };
            let mut gain = self.weights[new];
            reached.retain(|&old| self.weights[old] < gain);
            self.random.shuffle(&mut reached);
            for old in reached.into_iter().take(self.random.below(MOST_GIVEN_UP + 1)) {
                if (1..gain).contains(&self.weights[old]) {
                    gain -= self.weights[old];
                    wanted.remove(old);
                }
            }
            wanted.insert(new);
            if !self.has_a_clash(&wanted) {
                let goals = Vec::from_iter(wanted.ones());
                if let Tested::Clash(proof) = self.tests.test(&goals, Budget::InAll(effort / times))? {
                    self.note_clash(&goals, proof);
                }
            }
        }
        Ok(())
    }

    fn has_a_clash(&self, goals: &FixedBitSet) -> bool {
        self.clashes.iter().any(|clash| clash.iter().all(|&goal| goals[goal]))
    }

    /// Costs cannot be bounded and stand for weights at once.
    fn lower_the_loss(&mut self, effort: Work) -> Result<()> {
        let (task, loss) = (self.planner.task, self.loss());
        if loss == u64::MAX || self.planner.settings.bound.is_some() || task.label_count() == 0 {
            return Ok(());
        }
        let weighed = |goal: usize| (&self.tests.goals[goal].factors[..], self.weights[goal] as u32);
        let soft = Vec::from_iter(self.tests.all_but(&self.hard).into_iter().map(weighed));
        let with_costs = with_forgoing(task, &self.tests.task_with(self.hard.iter().copied()), &soft);
        match self.planner.attempt(&with_costs, Some(loss), Budget::InAll(effort))? {
            Attempt::Plan(plan, found) => {
                let own = plan.labels().iter().copied().filter(|label| label.index() < task.label_count());
                let plan = checked_for(&self.tests.task_with(self.tests.reached_by(&plan).ones()), own.collect())?;
                self.tests.note(plan, found);
            }
            Attempt::Refuted(proof) => {
                self.least_loss = loss;
                self.refutation.get_or_insert(Proof::unsolvable(proof.proved_by, "every plan misses a goal"));
            }
            Attempt::Open => {}
        }
        Ok(())
    }

    fn whole_plan(&self) -> Result<Conclusion> {
        let (PlanForGoals { plan, found, .. }, _) = self.best().expect("it reaches all goals");
        let (planner, found) = (self.planner, Found { labels: plan.labels().to_vec(), ..found.clone() });
        let plan = planner.finished(&Reduced::as_it_is(planner.task), &found, u64::MAX, &LazyWindowSolver::new())?;
        planner.publish(&plan, &found)?;
        Ok(Conclusion::Plan(planner.solution(&plan, &found)))
    }

    /// The best plan, if it is new or now `is_best`. Only then does it get windows.
    fn announce(&mut self, is_best: bool) -> Result<()> {
        let Some((PlanForGoals { reached, plan, found }, loss)) = self.best() else { return Ok(()) };
        if loss == self.announced_loss && !is_best {
            return Ok(());
        }
        let (task, found) =
            (&self.tests.task_with(reached.ones()), Found { labels: plan.labels().to_vec(), ..found.clone() });
        let plan = self.planner.aside(task, None, |planner| match is_best {
            true => planner.finished(&Reduced::as_it_is(task), &found, 0, &LazyWindowSolver::new()),
            false => planner.reconstructed(&Reduced::as_it_is(task), &found, 0),
        })?;
        let solution = self.planner.solution(&plan, &found);
        let names = reached.zeroes().map(|goal| self.tests.goals[goal].name.clone());
        let (unreached_goals, reached_count) = (names.collect(), reached.count_ones(..));
        self.planner.monitor.announce_partial_plan(PartialPlan {
            solution,
            unreached_goals,
            reached_count,
            lost_weight: loss,
            is_best,
            bound: self.planner.settings.bound,
        });
        self.announced_loss = loss;
        Ok(())
    }
}

fn checked_for(task: &Task, labels: Vec<Label>) -> Result<Plan> {
    task.check(labels).map_err(|_| Error::internal("a partial plan misses a goal that it was for"))
}
