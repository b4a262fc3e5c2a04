//! The pipeline: reduce, search, lift, improve, check.

use super::context::Planner;
use super::finish::LazyWindowSolver;
use super::reduced::Reduced;
use super::search::Searched;
use super::verdict::Conclusion;
use crate::error::{Error, ErrorKind, Result};
use crate::solve::{Budget, Found, Participants, strategies_for};
use crate::task::{Outcome, Proof, Scope, Solution};
use crate::transform::Costs;

impl Planner<'_> {
    /// The monitor hears of each plan on the way, for the case that a limit ends the run.
    pub fn run(&self) -> Result<Conclusion> {
        let (exact, by_mutexes) =
            self.settings.certificate.as_ref().map(|_| self.task_to_certify()).transpose()?.unzip();
        let conclusion = match by_mutexes.flatten() {
            Some(proof) => Conclusion::NoPlan(proof),
            None => self.plan(exact.as_ref())?,
        };
        match conclusion {
            Conclusion::NoPlan(proof) if proof.scope == Scope::AllPlans => {
                self.recorder.timed("evidence", || self.with_evidence(proof, exact.as_ref()))
            }
            Conclusion::NoPlan(proof @ Proof { scope: Scope::CheaperThan(bound), .. }) => {
                self.certify_bound(bound).map(|()| Conclusion::NoPlan(proof))
            }
            Conclusion::NoCheaperPlan(solution, proof) if self.settings.optimal => {
                self.hand_in_optimum(solution, proof)
            }
            Conclusion::Plan(first) if self.settings.seeks_several_plans() => self.find_more_plans(first),
            // Under a bound the lower bound may happen to reach the first plan.
            Conclusion::NoCheaperPlan(first, proof)
                if self.settings.seeks_several_plans() && proof.scope != Scope::AllPlans =>
            {
                self.find_more_plans(first)
            }
            other => Ok(other),
        }
    }

    /// Goes on to cheaper plans from one that the monitor has heard of.
    pub fn improve(&self, Solution { plan, horizon, found_by, .. }: Solution) -> Result<Conclusion> {
        let first = (plan, Found { horizon, found_by, ..Found::default() });
        match self.reduce(Costs::Kept)? {
            Outcome::Found(reduced) => {
                self.find_cheaper_plans(&reduced, Some(first), &reduced, &LazyWindowSolver::new())
            }
            Outcome::Refuted(proof) => {
                Ok(Conclusion::NoCheaperPlan(self.solution(&first.0, &first.1), proof.without_evidence()))
            }
        }
    }

    /// The provers work on the `exact` task, if there is one.
    fn plan(&self, exact: Option<&Reduced>) -> Result<Conclusion> {
        if self.settings.bound == Some(0) {
            return Ok(Conclusion::NoPlan(Proof::none_below_zero()));
        }
        if let Some(first) = self.plan_from_the_given_one()? {
            return if self.settings.seeks_cheaper_plans() { self.improve(first) } else { Ok(Conclusion::Plan(first)) };
        }
        if self.settings.soft_goals {
            return self.recorder.timed("search", || self.reach_most_goals());
        }
        // A task that is too large for formulas with its costs is far too large for a proof.
        let first_reduced = match self.reduce(if self.settings.optimal { Costs::Kept } else { Costs::Ignored })? {
            Outcome::Found(reduced) => reduced,
            Outcome::Refuted(proof) => return Ok(Conclusion::NoPlan(proof.without_evidence())),
        };
        let (for_provers, solver) = (exact.unwrap_or(&first_reduced), &LazyWindowSolver::new());
        if self.settings.bound.is_some() || self.settings.optimal {
            return self.find_cheaper_plans(&first_reduced, None, for_provers, solver);
        }
        if first_reduced.task().factor_count() > 0 {
            self.monitor.log(format!("Strategies: {}", strategies_for(first_reduced.problem(self.settings, None))));
        }
        let (reduced, found) =
            match self.search(&[&first_reduced], Some(for_provers), None, Participants::All, Budget::UNLIMITED)? {
                Searched::Plan(reduced, found) => (reduced, found),
                Searched::Refuted(proof) => return Ok(Conclusion::NoPlan(proof)),
                Searched::BudgetSpent => return Err(Error::internal("a search without a budget has spent it")),
                Searched::GaveUp => {
                    let message = "the strategies have given up; a plan may exist, and horizons would find it";
                    return Err(Error::new(ErrorKind::GaveUp, message));
                }
            };
        let plan = self.finished(reduced, &found, u64::MAX, solver)?;
        self.publish(&plan, &found)?;
        if self.settings.anytime {
            self.find_cheaper_plans(&first_reduced, Some((plan, found)), for_provers, solver)
        } else {
            Ok(Conclusion::Plan(self.solution(&plan, &found)))
        }
    }
}
