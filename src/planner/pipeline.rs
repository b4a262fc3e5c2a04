//! The pipeline: reduce, search, lift, improve, check.

use super::context::Planner;
use super::evidence::Exact;
use super::reduced::Candidates;
use crate::error::{Error, Result};
use crate::improve::{choose_cheapest_labels, eliminate_actions};
use crate::solve::{Found, search};
use crate::task::{FactorId, Label, Outcome, Plan, Proof, Scope, Solution, found};
use crate::transform::reroute;

impl Planner<'_> {
    /// Announces a plan to the monitor; with `anytime` ever cheaper ones, until a proof or a limit ends it.
    pub fn run(&self) -> Result<Outcome<()>> {
        let (outcome, exact) = match self.prepare_certificate()? {
            Outcome::Found(exact) => (self.plan(exact.as_ref())?, exact),
            Outcome::Refuted(proof) => (Outcome::Refuted(proof), None),
        };
        match outcome {
            Outcome::Refuted(proof) if proof.scope == Scope::AllPlans => {
                self.recorder.timed("evidence", || self.substantiate(proof, exact.as_ref())).map(Outcome::Refuted)
            }
            other => Ok(other),
        }
    }

    fn plan(&self, exact: Option<&Exact>) -> Result<Outcome<()>> {
        let Self { settings, monitor, recorder, .. } = *self;
        let mut candidates = Candidates::new(*self);
        let (mut bound, mut is_solvable) = (settings.bound, false);
        while bound != Some(0) {
            found!(candidates.prepare(bound)?);
            let problems = candidates.problems(bound);
            let doubted = (!is_solvable).then(|| exact.map_or(problems[0], |exact| exact.problem(self)));
            let (position, found) =
                found!(recorder.timed("search", || search(&problems, doubted, &monitor.recording(recorder)))?);
            is_solvable = true;
            let reduced = &candidates.current[position];
            let plan = recorder.timed("reconstruct", || {
                self.improved(self.checked(reduced.lift(&found.labels)?)?, reduced.keeps_length())
            })?;
            if bound.is_none_or(|bound| plan.cost() < bound) {
                bound = Some(plan.cost());
                self.publish(plan, &found);
                if !settings.anytime {
                    return Ok(Outcome::Found(()));
                }
            } else if reduced.keeps_costs() {
                return Err(Error::internal("the plan is not below the bound"));
            }
        }
        Ok(Outcome::Refuted(Proof::new(Scope::CheaperThan(0), "no cost is negative")))
    }

    fn improved(&self, mut plan: Plan, has_own_paths: bool) -> Result<Plan> {
        // Shrinking chose its τ-paths by the costs of reduced labels, which are the least of several.
        if self.settings.improve_plan || !has_own_paths {
            plan =
                self.checked(reroute(self.task, FactorId::all(self.task.factor_count()), plan.labels().to_vec())?)?;
        }
        loop {
            if self.settings.improve_plan {
                plan = self.checked(eliminate_actions(self.task, &plan, self.monitor))?;
            }
            let cheaper = self.checked(choose_cheapest_labels(self.task, &plan))?;
            // A cheaper label may need less, and so leave an earlier action without a purpose.
            if !self.settings.improve_plan || cheaper.cost() == plan.cost() {
                return Ok(cheaper);
            }
            plan = cheaper;
        }
    }

    fn checked(&self, labels: Vec<Label>) -> Result<Plan> {
        self.task.check(labels).map_err(|failure| {
            Error::internal(format_args!(
                "the plan fails after {} labels, in factor {}",
                failure.position,
                self.task.factor(failure.factor).name
            ))
        })
    }

    fn publish(&self, plan: Plan, found: &Found) {
        let solution = Solution { plan, horizon: found.horizon, optimal: false };
        self.recorder.figures().note_plan(&solution, found.tally.size());
        self.monitor.log(format!("Horizon: {}", found.horizon));
        self.monitor.announce(solution);
    }
}
