//! Which leg comes next, and what follows when one fails.

use super::aim::Aim;
use super::attempt::{Attempt, Status};
use super::context::Context;
use super::trail::{GoalOrder, Trail};
use crate::analysis::{self, Combine, PlainView, UNREACHED};
use crate::error::{ErrorKind, Result};
use crate::options::StepKind;
use crate::solve::problem::{Found, Problem};
use crate::solve::strategy::{Progress, Slot, Strategy, Work};
use crate::task::{FactorId, Proof, scramble};

/// The work that an attempt may take at first: this much, and this much for each part of the task.
const PATIENCE: Work = 20_000_000;
const PATIENCE_PER_PART: Work = 200;
/// Each failure adds this share to the patience, so that every leg is solved in the end.
const PATIENCE_GROWTH: f64 = 1.15;
/// An aim that can be split gets this fraction of the patience. A leg that takes less than the second is easy.
const SPLIT_FRACTION: Work = 4;
const EASY_FRACTION: Work = 50;
/// A leg that protects more goals than ever is charged this fraction of its work, so progress earns more time.
const RECORD_DISCOUNT: Work = 4;
/// This many dead ends of one leg count as being stuck.
const MAX_DEAD_ENDS: usize = 30;
const MAX_LEARNED_CLAUSES: usize = 300;
const MAX_FAILURES: usize = 1000;

pub(in crate::solve) struct Agenda<'a> {
    context: Context<'a>,
    trail: Trail<'a>,
    attempt: Option<Attempt>,
    /// For each factor, how often its goal was blamed for a failure.
    blame: Vec<u32>,
    /// The relaxed distance beyond which a goal is approached by landmarks.
    stride: u32,
    patience: Work,
    /// The most goals that were ever protected.
    record: usize,
    spent_before_leg: Work,
    spent: Work,
}

impl<'a> Agenda<'a> {
    pub fn new(problem: Problem<'a>, order: GoalOrder, steps: StepKind, slot: Slot<'a>) -> Result<Self> {
        let context = Context::new(problem, steps, slot);
        Ok(Self {
            trail: Trail::new(problem, order, context.slot.monitor)?,
            attempt: None,
            blame: vec![0; problem.task.factor_count()],
            stride: UNREACHED,
            patience: PATIENCE + PATIENCE_PER_PART * context.graph.size() as Work,
            record: 0,
            spent_before_leg: 0,
            spent: 0,
            context,
        })
    }

    /// Starts on the next leg, unless the last one reached the goal or a dead end.
    fn look_around(&mut self) -> Result<Progress> {
        if self.trail.is_complete() {
            return Ok(self.finish());
        }
        let Context { problem, graph, slot, .. } = &self.context;
        self.spent_before_leg = self.spent;
        let distances = graph.explore(&PlainView::state(graph.task, &self.trail.here().state), Combine::Sum);
        self.spent += graph.size() as Work;
        if let Some(&lost) =
            self.trail.goals.iter().find(|&&goal| distances.goal_distance(problem.task, goal) == UNREACHED)
        {
            return self.learn_dead_end(lost);
        }
        let (aim, work) = Aim::choose(graph, &distances, &self.trail, &self.blame, self.stride);
        self.spent += work;
        slot.show(format!("{} at {} of {} goals", slot.name, self.trail.protected_count(), self.trail.goals.len()));
        self.attempt = Some(Attempt::new(distances, aim));
        Ok(Progress::Running)
    }

    fn learn_dead_end(&mut self, lost: FactorId) -> Result<Progress> {
        let Context { problem, graph, slot, learned, .. } = &mut self.context;
        if self.trail.leg_count() == 0 {
            return Ok(Progress::Refuted(Proof::unsolvable(format_args!(
                "the goal of factor {} is unreachable",
                problem.task.factor(lost).name
            ))));
        }
        let state = PlainView::state(graph.task, &self.trail.here().state);
        let (mut clause, work) = analysis::explain_dead_end(graph, &state, lost, 20 * graph.size());
        // The view's further facts hold in no state of the task.
        clause.retain(|fact| fact.index() < problem.task.fact_count());
        slot.monitor.detail(format!("{}: dead end, learned a clause of {} facts", slot.name, clause.len()));
        learned.push_front(clause);
        learned.truncate(MAX_LEARNED_CLAUSES);
        self.spent += work as Work;
        self.trail.go_back(1);
        let is_stuck = self.trail.count_dead_end().is_multiple_of(MAX_DEAD_ENDS);
        Ok(if is_stuck { self.back_up(&[lost]) } else { Progress::Running })
    }

    /// The legs know nothing of `bound` and `max_horizon`, so a plan beyond them is one more failure.
    fn finish(&mut self) -> Progress {
        let problem = self.context.problem;
        let mut plan = self.trail.plan();
        if problem.bound.is_some() {
            self.spent += plan.labels.len().pow(2) as Work;
            plan = problem.tidied(plan, self.context.slot.monitor);
        }
        let is_cheap = problem.bound.is_none_or(|bound| problem.task.cost_of(&plan.labels) < bound);
        if is_cheap && self.is_short_enough() { Progress::Found(plan) } else { self.back_up(&self.trail.goals.clone()) }
    }

    fn is_short_enough(&self) -> bool {
        self.context.problem.settings.max_horizon.is_none_or(|most| self.trail.horizon() as u64 <= most)
    }

    /// Goes back by a random power of two of legs. One of the `failed` goals comes earlier from now on.
    fn back_up(&mut self, failed: &[FactorId]) -> Progress {
        let Context { slot, random, failure_count, .. } = &mut self.context;
        let mut draw = |below: usize| {
            *random = scramble(*random);
            (*random % below as u64) as usize
        };
        let culprit = failed[draw(failed.len())];
        self.blame[culprit.index()] += 1;
        let legs = self.trail.leg_count();
        let back = legs.min(1 << draw((legs + 1).ilog2() as usize + 2));
        slot.monitor.detail(format!("{}: stuck after {legs} legs, going back {back}", slot.name));
        self.trail.go_back(back);
        self.stride = self.stride.saturating_mul(4);
        self.patience = (self.patience as f64 * PATIENCE_GROWTH) as Work;
        *failure_count += 1;
        if *failure_count < MAX_FAILURES { Progress::Running } else { Progress::GaveUp }
    }

    fn follow(&mut self, leg: Found, attempt: &Attempt) -> Progress {
        if attempt.spent < self.patience / EASY_FRACTION {
            self.stride = self.stride.saturating_add(1 + self.stride / 2);
        }
        // A formula holds only so many mutex clauses, so its last state may still break one.
        if !self.trail.extend(leg, &attempt.aim.goals, &attempt.aim.landmarks) {
            return self.back_up(&attempt.aim.goals);
        }
        if self.trail.protected_count() > self.record {
            self.record = self.trail.protected_count();
            self.spent = self.spent_before_leg + (self.spent - self.spent_before_leg) / RECORD_DISCOUNT;
        }
        Progress::Running
    }
}

impl Strategy for Agenda<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let Some(mut attempt) = self.attempt.take() else { return self.look_around() };
        let before = attempt.spent;
        let outcome = attempt.advance(&self.context, self.trail.here());
        self.spent += attempt.spent - before;
        let patience = if attempt.aim.can_split { self.patience / SPLIT_FRACTION } else { self.patience };
        match outcome {
            Ok(Status::Reached(leg)) => return Ok(self.follow(leg, &attempt)),
            Ok(Status::Running) if attempt.spent < patience => self.attempt = Some(attempt),
            Ok(Status::Running) if attempt.aim.can_split => self.stride = attempt.aim.distance / 2,
            Ok(Status::Running | Status::Failed) => return Ok(self.back_up(&attempt.aim.goals)),
            Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                let aim = attempt.into_aim();
                self.context.slot.monitor.relieve();
                return Ok(self.back_up(&aim.goals));
            }
            Err(error) => return Err(error),
        }
        Ok(Progress::Running)
    }

    fn spent(&self) -> Work {
        self.spent
    }

    fn bytes(&self) -> u64 {
        self.attempt.as_ref().map_or(0, Attempt::bytes)
    }

    fn make_room(&mut self) {
        self.attempt.iter_mut().for_each(Attempt::make_room);
    }

    fn deserves_overtime(&self) -> bool {
        self.context.failure_count == 0 && self.is_short_enough()
    }
}
