//! What comes with a proof that there is no plan: the goals that clash, and a certificate.
//!
//! The reductions for planning renumber states and drop those that lead to no goal. So both are looked for on the user's
//! own states, with nothing that depends on the goal.

use super::context::Planner;
use super::reduced::Reduced;
use crate::analysis::{Mutexes, facts_under, forward_mutexes};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{json, output};
use crate::refutation::ProvedBy;
use crate::solve::{Evidence, prove};
use crate::task::{FactorId, Outcome, Proof, Reduction, Task};
use crate::transform::{Costs, FewerLabels};
use fixedbitset::FixedBitSet;
use std::path::Path;

/// The share of the remaining time that preparing the task may take.
const PREPARING_SHARE: f64 = 0.3;
/// Naming the goals is an extra, so it gets a fraction of a second: this much for mutexes and for the provers.
const MUTEX_BUDGET: usize = 100_000_000;
const PROVER_BUDGET: u64 = 15_000_000;
const MAX_PARTS: usize = 500_000;

/// A goal that is never reached, or two that are mutex.
fn clash_by_mutexes(task: &Task, mutexes: &Mutexes) -> Option<Vec<FactorId>> {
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

impl<'a> Planner<'a> {
    /// The task on which the provers look for a certificate.
    pub(super) fn task_to_certify(&self, path: &Path) -> Result<Outcome<Reduced<'a>>> {
        if let Some(name) = self.task.describe_a_derived_fact() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("option certificate: not for a task with axioms, and {name} is derived"),
            ));
        }
        output::check_writable(path, &[])?;
        self.exact(Evidence::Certificate, usize::MAX)
    }

    fn exact(&self, evidence: Evidence, mutex_budget: usize) -> Result<Outcome<Reduced<'a>>> {
        let share = self.monitor.share_of_time(PREPARING_SHARE);
        let reduction = FewerLabels::new(self.task, Costs::Ignored, &share)?;
        let task = reduction.task();
        let mutexes = if self.settings.mutexes { forward_mutexes(task, mutex_budget, &share)? } else { None };
        if let Some(mutexes) = &mutexes
            && let Some(clashing_goals) = clash_by_mutexes(task, mutexes)
        {
            let certificate = (evidence == Evidence::Certificate).then(|| mutexes.as_cubes(task));
            return Ok(Outcome::Refuted(Proof {
                clashing_goals,
                certificate,
                ..Proof::unsolvable(ProvedBy::Mutexes, "by mutexes, no reachable state is a goal")
            }));
        }
        Ok(Outcome::Found(Reduced::exact(self.task, reduction, mutexes, evidence)))
    }

    /// Writes the certificate if one is asked for, and else looks for the goals that clash.
    pub(super) fn add_evidence(&self, mut proof: Proof, exact: Option<&Reduced>) -> Result<Proof> {
        match &self.settings.certificate {
            Some(path) => {
                if let Some(exact) = exact.filter(|_| proof.certificate.is_none()) {
                    self.monitor
                        .log("There is no plan, but that proof gives no certificate. Looking for one that does.");
                    let certified = prove(exact.problem(self.settings, None), u64::MAX, self.monitor)?;
                    proof = certified.ok_or_else(|| self.monitor.out_of_memory("no certificate fits within"))?;
                }
                let cubes = proof.certificate.take().expect("the provers were asked for one");
                self.monitor.check()?;
                output::write_whole(path, |out| json::write_certificate(&cubes, out))?;
                self.monitor.log(format!("Certificate of {} cubes written to {}", cubes.len(), path.display()));
            }
            None => proof.clashing_goals = self.clashing_goals().unwrap_or_default(),
        }
        Ok(proof)
    }

    /// The task is unsolvable already, so a limit that ends this is no failure.
    fn clashing_goals(&self) -> Option<Vec<FactorId>> {
        let goals = self.task.factors_with_goal();
        if goals.len() == 1 {
            return Some(goals);
        }
        let exact = (self.task.part_count() <= MAX_PARTS).then(|| self.exact(Evidence::ClashingGoals, MUTEX_BUDGET));
        let proof = match exact?.ok()? {
            Outcome::Found(exact) => prove(exact.problem(self.settings, None), PROVER_BUDGET, self.monitor).ok()??,
            Outcome::Refuted(proof) => proof,
        };
        Some(proof.clashing_goals)
    }
}
