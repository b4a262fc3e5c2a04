//! What comes with a proof that there is no plan: the goals that clash, and a certificate.
//!
//! The reductions for planning renumber states and drop those that lead to no goal. So both are looked for on the user's
//! own states, with nothing that depends on the goal.

use super::context::Planner;
use super::reduced::Reduced;
use super::verdict::{Clash, Conclusion};
use crate::analysis::{Mutexes, facts_under, forward_mutexes};
use crate::error::Result;
use crate::files::write_whole;
use crate::format::json;
use crate::options::Explain;
use crate::refutation::ProvedBy;
use crate::solve::{Evidence, Work, prove};
use crate::statistics::Recorder;
use crate::task::{FactorId, GoalId, LostGoal, Proof, Reduction, Task, UserProof};
use crate::transform::{Costs, FewerLabels};
use fixedbitset::FixedBitSet;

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
    /// The task on which the provers look for a certificate, and the proof if its mutexes are one.
    pub(super) fn task_to_certify(&self) -> Result<(Reduced<'a>, Option<UserProof>)> {
        self.exact(Evidence::Certificate, usize::MAX)
    }

    fn exact(&self, evidence: Evidence, mutex_budget: usize) -> Result<(Reduced<'a>, Option<UserProof>)> {
        let share = self.monitor.share_of_time(PREPARING_SHARE);
        let reduction = FewerLabels::new(self.task, Costs::Ignored, &share)?;
        let mutexes =
            if self.settings.mutexes { forward_mutexes(reduction.task(), mutex_budget, &share)? } else { None };
        let exact = Reduced::exact(self.task, reduction, mutexes, evidence);
        let proof = exact.mutexes().and_then(|mutexes| {
            Some(exact.proof_for_the_user(Proof {
                clashing_goals: clash_by_mutexes(exact.task(), mutexes)?,
                certificate: (evidence == Evidence::Certificate).then(|| mutexes.as_cubes(exact.task())),
                ..Proof::unsolvable(ProvedBy::Mutexes, "by mutexes, no reachable state is a goal")
            }))
        });
        Ok((exact, proof))
    }

    fn prove_on(&self, exact: &Reduced, budget: Work) -> Result<Option<UserProof>> {
        let proof = prove(exact.problem(self.settings, None), budget, self.monitor)?;
        Ok(proof.map(|proof| exact.proof_for_the_user(proof)))
    }

    /// Writes the certificate if one is asked for, and looks for the goals that clash.
    pub(super) fn with_evidence(&self, mut proof: UserProof, exact: Option<&Reduced>) -> Result<Conclusion> {
        if let Some(path) = &self.settings.certificate {
            if let Some(exact) = exact.filter(|_| proof.certificate.is_none()) {
                self.monitor.log("There is no plan, but that proof gives no certificate. Looking for one that does.");
                let certified = self.prove_on(exact, Work::MAX)?;
                proof = certified.ok_or_else(|| self.monitor.out_of_memory("no certificate fits within"))?;
            }
            let cubes = proof.certificate.take().expect("the provers were asked for one");
            self.monitor.check()?;
            write_whole(path, |out| json::write_certificate(&cubes, out))?;
            self.monitor.log(format!("Certificate of {} cubes written to {}", cubes.len(), path.display()));
        }
        let clash = self.clash(&proof.clashing_goals)?;
        Ok(Conclusion::Unsolvable(proof, clash))
    }

    /// From the goals that the proof has `named`, if any. The task is unsolvable already, so no limit is a failure here.
    fn clash(&self, named: &[GoalId]) -> Result<Clash> {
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
        let first = first.or_else(|| is_affordable.then(|| planner.first_clash())?);
        let first = first.unwrap_or_else(|| GoalId::all(task.goals().len()).collect());
        let (goals, minimality) = planner.smallest_clash(&first, if is_affordable { work } else { 0 })?;
        Ok(Clash { goals, minimality, out_of_reach })
    }

    /// The goals that a brief proof on the user's own states needs.
    fn first_clash(&self) -> Option<Vec<GoalId>> {
        if self.task.goals().len() == 1 {
            return None;
        }
        let (exact, by_mutexes) = self.exact(Evidence::ClashingGoals, MUTEX_BUDGET).ok()?;
        let proof = by_mutexes.or_else(|| self.prove_on(&exact, PROVER_BUDGET).ok()?)?;
        Some(proof.clashing_goals).filter(|goals| !goals.is_empty())
    }
}
