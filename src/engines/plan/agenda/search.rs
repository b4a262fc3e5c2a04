//! Which subplan comes next, and what follows when one fails.

use super::attempt::{Attempt, Scope, Status};
use super::checks::Checks;
use super::path::{GoalOrder, Path};
use super::policy::Policy;
use super::premature_goals::{Premature, explain, find_premature_goals};
use super::subgoal::Subgoal;
use super::supplies::{Lack, Supplies};
use crate::analysis::{Combine, Exploration, PlainView, UNREACHED};
use crate::encode::Model;
use crate::engines::improve::trimmed;
use crate::engines::plan::subplans::Context;
use crate::engines::{Account, Engine, Problem, Progress, Slot};
use crate::run::{ErrorKind, Result, Work};
use crate::task::{Fact, FactorId, Proof};

/// Progress is more protected goals than ever, a smaller relaxed distance, or a supply that is gathered. The subplans up to it
/// are charged this fraction of their work.
const PROGRESS_DISCOUNT: Work = 16;
/// The stable agenda is for puzzles, whose first goals are always easy.
const STABLE_PROGRESS_DISCOUNT: Work = 4;
/// Its first try mostly ends soon, and often with a plan. So that is charged this fraction, besides any progress.
const FIRST_TRY_DISCOUNT: Work = 3;
/// That discount stops after this much work without progress, and so much more for each part of the task.
const STALL_WORK: Work = 10_000_000;
const STALL_WORK_PER_PART: Work = 20;
/// This many dead ends of one subplan count as being stuck, and so does giving up goals this often without progress.
const MAX_DEAD_ENDS: usize = 30;
const MAX_RELEASES: usize = 5;
const MAX_FAILURES: usize = 1000;
/// An exploration up to the nearest goal is charged this fraction of a whole one.
const NEARBY_FRACTION: usize = 4;
/// How far it goes beyond that goal.
const MARGIN: u32 = 1;

pub(crate) struct Agenda<'a> {
    context: Context<'a>,
    order: GoalOrder,
    path: Path<'a>,
    policy: Policy,
    checks: Checks,
    supplies: Supplies,
    attempt: Option<Attempt>,
    current: Try,
    /// The most goals that were ever protected, and the least sum of their relaxed distances.
    most_protected: usize,
    nearest: u64,
    /// Its work at the last progress.
    progressed_at: Work,
    account: Account,
}

/// What lasts from one failure to the next.
#[derive(Default)]
struct Try {
    /// The goals that the last subplan was for, and those that any subplan was for.
    gained: Vec<FactorId>,
    earned: Vec<FactorId>,
    releases: usize,
    has_progressed: bool,
}

impl<'a> Agenda<'a> {
    pub fn new(problem: Problem<'a>, order: GoalOrder, slot: Slot<'a>) -> Result<Self> {
        let context = Context::new(problem, slot.steps, slot);
        Ok(Self {
            order,
            path: Path::new(problem, order, context.slot.monitor)?,
            policy: Policy::new(&context, order == GoalOrder::Loose),
            checks: Checks::new(&context),
            supplies: Supplies::new(context.levers().supplies),
            attempt: None,
            current: Try::default(),
            most_protected: 0,
            nearest: u64::MAX,
            progressed_at: 0,
            account: Account::default(),
            context,
        })
    }

    /// Starts on the next subplan, unless the last one reached the goal or went wrong.
    fn start_next_subplan(&mut self) -> Progress {
        if self.path.is_complete() {
            return self.finish();
        }
        if !self.context.problem.bound.is_above(self.path.cost()) {
            return self.back_up(&self.path.goals.clone());
        }
        if !self.checks.is_due() && !self.supplies.is_gathering() && self.start_subplan_to_the_nearest_goal() {
            return Progress::Running;
        }
        if self.policy.checks_premature_goals
            && self.context.levers().premature_goals > 0
            && let Some(setback) = self.undo_premature_goals()
        {
            return setback;
        }
        let distances = self.explore(|_| false);
        let (graph, path, protected) = (&self.context.graph, &self.path, self.path.protected());
        self.account.charge(graph.size() as Work);
        let goal_distances: Vec<u32> =
            path.goals.iter().map(|&goal| distances.goal_distance(graph.task, goal)).collect();
        let lost = path.goals.iter().zip(&goal_distances).filter(|&(_, &distance)| distance == UNREACHED);
        let lost = Vec::from_iter(lost.map(|(&goal, _)| goal));
        if !lost.is_empty() {
            return self.redo_unchecked_subplans().unwrap_or_else(|| self.learn_dead_end(&lost));
        }
        self.checks.note_passed();
        self.note_progress(protected.len(), goal_distances.into_iter().map(u64::from).sum());
        let Self { context, path, policy, .. } = self;
        let max_distance = if context.levers().landmarks > 0 { policy.max_distance } else { UNREACHED };
        let choose = || Subgoal::choose(&context.graph, &distances, path, &policy.priorities, max_distance);
        let supply = self.supplies.nearest(&distances).map(|(facts, distance)| Subgoal::any_fact_of(facts, distance));
        let (subgoal, work) = supply.map_or_else(|| context.guided(choose), |subgoal| (subgoal, 0));
        self.account.charge(work);
        context.slot.show(format!("{} at {} of {} goals", context.slot.name, protected.len(), path.goals.len()));
        self.attempt = Some(Attempt::new(distances, subgoal, Scope::WholeTask));
        Progress::Running
    }

    /// Returns whether one is near enough.
    fn start_subplan_to_the_nearest_goal(&mut self) -> bool {
        let (task, mut goals) = (self.context.problem.task, Subgoal::most_urgent(&self.path, &self.policy.priorities));
        let is_wanted = |fact: Fact| {
            self.path.has_fact(fact) && task.is_goal_fact(fact) && goals.binary_search(&task.locate(fact).0).is_ok()
        };
        let distances = self.explore(is_wanted);
        self.account.charge((self.context.graph.size() / NEARBY_FRACTION) as Work);
        goals.retain(|&goal| distances.goal_distance(task, goal) != UNREACHED);
        let distance = goals.iter().map(|&goal| distances.goal_distance(task, goal)).min();
        let Some(distance) = distance.filter(|&distance| distance <= self.policy.max_distance) else { return false };
        self.attempt = Some(Attempt::new(distances, Subgoal::any_of(goals, distance), Scope::Nearby));
        true
    }

    fn explore(&self, is_wanted: impl Fn(Fact) -> bool) -> Exploration {
        let (context, graph) = (&self.context, &self.context.graph);
        let state = PlainView::state(graph.task, &self.path.here().state);
        let kept = if self.policy.checks_premature_goals { self.path.protected() } else { Vec::new() };
        let penalty = context.levers().undoing_penalty as u32;
        context.guided(|| graph.explore_until(&state, Combine::Sum, &kept, penalty, MARGIN, is_wanted))
    }

    /// After a check has found trouble. Nothing if only the last subplan can be at fault.
    fn redo_unchecked_subplans(&mut self) -> Option<Progress> {
        let subplans = self.checks.note_trouble()?;
        self.context.detail(format_args!("doing {subplans} subplans again, with checks"));
        self.undo_subplans(subplans);
        Some(Progress::Running)
    }

    /// Within the same try.
    fn undo_subplans(&mut self, subplans: usize) {
        self.path.go_back(subplans);
        self.current.gained.clear();
    }

    fn note_progress(&mut self, protected: usize, distance: u64) {
        if protected > self.most_protected || distance < self.nearest || self.supplies.is_gathering() {
            (self.most_protected, self.nearest) = (self.most_protected.max(protected), self.nearest.min(distance));
            self.progressed_at = self.account.work();
            (self.current.releases, self.current.has_progressed) = (0, true);
            let discount = if self.order == GoalOrder::Loose { PROGRESS_DISCOUNT } else { STABLE_PROGRESS_DISCOUNT };
            self.account.reward(self.context.levers().progress_discount(discount));
        }
    }

    fn is_stalled(&self) -> bool {
        self.account.work() - self.progressed_at > STALL_WORK + STALL_WORK_PER_PART * self.context.graph.size() as Work
    }

    /// Nothing if the next subplan can start from here.
    fn undo_premature_goals(&mut self) -> Option<Progress> {
        let gained = std::mem::take(&mut self.current.gained);
        let (premature, work) = self.context.guided(|| find_premature_goals(&self.context, &self.path, &gained));
        self.account.charge(work);
        if !matches!(premature, Premature::None)
            && let Some(setback) = self.redo_unchecked_subplans()
        {
            return Some(setback);
        }
        match premature {
            Premature::None => None,
            Premature::MustBeUndone(goals) => {
                self.path.release(&goals);
                let lost_subplans = self.current.earned.extract_if(.., |goal| goals.contains(goal)).count();
                self.current.releases += lost_subplans.min(1);
                (self.current.releases > MAX_RELEASES).then(|| self.back_up(&goals))
            }
            Premature::Block(lost, condition) => {
                self.context.detail(format_args!(
                    "a goal came too early, and needs one of {} facts first",
                    condition.achievable.len()
                ));
                self.context.goal_conditions.push(condition);
                Some(self.retry_subplan(lost))
            }
        }
    }

    fn learn_dead_end(&mut self, all_lost: &[FactorId]) -> Progress {
        let (context, lost) = (&mut self.context, all_lost[0]);
        if self.path.subplan_count() == 0 {
            return Progress::Refuted(Proof::by_relaxation());
        }
        let explained = context.guided(|| explain(context, &self.path.here().state, lost, &[]));
        let (clause, work) = explained.expect("the state is a dead end");
        context.detail(format_args!("dead end, learned a clause of {} facts", clause.len()));
        let lack = self.supplies.find_lack(context.problem.task, &self.path, &clause, all_lost.len());
        context.learned.push_front(clause);
        context.learned.truncate(context.levers().dead_end_clauses);
        self.account.charge(work);
        let subplans = match lack {
            None => return self.retry_subplan(lost),
            Some(Lack::Spent(subplans)) => {
                context.detail(format_args!(
                    "{} goals lack what {subplans} subplans have spent, and come first",
                    all_lost.len()
                ));
                self.policy.raise_priorities(all_lost);
                subplans
            }
            Some(Lack::PassedBy) => {
                context.detail(format_args!("{} goals lack what was passed by, so that comes first", all_lost.len()));
                self.path.subplan_count()
            }
        };
        self.undo_subplans(subplans);
        Progress::Running
    }

    /// After a new clause, which the end of the last subplan breaks.
    fn retry_subplan(&mut self, lost: FactorId) -> Progress {
        self.undo_subplans(1);
        let is_stuck = self.path.count_dead_end().is_multiple_of(MAX_DEAD_ENDS);
        if is_stuck { self.back_up(&[lost]) } else { Progress::Running }
    }

    /// A plan beyond `bound` or `max_horizon` is one more failure.
    fn finish(&mut self) -> Progress {
        let problem = self.context.problem;
        let mut plan = self.path.plan();
        if problem.bound.is_finite() {
            self.account.charge(plan.labels.len().pow(2) as Work);
            plan = trimmed(problem, plan, self.context.slot.monitor);
        }
        let is_cheap = problem.bound.is_above(problem.task.cost_of(&plan.labels));
        if is_cheap && self.is_short_enough() { Progress::Found(plan) } else { self.back_up(&self.path.goals.clone()) }
    }

    fn is_short_enough(&self) -> bool {
        self.context.problem.allows_steps(self.path.horizon())
    }

    /// Goes back by a random power of two of subplans, and starts a new try.
    fn back_up(&mut self, failed: &[FactorId]) -> Progress {
        self.checks.note_trouble();
        self.supplies.give_up_gathering();
        // A subplan for supplies has no goal of its own.
        let failed = if failed.is_empty() { &self.path.goals.clone() } else { failed };
        let Self { context, path, policy, .. } = self;
        policy.note_failure(context, failed);
        // A setting that has led to progress is kept. The first try always makes some, so that says nothing.
        policy.checks_premature_goals ^=
            self.order == GoalOrder::Loose && (context.failure_count == 0 || !self.current.has_progressed);
        let (subplans, protected) = (path.subplan_count(), path.protected().len());
        let back = subplans.min(1 << context.random.usize(..(subplans + 1).ilog2() as usize + 2));
        context.detail(format_args!(
            "stuck after {subplans} subplans at {protected} of {} goals, going back {back}",
            path.goals.len()
        ));
        path.go_back(back);
        self.current = Try::default();
        self.account.settle();
        context.goal_conditions.clear();
        context.failure_count += 1;
        if context.failure_count < MAX_FAILURES { Progress::Running } else { Progress::GaveUp }
    }

    fn follow(&mut self, subplan: Model, attempt: &Attempt) -> Progress {
        let subgoal = &attempt.subgoal;
        self.policy.note_subplan(attempt.spent);
        // A formula holds only so many mutex clauses, so its last state may still break one.
        if !self.path.extend(subplan, &subgoal.goals, &subgoal.landmarks) {
            return self.back_up(&subgoal.goals);
        }
        self.checks.note_subplan();
        let protected = &self.path.here().protected;
        self.current.gained = subgoal.goals.iter().copied().filter(|goal| protected[goal.index()]).collect();
        self.current.earned.extend(&self.current.gained);
        Progress::Running
    }

    fn work_for_a_slice(&mut self) -> Result<Progress> {
        let Some(mut attempt) = self.attempt.take() else { return Ok(self.start_next_subplan()) };
        let before = attempt.spent;
        let outcome = attempt.advance(&self.context, self.path.here());
        self.account.charge(attempt.spent - before);
        match outcome {
            Ok(Status::Reached(subplan)) => return Ok(self.follow(subplan, &attempt)),
            Ok(Status::Running) if attempt.spent < self.policy.work_limit(attempt.subgoal.can_split) => {
                self.path.note_prefix();
                self.attempt = Some(attempt)
            }
            Ok(Status::Running | Status::Failed) if attempt.scope == Scope::Nearby => self.checks.request(),
            Ok(Status::Running) if attempt.subgoal.can_split => self.policy.note_too_far(attempt.subgoal.distance),
            Ok(Status::Running | Status::Failed) => return Ok(self.back_up(&attempt.subgoal.goals)),
            Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                let subgoal = attempt.into_subgoal();
                self.context.slot.monitor.relieve();
                return Ok(self.back_up(&subgoal.goals));
            }
            Err(error) => return Err(error),
        }
        Ok(Progress::Running)
    }
}

impl Engine for Agenda<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let before = self.account.work();
        let progress = self.work_for_a_slice();
        if self.order == GoalOrder::Loose && self.context.failure_count == 0 && !self.is_stalled() {
            let work = self.account.work() - before;
            self.account.refund(work - work / self.context.levers().progress_discount(FIRST_TRY_DISCOUNT));
        }
        progress
    }

    fn charged(&self) -> Work {
        self.account.charged()
    }

    fn work(&self) -> Work {
        self.account.work()
    }

    fn bytes(&self) -> u64 {
        self.attempt.as_ref().map_or(0, Attempt::bytes)
    }

    fn make_room(&mut self) -> bool {
        self.attempt.iter_mut().for_each(Attempt::make_room);
        true
    }

    fn is_on_first_try(&self) -> bool {
        self.context.failure_count == 0 && self.is_short_enough()
    }
}
