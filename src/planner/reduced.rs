//! A task made ready for encoding by a list of reductions.

use super::context::Planner;
use crate::analysis::{self, Mutexes, Pruning};
use crate::error::Result;
use crate::options::{MILLION, Settings, Transform};
use crate::run::Monitor;
use crate::solve::{Analyses, Evidence, Problem};
use crate::task::{GoalId, Label, Outcome, Proof, Reduction, Task, UserProof, found, sorted_set};
use crate::transform::{Costs, FewerLabels, compile, transform};

/// The shares of the remaining time that transformations and then mutexes may take.
const TRANSFORM_SHARE: f64 = 0.3;
const MUTEX_SHARE: f64 = 0.3;
/// A proof gains far more from mutexes than a first plan does, so with `optimal` they may take this many times the work.
const OPTIMAL_MUTEX_FACTOR: usize = 10;

pub(crate) struct Reduced<'a> {
    original: &'a Task,
    /// Each is of the task that the one before gives.
    reductions: Vec<Box<dyn Reduction>>,
    /// Of the last task.
    mutexes: Option<Mutexes>,
    analyses: Analyses,
    evidence: Evidence,
}

impl<'a> Reduced<'a> {
    /// The user's own states under fewer labels, for provers that are to give `evidence`.
    pub fn exact(original: &'a Task, reduction: FewerLabels, mutexes: Option<Mutexes>, evidence: Evidence) -> Self {
        Self { original, reductions: vec![Box::new(reduction)], mutexes, analyses: Analyses::default(), evidence }
    }

    pub fn mutexes(&self) -> Option<&Mutexes> {
        self.mutexes.as_ref()
    }

    pub fn as_it_is(original: &'a Task) -> Self {
        let (reductions, mutexes, analyses) = Default::default();
        Self { original, reductions, mutexes, analyses, evidence: Evidence::None }
    }

    pub fn task(&self) -> &Task {
        self.reductions.last().map_or(self.original, |last| last.task())
    }

    /// A bound is passed on only where it means the same as in the user's task.
    pub fn problem<'p>(&'p self, settings: &'p Settings, bound: Option<u64>) -> Problem<'p> {
        Problem {
            task: self.task(),
            mutexes: self.mutexes.as_ref(),
            analyses: &self.analyses,
            settings,
            bound: bound.filter(|_| self.keeps_costs()),
            evidence: self.evidence,
        }
    }

    /// Turns a plan of [`Self::task`] into one of the user's task.
    pub fn lift(&self, plan: &[Label], monitor: &Monitor) -> Result<Vec<Label>> {
        let spend = |work| monitor.spend(work);
        self.reductions.iter().rev().try_fold(plan.to_vec(), |plan, reduction| reduction.lift(&plan, &spend))
    }

    /// The only way from a prover's evidence to the user's. It is lost where a reduction may have renumbered factors or states.
    pub fn proof_for_the_user(&self, proof: Proof) -> UserProof {
        if self.evidence == Evidence::None {
            return proof.without_evidence();
        }
        let (goals, mut goal_of) = (self.original.goals(), vec![None; self.original.factor_count()]);
        for (id, goal) in GoalId::all(goals.len()).zip(&*goals) {
            goal.factors.iter().for_each(|factor| goal_of[factor.index()] = Some(id));
        }
        let Proof { scope, proved_by, reason, clashing_goals, certificate } = proof;
        let clashing_goals = sorted_set(clashing_goals.iter().filter_map(|factor| goal_of[factor.index()]));
        Proof { scope, proved_by, reason, clashing_goals, certificate }
    }

    pub fn keeps_costs(&self) -> bool {
        self.reductions.iter().all(|reduction| reduction.keeps().cost)
    }

    pub fn keeps_length(&self) -> bool {
        self.reductions.iter().all(|reduction| reduction.keeps().horizon)
    }
}

/// The reductions, with their log lines and figures.
impl<'a> Planner<'a> {
    pub fn reduce(self, costs: Costs) -> Result<Outcome<Reduced<'a>>> {
        let mut reduced = found!(self.transform(costs)?);
        if self.settings.mutexes {
            let before = reduced.task().part_count();
            reduced = found!(self.prune_by_mutexes(reduced)?);
            // What is left has many factors that never change. A proof visits each of them millions of times.
            if self.settings.optimal && 2 * reduced.task().part_count() < before {
                reduced = found!(self.transform_further(Reduced { mutexes: None, ..reduced }, costs)?);
                reduced = found!(self.prune_by_mutexes(reduced)?);
            }
        }
        Ok(Outcome::Found(reduced))
    }

    pub fn transform(self, costs: Costs) -> Result<Outcome<Reduced<'a>>> {
        self.transform_further(Reduced::as_it_is(self.task), costs)
    }

    fn transform_further(self, mut reduced: Reduced<'a>, costs: Costs) -> Result<Outcome<Reduced<'a>>> {
        let Self { task, settings, monitor, recorder, .. } = self;
        let share = monitor.share_of_time(TRANSFORM_SHARE);
        if !reduced.task().logic().is_empty() && settings.transform != Transform::None {
            reduced.reductions.push(Box::new(recorder.timed("transform", || compile(reduced.task(), &share))?));
        }
        let transformed = found!(recorder.timed("transform", || transform(reduced.task(), settings, costs, &share))?);
        reduced.reductions.push(Box::new(transformed));
        let (before, after) = (task.size(), reduced.task().size());
        let seconds = recorder.figures().seconds["transform"];
        monitor.log(format!("Transformed by {} in {seconds:.3}s from {before} to {after}", settings.transform));
        recorder.figures().transformed_task = Some(after);
        let logic = reduced.task().logic();
        if !task.logic().is_empty() {
            let (derived, guarded) = (logic.axioms.definitions().len(), logic.guards.len());
            monitor.log(format!("Compiling leaves {derived} derived factors and {guarded} labels with guards"));
        }
        Ok(Outcome::Found(reduced))
    }

    fn prune_by_mutexes(self, mut reduced: Reduced<'a>) -> Result<Outcome<Reduced<'a>>> {
        let share = self.monitor.share_of_time(MUTEX_SHARE);
        let patience = if self.settings.optimal { OPTIMAL_MUTEX_FACTOR } else { 1 };
        let budget = self.settings.tune.h2_work.saturating_mul(patience * MILLION as usize);
        let pruned = self.recorder.timed("analyse", || analysis::prune_with_mutexes(reduced.task(), budget, &share))?;
        let seconds = self.recorder.figures().seconds["analyse"];
        match pruned {
            Pruning::Refuted(proof) => return Ok(Outcome::Refuted(proof)),
            Pruning::Done(subtask, mutexes) => {
                self.monitor.log(format!("Mutexes in {seconds:.3}s leave {}", subtask.task.size()));
                reduced.reductions.push(subtask);
                reduced.mutexes = Some(mutexes);
            }
            Pruning::TooCostly(Some((mutexes, count))) => {
                self.monitor.log(format!("Mutexes in {seconds:.3}s: only {count} groups, since h^2 costs too much"));
                reduced.mutexes = Some(mutexes);
            }
            Pruning::TooCostly(None) => self.monitor.log(format!("Mutexes given up after {seconds:.3}s")),
        }
        Ok(Outcome::Found(reduced))
    }
}
