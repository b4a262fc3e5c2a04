//! What comes with a proof: a certificate, and the goals that conflict.

use super::planning::Pipeline;
use super::prepared::Planner;
use super::query::{Job, Query};
use super::reduced::Reduced;
use super::search::prove;
use crate::engines::prove::smallest_conflict;
use crate::engines::{Budget, Explanation, Incumbent, Objective, Participants};
use crate::format::json;
use crate::run::{Error, ErrorKind, Explain, Prover, Result, Work, unless_at_a_limit, write_whole};
use crate::task::certificate::{Argument, Certificate, CheapStates};
use crate::task::{Bound, GoalId, LostGoal, Scope};
use crate::transform::with_constraints_as_goals;

/// A first conflict is looked for in a fraction of a second: with this much for mutexes and for the provers.
const MUTEX_BUDGET: usize = 100_000_000;
const PROVER_BUDGET: Work = 15_000_000;
/// With `explain=brief` a smallest one gets this much work, unless the task has more parts.
const BRIEF_WORK: Work = 60_000_000;
const MAX_PARTS: usize = 500_000;
/// The shares of the remaining time for both. The rest is for handing in the proof.
const BRIEF_SHARE: f64 = 0.5;
const FULL_SHARE: f64 = 0.9;

impl Pipeline<'_> {
    /// For a refutation or an optimum, if one is asked for. An optimal plan is told before, so that no failure here can lose it.
    pub fn save_certificate(&self) -> Result<()> {
        let Job { query, settings, incumbent, monitor } = self.job;
        let (Some(path), known) = (&query.certificate, incumbent.known()) else { return Ok(()) };
        let trivial = || Certificate::new(Argument::Costs(CheapStates { bound: Some(0), ..CheapStates::default() }));
        let certificate = match known.claim_to_certify() {
            None => known.certificate.clone().unwrap_or_else(|| trivial().into()),
            Some(_) if !known.lacks_only_a_certificate() => return Ok(()),
            Some(_) if [Prover::Enumeration, Prover::Pdr].iter().any(|&own| settings.provers.includes(own)) => {
                return Err(monitor.out_of_memory("no certificate fits within"));
            }
            Some(_) => return Err(Error::new(ErrorKind::GaveUp, "the provers have given up without a certificate")),
        };
        drop(known);
        monitor.check()?;
        monitor.timed("evidence", || write_whole(path, |out| json::write_certificate(&certificate, out)))?;
        incumbent.known().has_saved_certificate = true;
        monitor.log(format!("Certificate written to {}", path.display()));
        Ok(())
    }

    /// Looks for a smallest set of goals that conflict, if the task is unsolvable. So no limit is a failure here.
    pub fn explain(&self) -> Result<()> {
        let Job { query, incumbent, monitor, .. } = self.job;
        let proof = incumbent.known().refutation.clone().filter(|proof| proof.scope == Scope::AllPlans);
        let (named, work, share) = match (proof, query.explain) {
            (Some(proof), Explain::Brief) => (proof.conflicting_goals, BRIEF_WORK, BRIEF_SHARE),
            (Some(proof), Explain::Full) => (proof.conflicting_goals, Work::MAX, FULL_SHARE),
            _ => return Ok(()),
        };
        let (task, named, out_of_reach) = match self.task.lost_goal() {
            Some(LostGoal::Contradictory { task, goals }) => (task, goals.clone(), None),
            Some(LostGoal::OutOfReach(why)) => (self.task, named, why.clone()),
            _ => (self.task, named, None),
        };
        // A constraint that is part of the labels could be neither named nor left out.
        let with_constraints = task
            .unconstrained()
            .and_then(|own| unless_at_a_limit(with_constraints_as_goals(own, monitor)).transpose())
            .transpose()?;
        let (task, named) = with_constraints.map_or((task.clone(), named), |task| (task.into(), Vec::new()));
        let task = &task;
        let is_affordable = query.explain == Explain::Full || task.part_count() <= MAX_PARTS;
        let (planner, objective) = (&Planner::new(task.clone()), &Objective::new(task, None));
        let query = &Query::for_any_plan(Bound::Infinite, Budget::Unlimited, Participants::All);
        let job = Job {
            query,
            incumbent: &Incumbent::new(query.wanted),
            monitor: &monitor.share_of_time(share).uncounted(),
            ..self.job
        };
        let aside = Pipeline {
            job,
            task,
            objective,
            given: None,
            lifted_check: self.lifted_check.filter(|_| task.timing().is_some()),
            planner,
            forgoing: None,
            analyses: &planner.original.analyses,
        };
        let (goals, minimality) = monitor.timed("evidence", || {
            let first =
                if named.is_empty() && is_affordable { aside.first_conflict().unwrap_or_default() } else { named };
            let first =
                if first.is_empty() { objective.all_but(&[]) } else { first.iter().map(|goal| goal.index()).collect() };
            smallest_conflict(aside.seat(), first, if is_affordable { work } else { 0 })
        })?;
        incumbent.known().explanation = Explanation { goals, minimality, out_of_reach };
        Ok(())
    }

    /// The goals that a brief proof on the user's own states needs.
    fn first_conflict(&self) -> Option<Vec<GoalId>> {
        let (Job { settings, monitor, .. }, task) =
            (self.job, Some(self.task).filter(|_| self.objective.goals.len() > 1 && !self.task.has_numbers())?);
        let exact = Reduced::exact(task.clone(), MUTEX_BUDGET, settings, monitor).ok()?;
        let proof =
            exact.proof_by_mutexes().or_else(|| prove(&exact, Budget::InAll(PROVER_BUDGET), self.job).ok()?)?;
        Some(proof.conflicting_goals)
    }
}
