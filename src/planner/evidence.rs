//! What comes with a proof that there is no plan: the goals that clash, and a certificate.
//!
//! The reductions for planning renumber states and drop those that lead to no goal. So both are looked for on the user's
//! own states, with nothing that depends on the goal.

use super::context::Planner;
use super::reduced::Reduced;
use super::verdict::{Clash, Conclusion};
use crate::analysis::{Mutexes, facts_under, forward_mutexes};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{json, output};
use crate::options::Explain;
use crate::refutation::ProvedBy;
use crate::solve::{Evidence, Work, prove};
use crate::statistics::Recorder;
use crate::task::{FactorId, LostGoal, Outcome, Proof, Reduction, Task};
use crate::transform::{Costs, FewerLabels};
use fixedbitset::FixedBitSet;
use std::path::Path;

/// The share of the remaining time that preparing the task may take.
const PREPARING_SHARE: f64 = 0.3;
/// A first clash is looked for in a fraction of a second: with this much for mutexes and for the provers.
const MUTEX_BUDGET: usize = 100_000_000;
const PROVER_BUDGET: u64 = 15_000_000;
/// With `explain=brief` a smallest one gets this much work, unless the task has more parts.
const BRIEF_WORK: Work = 60_000_000;
const MAX_PARTS: usize = 500_000;
/// The shares of the remaining time for both. The rest is for handing in the proof.
const BRIEF_SHARE: f64 = 0.5;
const FULL_SHARE: f64 = 0.9;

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

    /// Writes the certificate if one is asked for, and looks for the goals that clash.
    pub(super) fn with_evidence(&self, mut proof: Proof, exact: Option<&Reduced>) -> Result<Conclusion> {
        if let Some(path) = &self.settings.certificate {
            if let Some(exact) = exact.filter(|_| proof.certificate.is_none()) {
                self.monitor.log("There is no plan, but that proof gives no certificate. Looking for one that does.");
                let certified = prove(exact.problem(self.settings, None), u64::MAX, self.monitor)?;
                proof = certified.ok_or_else(|| self.monitor.out_of_memory("no certificate fits within"))?;
            }
            let cubes = proof.certificate.take().expect("the provers were asked for one");
            self.monitor.check()?;
            output::write_whole(path, |out| json::write_certificate(&cubes, out))?;
            self.monitor.log(format!("Certificate of {} cubes written to {}", cubes.len(), path.display()));
        }
        let clash = self.clash(&proof.clashing_goals)?;
        Ok(Conclusion::Unsolvable(proof, clash))
    }

    /// From the goals that the proof has `named`, if any. The task is unsolvable already, so no limit is a failure here.
    fn clash(&self, named: &[FactorId]) -> Result<Clash> {
        let (work, share) = match self.settings.explain {
            Explain::None => return Ok(Clash::default()),
            Explain::Brief => (BRIEF_WORK, BRIEF_SHARE),
            Explain::Full => (Work::MAX, FULL_SHARE),
        };
        let (task, named, out_of_reach) = match self.task.lost_goal() {
            Some(LostGoal::Contradictory { task, goals }) => (&**task, &goals[..], None),
            Some(LostGoal::OutOfReach(why)) => (self.task, named, why.clone()),
            None => (self.task, named, None),
        };
        let (monitor, recorder) = (self.monitor.share_of_time(share), Recorder::default());
        let planner = Planner::new(task, self.settings, &monitor, &recorder);
        let is_affordable = self.settings.explain == Explain::Full || task.part_count() <= MAX_PARTS;
        let first = (!named.is_empty()).then(|| named.to_vec());
        let first = first.or_else(|| is_affordable.then(|| planner.first_clash())?).unwrap_or(task.factors_with_goal());
        let (goals, minimality) = planner.smallest_clash(&first, if is_affordable { work } else { 0 })?;
        Ok(Clash { goals: goals.into_iter().map(|goal| task.describe_goal(goal)).collect(), minimality, out_of_reach })
    }

    /// The goals that a brief proof on the user's own states needs.
    fn first_clash(&self) -> Option<Vec<FactorId>> {
        if self.task.factors_with_goal().len() == 1 {
            return None;
        }
        let proof = match self.exact(Evidence::ClashingGoals, MUTEX_BUDGET).ok()? {
            Outcome::Found(exact) => prove(exact.problem(self.settings, None), PROVER_BUDGET, self.monitor).ok()??,
            Outcome::Refuted(proof) => proof,
        };
        Some(proof.clashing_goals).filter(|goals| !goals.is_empty())
    }
}
