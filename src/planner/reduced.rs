//! A task made ready for the engines by a list of reductions.

use crate::analysis::{self, Mutexes, Pruning, facts_under, forward_mutexes};
use crate::engines::{Analyses, Evidence, Problem};
use crate::run::{MILLION, Monitor, ProvedBy, Result, Settings, Transform};
use crate::task::certificate::Inference;
use crate::task::{Bound, FactorId, GoalId, Label, Outcome, Proof, Reduction, Task, UserProof, found, sorted_set};
use crate::transform::{Bare, Costs, FewerLabels, compile, reroute, transform, with_preferences_as_costs};
use fixedbitset::FixedBitSet;
use std::sync::Arc;
use std::time::Instant;

/// The share of the remaining time that the transformations may take, and then the mutexes.
const SHARE_OF_TIME: f64 = 0.3;
/// A proof of an optimum gains far more from mutexes than a first plan does, so there they may take this many times the work.
const THOROUGH_MUTEX_FACTOR: usize = 10;

pub(crate) struct Reduced {
    pub(super) original: Arc<Task>,
    /// Each is of the task that the one before gives.
    reductions: Vec<Box<dyn Reduction>>,
    /// Of the last task.
    mutexes: Option<Mutexes>,
    pub(super) analyses: Analyses,
    evidence: Evidence,
    /// From the original to the last task, if it certifies.
    inferences: Vec<Inference>,
}

impl Reduced {
    pub fn as_it_is(original: Arc<Task>) -> Self {
        let (reductions, mutexes, analyses, inferences) = Default::default();
        Self { original, reductions, mutexes, analyses, evidence: Evidence::None, inferences }
    }

    /// Its reductions will justify themselves. Axioms and guards then stay as they are.
    pub(super) fn certifying(original: Arc<Task>) -> Self {
        Self { evidence: Evidence::Certificate, ..Self::as_it_is(original) }
    }

    pub(super) fn certifies(&self) -> bool {
        self.evidence == Evidence::Certificate
    }

    /// For a proof about the last task.
    fn traced_back(&self, proof: Proof) -> Proof {
        proof.after(self.certifies().then_some(&self.inferences))
    }

    pub fn task(&self) -> &Task {
        self.reductions.last().map_or(&self.original, |last| last.task())
    }

    /// A bound is passed on only where it means the same as in the original.
    pub fn problem<'a>(&'a self, settings: &'a Settings, bound: Bound, max_horizon: Option<u64>) -> Problem<'a> {
        let (Self { mutexes, analyses, evidence, .. }, task) = (self, self.task());
        let bound = if self.keeps_costs() { bound } else { Bound::Infinite };
        Problem { task, mutexes: mutexes.as_ref(), analyses, settings, bound, max_horizon, evidence: *evidence }
    }

    pub(super) fn keeps_costs(&self) -> bool {
        self.reductions.iter().all(|reduction| reduction.keeps().cost)
    }

    /// Turns a path through [`Self::task`] into one through the original. No limit ends that while anybody waits.
    pub fn reconstruct(&self, labels: Vec<Label>, settings: &Settings, monitor: &Monitor) -> Result<Vec<Label>> {
        let monitor = &monitor.with_grace();
        let spend = |work| monitor.spend(work);
        let labels = self.reductions.iter().rev().try_fold(labels, |path, each| each.reconstruct(&path, &spend))?;
        // Shrinking chose its τ-paths by the costs of reduced labels, which are the least of several. Polishing mends that too.
        let has_own_paths = self.reductions.iter().all(|reduction| reduction.keeps().horizon);
        if has_own_paths || settings.improve_plan || self.original.preferences().is_some() {
            Ok(labels)
        } else {
            reroute(&self.original, &labels, monitor)
        }
    }

    /// The only way from a prover's evidence to the user's. Goals are lost where a reduction may have renumbered factors or states.
    pub(super) fn proof_for_the_user(&self, proof: Proof) -> UserProof {
        if self.evidence != Evidence::ConflictingGoals {
            return self.traced_back(proof).with_goals(Vec::new());
        }
        let (goals, mut goal_of) = (self.original.goals(), vec![None; self.original.factor_count()]);
        for (id, goal) in GoalId::all(goals.len()).zip(&*goals) {
            goal.factors.iter().for_each(|factor| goal_of[factor.index()] = Some(id));
        }
        let goals = sorted_set(proof.conflicting_goals.iter().filter_map(|factor| goal_of[factor.index()]));
        proof.with_goals(goals)
    }
}

/// The reductions, with their log lines and figures.
impl Reduced {
    /// By the options `transform` and `mutexes`. First preferences become costs, or else they and the times go. What keeps numbers or
    /// times is not reduced further.
    pub fn reduced(
        self,
        costs: Costs,
        is_thorough: bool,
        settings: &Settings,
        monitor: &Monitor,
    ) -> Result<Outcome<Self>> {
        let (task, mut reduced) = (self.original.clone(), self);
        if costs == Costs::Kept && task.preferences().is_some() {
            reduced
                .reductions
                .push(Box::new(monitor.timed("transform", || with_preferences_as_costs(&task, monitor))?));
        } else if task.has_times_or_preferences() {
            reduced.reductions.push(Box::new(Bare::new(&task)));
        }
        if reduced.task().has_numbers() || reduced.task().timing().is_some() {
            return Ok(Outcome::Found(reduced));
        }
        let transformed = found!(reduced.transformed(costs, settings, monitor)?);
        if !settings.mutexes {
            return Ok(Outcome::Found(transformed));
        }
        let patience = if is_thorough { THOROUGH_MUTEX_FACTOR } else { 1 };
        let (budget, before) =
            (settings.tune.h2_work.saturating_mul(patience * MILLION as usize), transformed.task().part_count());
        let pruned = found!(transformed.pruned_by_mutexes(budget, monitor)?);
        // What is left has many factors that never change. A proof visits each of them millions of times.
        if is_thorough && 2 * pruned.task().part_count() < before {
            return found!(pruned.transformed(costs, settings, monitor)?).pruned_by_mutexes(budget, monitor);
        }
        Ok(Outcome::Found(pruned))
    }

    pub fn transformed(mut self, costs: Costs, settings: &Settings, monitor: &Monitor) -> Result<Outcome<Self>> {
        let (share, start) = (&monitor.share_of_time(SHARE_OF_TIME), Instant::now());
        if !self.task().logic().is_empty() && settings.transform != Transform::None && !self.certifies() {
            self.reductions.push(Box::new(monitor.timed("transform", || compile(self.task(), share))?));
        }
        let mut transformed =
            match monitor.timed("transform", || transform(self.task(), settings, costs, self.certifies(), share))? {
                Outcome::Found(transformed) => transformed,
                Outcome::Refuted(proof) => return Ok(Outcome::Refuted(self.traced_back(proof))),
            };
        self.inferences.append(&mut transformed.inferences);
        self.reductions.push(Box::new(transformed));
        let (before, after, seconds) = (self.original.size(), self.task().size(), start.elapsed().as_secs_f64());
        monitor.log(format!("Transformed by {} in {seconds:.3}s from {before} to {after}", settings.transform));
        monitor.record(|figures| figures.transformed_task = Some(after));
        if !self.original.logic().is_empty() && !self.certifies() {
            let (derived, guarded) = (self.task().logic().axioms.definitions().len(), self.task().logic().guards.len());
            monitor.log(format!("Compiling leaves {derived} derived factors and {guarded} labels with guards"));
        }
        Ok(Outcome::Found(Self { mutexes: None, ..self }))
    }

    fn pruned_by_mutexes(mut self, budget: usize, monitor: &Monitor) -> Result<Outcome<Self>> {
        let (share, start) = (&monitor.share_of_time(SHARE_OF_TIME), Instant::now());
        let mut inferences = self.certifies().then(Vec::new);
        let pruned = monitor
            .timed("analyse", || analysis::prune_with_mutexes(self.task(), budget, inferences.as_mut(), share))?;
        self.inferences.extend(inferences.into_iter().flatten());
        let seconds = start.elapsed().as_secs_f64();
        match pruned {
            Pruning::Refuted(proof) => return Ok(Outcome::Refuted(self.traced_back(proof))),
            Pruning::Done(subtask, mutexes) => {
                monitor.log(format!("Mutexes in {seconds:.3}s leave {}", subtask.task.size()));
                self.reductions.push(subtask);
                self.mutexes = Some(mutexes);
            }
            Pruning::TooCostly(Some((mutexes, count))) => {
                monitor.log(format!("Mutexes in {seconds:.3}s: only {count} groups, since h^2 costs too much"));
                self.mutexes = Some(mutexes);
            }
            Pruning::TooCostly(None) => monitor.log(format!("Mutexes given up after {seconds:.3}s")),
        }
        Ok(Outcome::Found(self))
    }

    /// For provers that are to name goals: the original's own states under fewer labels, with nothing that depends on the goal.
    /// The other reductions renumber states, and drop those that lead to no goal.
    pub(super) fn exact(
        original: Arc<Task>,
        mutex_budget: usize,
        settings: &Settings,
        monitor: &Monitor,
    ) -> Result<Self> {
        let share = &monitor.share_of_time(SHARE_OF_TIME);
        let reduction = FewerLabels::new(&original, Costs::Ignored, share)?;
        let mutexes = if settings.mutexes { forward_mutexes(reduction.task(), mutex_budget, share)? } else { None };
        Ok(Self {
            reductions: vec![Box::new(reduction)],
            mutexes,
            evidence: Evidence::ConflictingGoals,
            ..Self::as_it_is(original)
        })
    }

    /// For an exact task.
    pub(super) fn proof_by_mutexes(&self) -> Option<UserProof> {
        let mutexes = self.mutexes.as_ref()?;
        Some(self.proof_for_the_user(Proof {
            conflicting_goals: conflict_by_mutexes(self.task(), mutexes)?,
            ..Proof::unsolvable(ProvedBy::Mutexes, "by mutexes, no reachable state is a goal")
        }))
    }
}

/// A goal that is never reached, or two that are mutex.
fn conflict_by_mutexes(task: &Task, mutexes: &Mutexes) -> Option<Vec<FactorId>> {
    let goals = task.factors_with_goal();
    let partners_of = |goal: FactorId| facts_under(task, Some(mutexes), &[(goal, &task.factor(goal).goals)]);
    let partners = Vec::from_iter(goals.iter().map(|&goal| (goal, partners_of(goal))));
    let has_none = |facts: &FixedBitSet, goal: FactorId| task.goal_facts(goal).all(|fact| !facts[fact.index()]);
    let alone = partners.iter().find(|(goal, facts)| has_none(facts, *goal)).map(|(goal, _)| vec![*goal]);
    alone.or_else(|| {
        partners.iter().find_map(|(goal, facts)| {
            goals.iter().find(|&&other| has_none(facts, other)).map(|&other| vec![*goal, other])
        })
    })
}
