//! Which leg comes next, and what follows when one fails.

use super::aim::Aim;
use super::attempt::{Attempt, Status};
use super::context::Context;
use super::haste::{Haste, explain, find_haste};
use super::temper::Temper;
use super::trail::{GoalOrder, Trail};
use crate::analysis::{Combine, PlainView, UNDOING_PRICE, UNREACHED};
use crate::error::{ErrorKind, Result};
use crate::options::StepKind;
use crate::solve::account::Account;
use crate::solve::problem::{Found, Problem};
use crate::solve::strategy::{Progress, Slot, Strategy, Work};
use crate::task::{FactorId, Proof};

/// The legs up to a record are charged this fraction of their work, so progress earns more time.
const RECORD_DISCOUNT: Work = 8;
/// Where both agendas advance, the loose one is mostly faster.
const STABLE_RECORD_DISCOUNT: Work = 4;
/// This many dead ends of one leg count as being stuck, and so does giving up goals this often without a record.
const MAX_DEAD_ENDS: usize = 30;
const MAX_RELEASES: usize = 5;
const MAX_LEARNED_CLAUSES: usize = 300;
const MAX_FAILURES: usize = 1000;

pub(in crate::solve) struct Agenda<'a> {
    context: Context<'a>,
    order: GoalOrder,
    trail: Trail<'a>,
    temper: Temper,
    attempt: Option<Attempt>,
    current: Try,
    /// The most goals that were ever protected, and the least sum of their relaxed distances.
    most_protected: usize,
    nearest: u64,
    account: Account,
}

/// What lasts from one failure to the next.
#[derive(Default)]
struct Try {
    /// The first aim, if there is something to repair.
    repair: Option<Aim>,
    /// The goals that the last leg was for, and those that any leg was for.
    gained: Vec<FactorId>,
    earned: Vec<FactorId>,
    releases: usize,
    has_record: bool,
}

impl<'a> Agenda<'a> {
    pub fn new(problem: Problem<'a>, order: GoalOrder, steps: StepKind, slot: Slot<'a>) -> Result<Self> {
        let context = Context::new(problem, steps, slot);
        Ok(Self {
            order,
            trail: Trail::new(problem, order, context.slot.monitor)?,
            temper: Temper::new(&context, order == GoalOrder::Loose),
            attempt: None,
            current: Try::default(),
            most_protected: 0,
            nearest: u64::MAX,
            account: Account::default(),
            context,
        })
    }

    /// Starts on the next leg, unless the last one reached the goal or went wrong.
    fn look_around(&mut self) -> Progress {
        if self.trail.is_complete() {
            return self.finish();
        }
        if self.context.problem.bound.is_some_and(|bound| self.trail.cost() >= bound) {
            return self.back_up(&self.trail.goals.clone());
        }
        if self.temper.is_careful
            && let Some(setback) = self.undo_haste()
        {
            return setback;
        }
        let (context, trail) = (&self.context, &self.trail);
        let (graph, protected) = (&context.graph, trail.protected());
        let (state, spared) = (
            PlainView::state(graph.task, &trail.here().state),
            if self.temper.is_careful { &protected[..] } else { &[] },
        );
        let distances = context.guided(|| graph.explore_sparing(&state, Combine::Sum, spared, UNDOING_PRICE));
        self.account.charge(graph.size() as Work);
        let goal_distances: Vec<u32> =
            trail.goals.iter().map(|&goal| distances.goal_distance(graph.task, goal)).collect();
        if let Some(lost) = goal_distances.iter().position(|&distance| distance == UNREACHED) {
            return self.learn_dead_end(trail.goals[lost]);
        }
        self.note_records(protected.len(), goal_distances.into_iter().map(u64::from).sum());
        let Self { context, trail, temper, .. } = self;
        let choose = || Aim::choose(&context.graph, &distances, trail, &temper.blame, temper.stride);
        let (aim, work) = self.current.repair.take().map_or_else(|| context.guided(choose), |repair| (repair, 0));
        self.account.charge(work);
        context.slot.show(format!("{} at {} of {} goals", context.slot.name, protected.len(), trail.goals.len()));
        self.attempt = Some(Attempt::new(distances, aim));
        Progress::Running
    }

    fn note_records(&mut self, protected: usize, distance: u64) {
        if protected > self.most_protected || distance < self.nearest {
            (self.most_protected, self.nearest) = (self.most_protected.max(protected), self.nearest.min(distance));
            (self.current.releases, self.current.has_record) = (0, true);
            self.account.reward(if self.order == GoalOrder::Loose { RECORD_DISCOUNT } else { STABLE_RECORD_DISCOUNT });
        }
    }

    /// Nothing if the next leg can start from here.
    fn undo_haste(&mut self) -> Option<Progress> {
        let gained = std::mem::take(&mut self.current.gained);
        let (haste, work) = self.context.guided(|| find_haste(&self.context, &self.trail, &gained));
        self.account.charge(work);
        match haste {
            Haste::None => None,
            Haste::Doomed(goals) => {
                self.trail.release(&goals);
                let lost_legs = self.current.earned.extract_if(.., |goal| goals.contains(goal)).count();
                self.current.releases += lost_legs.min(1);
                (self.current.releases > MAX_RELEASES).then(|| self.back_up(&goals))
            }
            Haste::ShutsOut(lost, advice) => {
                self.context.detail(format_args!("a goal came too early, and has {} remedies", advice.remedies.len()));
                self.context.advice.push(advice);
                Some(self.retry_leg(lost))
            }
        }
    }

    fn learn_dead_end(&mut self, lost: FactorId) -> Progress {
        let context = &mut self.context;
        if self.trail.leg_count() == 0 {
            let name = &context.problem.task.factor(lost).name;
            return Progress::Refuted(Proof::unsolvable(format_args!(
                "by relaxation, the goal of factor {name} is unreachable"
            )));
        }
        let explained = context.guided(|| explain(context, &self.trail.here().state, lost, &[]));
        let (clause, work) = explained.expect("the state is a dead end");
        context.detail(format_args!("dead end, learned a clause of {} facts", clause.len()));
        context.learned.push_front(clause);
        context.learned.truncate(MAX_LEARNED_CLAUSES);
        self.account.charge(work);
        self.retry_leg(lost)
    }

    /// After a new clause, which the end of the last leg breaks.
    fn retry_leg(&mut self, lost: FactorId) -> Progress {
        self.trail.go_back(1);
        self.current.gained.clear();
        let is_stuck = self.trail.count_dead_end().is_multiple_of(MAX_DEAD_ENDS);
        if is_stuck { self.back_up(&[lost]) } else { Progress::Running }
    }

    /// A plan beyond `bound` or `max_horizon` is one more failure.
    fn finish(&mut self) -> Progress {
        let problem = self.context.problem;
        let mut plan = self.trail.plan();
        if problem.bound.is_some() {
            self.account.charge(plan.labels.len().pow(2) as Work);
            plan = problem.tidied(plan, self.context.slot.monitor);
        }
        let is_cheap = problem.bound.is_none_or(|bound| problem.task.cost_of(&plan.labels) < bound);
        if is_cheap && self.is_short_enough() { Progress::Found(plan) } else { self.back_up(&self.trail.goals.clone()) }
    }

    fn is_short_enough(&self) -> bool {
        self.context.problem.settings.max_horizon.is_none_or(|most| self.trail.horizon() as u64 <= most)
    }

    /// Goes back by a random power of two of legs, and starts a new try.
    fn back_up(&mut self, failed: &[FactorId]) -> Progress {
        let Self { context, trail, temper, .. } = self;
        temper.note_failure(context, failed);
        // What has led to a record is kept, but the first try always has one.
        temper.is_careful ^= self.order == GoalOrder::Loose && (context.failure_count == 0 || !self.current.has_record);
        let (legs, protected) = (trail.leg_count(), trail.protected().len());
        let back = legs.min(1 << context.draw((legs + 1).ilog2() as usize + 2));
        context.detail(format_args!(
            "stuck after {legs} legs at {protected} of {} goals, going back {back}",
            trail.goals.len()
        ));
        let mut redo = trail.go_back(back);
        // Every other repair is for the whole goal, which suits legs that have used something up.
        if context.failure_count % 2 == 1 {
            redo.goals.clone_from(&trail.goals);
        }
        let open: Vec<_> = failed.iter().copied().filter(|&goal| !trail.holds(goal, &trail.here().state)).collect();
        let is_worth_it = !redo.goals.is_empty() && !open.is_empty() && context.problem.bound.is_none();
        self.current = Try { repair: is_worth_it.then(|| Aim::repair(open, redo)), ..Try::default() };
        self.account.pay_in_full();
        context.advice.clear();
        context.failure_count += 1;
        if context.failure_count < MAX_FAILURES { Progress::Running } else { Progress::GaveUp }
    }

    fn follow(&mut self, leg: Found, attempt: &Attempt) -> Progress {
        let aim = &attempt.aim;
        self.temper.note_leg(attempt.spent);
        // A formula holds only so many mutex clauses, so its last state may still break one.
        if !self.trail.extend(leg, &[&aim.goals, aim.required()].concat(), &aim.landmarks) {
            return self.back_up(&aim.goals);
        }
        let protected = &self.trail.here().protected;
        self.current.gained = aim.goals.iter().copied().filter(|goal| protected[goal.index()]).collect();
        self.current.earned.extend(&self.current.gained);
        Progress::Running
    }
}

impl Strategy for Agenda<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let Some(mut attempt) = self.attempt.take() else { return Ok(self.look_around()) };
        let before = attempt.spent;
        let outcome = attempt.advance(&self.context, self.trail.here());
        self.account.charge(attempt.spent - before);
        match outcome {
            Ok(Status::Reached(leg)) => return Ok(self.follow(leg, &attempt)),
            Ok(Status::Running) if attempt.spent < self.temper.patience(attempt.aim.can_split) => {
                self.attempt = Some(attempt)
            }
            Ok(Status::Running) if attempt.aim.can_split => self.temper.note_too_far(attempt.aim.distance),
            Ok(Status::Running | Status::Failed) if attempt.aim.redo.is_some() => self.context.detail("no repair"),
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
        self.account.total()
    }

    fn work(&self) -> Work {
        self.account.work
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
