//! All that is known so far: the best plans, the bounds, goal conflicts, a proof. However a run ends, this is its answer.

use crate::encode::Tally;
use crate::run::{Event, MetricValue, Minimality, Monitor, OutOfReach, ProvedBy, StrategyName, Work};
use crate::task::certificate::Certificate;
use crate::task::{
    Bound, Changes, Cost, FoundBy, GoalId, Metric, PartialPlan, Plan, Proof, Scope, Solution, Task, UserProof,
};
use fixedbitset::FixedBitSet;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quality {
    Any,
    /// Each cheaper plan is told at once.
    Anytime,
    /// A plan is told only once none is cheaper.
    Optimal,
}

/// Which plans count.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub bound: Bound,
    /// The same as the user has given it.
    pub limit: Option<MetricValue>,
    pub count: usize,
    pub quality: Quality,
    /// Whether a refutation or an optimum needs a certificate.
    pub certifies: bool,
}

impl Wanted {
    pub const ANY_PLAN: Self =
        Self { bound: Bound::Infinite, limit: None, count: 1, quality: Quality::Any, certifies: false };
}

/// Where a plan came from, before it was improved.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub found_by: FoundBy,
    pub strategy: Option<StrategyName>,
    pub horizon: usize,
    pub tally: Arc<Tally>,
    pub search_work: Work,
}

impl Origin {
    /// For preferences it adds steps of its own, and may have made all of a plan.
    pub fn after_annealing(&self, task: &Task) -> Self {
        let has_preferences = task.preferences().is_some_and(|own| own.has_weights());
        Self { found_by: if has_preferences { FoundBy::Annealing } else { self.found_by }, ..self.clone() }
    }
}

/// A checked plan for some or all goals.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub task: Arc<Task>,
    pub plan: Plan,
    pub origin: Origin,
    pub reached: FixedBitSet,
    /// The names of the other goals, and their weight.
    pub missed: Vec<String>,
    pub loss: Cost,
    pub lost_weight: MetricValue,
    pub changes: Option<Changes>,
}

impl Candidate {
    fn rank(&self) -> (Cost, Cost) {
        (self.loss, self.plan.cost)
    }

    pub fn is_whole(&self) -> bool {
        self.missed.is_empty()
    }
}

/// A path that may miss any goals.
pub(crate) struct Prefix {
    pub steps: Vec<String>,
    pub origin: Origin,
    pub reached_count: usize,
    /// The names of the other goals.
    pub missed: Vec<String>,
}

/// For the observer.
pub(crate) enum News {
    Task(Arc<Task>),
    Draft(Solution),
    Plan(Solution),
    PartialPlan(PartialPlan),
}

/// As in a [`Refutation`](crate::Refutation).
#[derive(Clone, Default)]
pub(crate) struct Explanation {
    pub goals: Vec<String>,
    pub minimality: Minimality,
    pub out_of_reach: Option<OutOfReach>,
}

/// Shared by the threads that work and the one that waits for them.
#[derive(Clone)]
pub(crate) struct Incumbent(Arc<Mutex<Known>>);

pub(crate) struct Known {
    pub wanted: Wanted,
    /// The one that is searched now. Nothing is proved on one that lacks actions.
    pub task: Option<Arc<Task>>,
    pub has_all_actions: bool,
    /// The best, or once it `collects` all of them by their cost. Each with whether it is told.
    plans: Vec<(Arc<Candidate>, bool)>,
    collects: bool,
    /// A better plan that is still being improved.
    draft: Option<Candidate>,
    /// No plan loses less. Of those that lose as little none is cheaper, and that is proved so.
    pub least_loss: Bound,
    pub lower_bound: (Bound, ProvedBy),
    /// Each plan below it has all the actions of a known one.
    pub collected_below: Bound,
    /// Sets of goals that no plan reaches.
    pub conflicts: Vec<Vec<usize>>,
    /// That no plan reaches all goals; or, beside a plan, that none within `max_horizon` is cheaper.
    pub refutation: Option<UserProof>,
    /// The same, also for a task that lacks actions.
    pub is_refuted: bool,
    pub explanation: Explanation,
    /// For the refutation or the optimum, and whether it is saved.
    pub certificate: Option<Arc<Certificate>>,
    pub has_saved_certificate: bool,
    /// The path that has reached the most goals.
    pub furthest: Option<Arc<Prefix>>,
    /// Whether the last stage has ended because its budget was spent.
    pub is_interrupted: bool,
    /// Where the task has only some of the user's plans. It gets them and tells them, but nothing that is proved here.
    outer: Option<Incumbent>,
    /// Hears that there is news, and knows the work so far.
    listener: Option<Monitor>,
    pub news: VecDeque<News>,
}

impl Incumbent {
    pub fn new(wanted: Wanted) -> Self {
        Self(Arc::new(Mutex::new(Known {
            is_interrupted: false,
            outer: None,
            wanted,
            task: None,
            has_all_actions: true,
            plans: Vec::new(),
            collects: false,
            draft: None,
            least_loss: Bound::ZERO,
            lower_bound: (Bound::ZERO, ProvedBy::LowerBound),
            collected_below: Bound::ZERO,
            conflicts: Vec::new(),
            refutation: None,
            is_refuted: false,
            explanation: Explanation::default(),
            certificate: None,
            has_saved_certificate: false,
            furthest: None,
            listener: None,
            news: VecDeque::new(),
        })))
    }

    /// For a task that has only some of the plans of this one's.
    pub fn inner(&self, wanted: Wanted) -> Self {
        let inner = Self::new(wanted);
        inner.known().outer = Some(self.clone());
        inner
    }

    pub fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What engines ask.
impl Known {
    pub fn best(&self) -> Option<Arc<Candidate>> {
        self.plans.first().map(|(best, _)| best.clone())
    }

    /// Nothing if it is a plan for another degree of overlap, whose labels mean nothing here.
    pub fn own_best(&self) -> Option<Arc<Candidate>> {
        self.best().filter(|best| self.task.as_ref().is_some_and(|task| Arc::ptr_eq(task, &best.task)))
    }

    pub fn plans(&self) -> Vec<Arc<Candidate>> {
        self.plans.iter().map(|(plan, _)| plan.clone()).collect()
    }

    pub fn told(&self) -> impl Iterator<Item = &Candidate> {
        self.plans.iter().filter(|(_, is_told)| *is_told).map(|(plan, _)| &**plan)
    }

    pub fn has_a_whole_plan(&self) -> bool {
        self.plans.first().is_some_and(|(best, _)| best.is_whole())
    }

    pub fn loss(&self) -> Bound {
        self.plans.first().map_or(Bound::Infinite, |(best, _)| Bound::At(best.loss))
    }

    /// What the next plan must cost less than.
    pub fn ceiling(&self) -> Bound {
        let cost_at = |position: usize| self.plans.get(position).map(|(each, _)| each.plan.cost);
        let own = match self.wanted.quality {
            _ if !self.collects => cost_at(0).filter(|_| self.loss() <= self.least_loss),
            Quality::Any => None,
            Quality::Anytime => cost_at(self.wanted.count - 1),
            // Many plans are mostly as cheap as the last, so those come first.
            Quality::Optimal => match self.told().last().map(|last| last.plan.cost) {
                Some(cost) if self.collected_below == Bound::At(cost) => Some(cost + Cost(1)),
                _ => cost_at(self.told().count()),
            },
        };
        own.map_or(Bound::Infinite, Bound::At).min(self.wanted.bound)
    }

    pub fn would_take(&self, loss: Cost, cost: Cost) -> bool {
        let is_better = self.collects || self.plans.first().is_none_or(|(best, _)| (loss, cost) < best.rank());
        is_better && self.wanted.bound.is_above(cost)
    }

    pub fn has_a_conflict_among(&self, goals: &FixedBitSet) -> bool {
        self.conflicts.iter().any(|conflict| conflict.iter().all(|&goal| goals[goal]))
    }

    pub fn is_optimal(&self, candidate: &Candidate) -> bool {
        self.has_a_lower_bound()
            && Bound::At(candidate.loss) <= self.least_loss
            && Bound::At(candidate.plan.cost) <= self.lower_bound.0
    }

    /// Not even 0 is one in a task that lacks actions, since those may gain.
    fn has_a_lower_bound(&self) -> bool {
        self.has_all_actions || self.lower_bound.0 > Bound::ZERO
    }

    /// The cost below which a certificate has yet to rule out all plans, if the answer so far is to be the last.
    pub fn claim_to_certify(&self) -> Option<Bound> {
        let claim = match self.best().filter(|best| best.is_whole()) {
            Some(best) => (self.wanted.quality == Quality::Optimal).then_some(Bound::At(best.plan.cost))?,
            None => self.wanted.bound,
        };
        (self.wanted.certifies && self.has_all_actions && self.certificate.is_none() && claim > Bound::ZERO)
            .then_some(claim)
    }

    /// Whether that claim is proved, but by a method that gives no certificate.
    pub fn lacks_only_a_certificate(&self) -> bool {
        self.claim_to_certify().is_some_and(|claim| self.is_refuted || self.lower_bound.0 >= claim)
    }

    pub fn is_refuted_for_good(&self) -> bool {
        self.is_refuted && self.claim_to_certify().is_none()
    }

    /// Whether it has as many plans as are wanted, or all that there are.
    pub fn has_enough_plans(&self) -> bool {
        let is_full = self.wanted.quality != Quality::Anytime && self.told().count() >= self.wanted.count;
        is_full || self.collected_below >= self.ceiling()
    }
}

/// What the planner and the engines add.
impl Known {
    /// The plans so far are `carried` over to the new task, if it has all actions.
    /// The `bound` is in its costs.
    pub fn begin_task(
        &mut self,
        task: Arc<Task>,
        bound: Bound,
        has_all_actions: bool,
        carried: Vec<Candidate>,
        listener: &Monitor,
    ) {
        self.wanted.bound = bound;
        self.plans.iter_mut().zip(carried).for_each(|((old, _), new)| *old = new.into());
        self.plans.sort_by_key(|(plan, _)| plan.rank());
        (self.task, self.has_all_actions, self.is_refuted) = (Some(task.clone()), has_all_actions, false);
        self.is_interrupted = false;
        match &self.outer {
            Some(outer) => outer.known().begin_task(task, bound, false, Vec::new(), listener),
            None => {
                self.listener = Some(listener.clone());
                self.tell(News::Task(task));
            }
        }
    }

    /// From now on each plan is kept, whatever it costs.
    pub fn collect(&mut self) {
        (self.collects, self.collected_below) = (true, self.collected_below.max(self.lower_bound.0));
    }

    pub fn add_draft(&mut self, draft: Candidate) {
        if let Some(mut outer) = self.outer.as_ref().map(Incumbent::known)
            && outer.wanted.quality != Quality::Optimal
            && outer.would_take(draft.loss, draft.plan.cost)
        {
            outer.add_draft(draft.clone());
        }
        self.tell(News::Draft(self.solution(&draft, false)));
        self.draft = Some(draft);
    }

    pub fn add(&mut self, candidate: Candidate) {
        self.draft = None;
        self.outer.iter().for_each(|outer| outer.known().add(candidate.clone()));
        if !self.would_take(candidate.loss, candidate.plan.cost) {
            return;
        }
        if !self.collects {
            self.plans.clear();
            let waits = self.wanted.quality == Quality::Optimal && candidate.is_whole();
            let (_, name) = candidate.task.metric().as_bounds("Lower", "Upper");
            self.listener
                .iter()
                .filter(|_| waits)
                .for_each(|log| log.log(format!("{name} bound: {}", candidate.plan.value())));
        }
        let position = self.plans.partition_point(|(known, _)| known.rank() <= candidate.rank());
        self.plans.insert(position, (candidate.into(), false));
        self.tell_plans();
    }

    pub fn note_path(&mut self, path: Arc<Prefix>) {
        self.outer.iter().for_each(|outer| outer.known().note_path(path.clone()));
        if self.furthest.as_ref().is_none_or(|known| path.reached_count >= known.reached_count) {
            self.furthest = Some(path);
        }
    }

    /// For the plans that lose least.
    pub fn refute(&mut self, mut proof: UserProof) {
        let suffices = |own: &Arc<Certificate>| self.claim_to_certify().is_some_and(|claim| own.bound() >= claim);
        if let Some(certificate) = proof.certificate.take().filter(suffices) {
            self.certificate = Some(certificate);
        }
        let bound = if let Scope::CheaperThan(cost) = proof.scope { Some(Bound::At(cost)) } else { None };
        if let Some(bound) = bound.filter(|&bound| bound > self.lower_bound.0 && self.has_all_actions) {
            self.lower_bound = (bound, proof.proved_by);
            self.tell_plans();
        }
        if bound.is_none_or(|bound| bound >= self.wanted.bound && !self.has_a_whole_plan()) {
            // A lower bound may have gone beyond what was asked.
            if let (Scope::CheaperThan(cost), Bound::At(asked)) = (&mut proof.scope, self.wanted.bound) {
                *cost = asked;
            }
            self.is_refuted = true;
            self.refutation = self.refutation.take().or(self.has_all_actions.then_some(proof));
        }
    }

    pub fn raise_collected_bound(&mut self, bound: Bound) {
        self.is_refuted |= !self.has_all_actions && bound >= self.ceiling();
        if self.has_all_actions {
            self.collected_below = self.collected_below.max(bound);
            self.tell_plans();
        }
    }

    /// With a `proof` that no plan below the bound reaches these goals.
    pub fn add_conflict(&mut self, goals: Vec<usize>, mut proof: UserProof) {
        // Under a bound, the goals may have been dropped by proofs that say less.
        let is_about_all_plans = proof.scope == Scope::AllPlans && !self.wanted.bound.is_finite();
        proof.conflicting_goals = goals.iter().filter(|_| is_about_all_plans).map(|&goal| GoalId::new(goal)).collect();
        self.refutation.take_if(|known| known.conflicting_goals.is_empty() && is_about_all_plans);
        self.conflicts.extend(self.has_all_actions.then_some(goals));
        self.refute(proof);
    }

    /// The lower bound on the cost was about plans that lose less.
    pub fn raise_least_loss(&mut self, loss: Bound, proved_by: ProvedBy) {
        if loss > self.least_loss && self.has_all_actions {
            self.refute(Proof::unsolvable(proved_by, "every plan misses a goal"));
            (self.least_loss, self.lower_bound) = (loss, (Bound::ZERO, ProvedBy::LowerBound));
        }
    }

    /// At the end of the run. A draft counts as it is, and a partial plan is told once more if more is proved of it.
    pub fn close(&mut self) {
        self.draft.take().into_iter().for_each(|draft| self.add(draft));
        if let Some((best, is_told)) = self.plans.first_mut().filter(|(best, _)| !best.is_whole()) {
            *is_told &= Bound::At(best.loss) > self.least_loss;
        }
        self.tell_plans();
        self.listener = None;
    }
}

/// What the observer hears.
impl Known {
    fn tell(&mut self, news: News) {
        if let Some(listener) = &self.listener {
            self.news.push_back(news);
            listener.send(Event::News);
        }
    }

    fn tell_plans(&mut self) {
        for position in 0..self.plans.len() {
            let ((candidate, is_told), awaits_proof) = (&self.plans[position], self.wanted.quality == Quality::Optimal);
            let is_next =
                Bound::At(candidate.plan.cost) <= self.collected_below && self.told().count() < self.wanted.count;
            if *is_told || (awaits_proof && !if self.collects { is_next } else { self.is_optimal(candidate) }) {
                continue;
            }
            let news = match candidate.is_whole() {
                true => News::Plan(self.solution(candidate, awaits_proof)),
                false => News::PartialPlan(self.partial_plan(candidate)),
            };
            let own_task = candidate.task.clone();
            let other_task = self.task.clone().filter(|task| task.timing().is_some() && !Arc::ptr_eq(task, &own_task));
            self.plans[position].1 = true;
            match other_task {
                Some(task) => {
                    [News::Task(own_task), news, News::Task(task)].into_iter().for_each(|news| self.tell(news))
                }
                None => self.tell(news),
            }
        }
    }

    pub fn metric(&self) -> Metric {
        self.task.as_ref().map(|task| task.metric().clone()).unwrap_or_default()
    }

    /// The user's word for a bound on the cost.
    pub fn value_of(&self, bound: Bound) -> Option<MetricValue> {
        let asked = self.wanted.limit.filter(|_| bound == self.wanted.bound);
        asked.or_else(|| self.metric().value(Cost(bound.finite()?)))
    }

    /// Such as "costs less than 8".
    pub fn words_for(&self, bound: Bound) -> Option<String> {
        self.value_of(bound).map(|value| format!("{} {value}", self.metric().words_for_better()))
    }

    /// No plan that loses least has a better value. The best costs no more than `most`.
    pub fn best_possible(&self, most: Bound) -> Option<MetricValue> {
        self.metric().value(Cost(self.lower_bound.0.min(most).finite().filter(|_| self.has_a_lower_bound())?))
    }

    /// The same as a whole number from 0.
    pub fn whole_lower_bound(&self, most: Bound) -> u64 {
        self.best_possible(most).filter(|_| !self.metric().maximises).map_or(0, MetricValue::rounded_down)
    }

    pub fn solution(&self, candidate: &Candidate, may_claim: bool) -> Solution {
        let Candidate { plan, origin, changes, .. } = candidate;
        let ((_, proved_by), optimal) = (self.lower_bound, may_claim && self.is_optimal(candidate));
        Solution {
            plan: plan.clone(),
            horizon: origin.horizon,
            optimal,
            found_by: origin.found_by,
            proved_by: optimal.then_some(proved_by),
            lower_bound: self.whole_lower_bound(Bound::At(plan.cost)),
            best_possible: self.best_possible(Bound::At(plan.cost)),
            work: self.listener.as_ref().map_or(0, Monitor::work),
            changes: *changes,
            no_more_plans: false,
        }
    }

    pub fn partial_plan(&self, candidate: &Candidate) -> PartialPlan {
        PartialPlan {
            solution: self.solution(candidate, self.wanted.quality != Quality::Any),
            unreached_goals: candidate.missed.clone(),
            reached_count: candidate.reached.count_ones(..),
            lost_weight: candidate.lost_weight.rounded(),
            lost_value: candidate.lost_weight,
            is_best: Bound::At(candidate.loss) <= self.least_loss,
            bound: self.words_for(self.wanted.bound),
        }
    }
}
