//! What the user is told: the one place where a proof's scope becomes a claim.

use crate::error::{Error, ErrorKind, Result};
use crate::refutation::{ProvedBy, Refutation};
use crate::task::{Proof, Scope, Solution, Task};

/// What a planner that no limit has ended comes to.
pub(crate) enum Conclusion {
    Plan(Solution),
    /// A plan, and a proof that there is no cheaper one: at all, or within `max_horizon`.
    NoCheaperPlan(Solution, Proof),
    NoPlan(Proof),
}

/// More goals would not help a reader of the message.
const MAX_GOALS_IN_A_MESSAGE: usize = 20;

/// The claim of a proof about `task`, as callers get it where there is no plan.
pub(crate) fn tell(proof: Proof, task: &Task) -> Error {
    let Proof { scope, proved_by, reason, clashing_goals, .. } = proof;
    let mut refutation = Refutation { proved_by, bound: None, max_horizon: None, clashing_goals: Vec::new() };
    let message = match scope {
        Scope::AllPlans => {
            let names = clashing_goals.iter().map(|&goal| task.describe(goal, &task.factor(goal).goals));
            refutation.clashing_goals = names.collect();
            format!("the task is unsolvable: {reason}{}", clause_about(&refutation.clashing_goals))
        }
        Scope::CheaperThan(bound) => {
            refutation.bound = Some(bound);
            format!("no plan costs less than bound={bound}")
        }
        Scope::Within { steps, kinds, bound } => {
            (refutation.bound, refutation.max_horizon) = (bound, Some(steps));
            let cheap = bound.map_or(String::new(), |bound| format!(" that costs less than {bound}"));
            format!("no plan{cheap} within max_horizon={steps} (steps: {})", kinds.join(", "))
        }
    };
    Error::refuted(refutation, message)
}

fn clause_about(clashing_goals: &[String]) -> String {
    match clashing_goals {
        [only] => format!("; this goal can never hold: {only}"),
        several if (2..=MAX_GOALS_IN_A_MESSAGE).contains(&several.len()) => {
            format!("; these goals cannot hold together: {}", several.join("; "))
        }
        _ => String::new(),
    }
}

/// How a run ends for its caller.
pub(crate) struct Ending {
    pub result: Result<Solution>,
    /// For the log: why no cheaper plan follows.
    pub remark: Option<String>,
}

impl Ending {
    /// From what the planner returned. Only if it failed does the plan that it `announced` last count.
    pub fn new(returned: Result<Conclusion>, announced: Option<Solution>, task: &Task) -> Self {
        let without_plan = |error| Self { result: Err(error), remark: None };
        let with_plan = |mut solution: Solution, remark| {
            if solution.plan.cost() == 0 {
                solution.note_optimal(ProvedBy::LowerBound);
            }
            Self { result: Ok(solution), remark }
        };
        match (returned, announced) {
            (Ok(Conclusion::Plan(solution)), _) => with_plan(solution, None),
            (Ok(Conclusion::NoPlan(proof)), _) => without_plan(tell(proof, task)),
            (Ok(Conclusion::NoCheaperPlan(_, proof)), _) if proof.scope == Scope::AllPlans => {
                without_plan(Error::internal(format_args!("a task with a plan was refuted: {}", proof.reason)))
            }
            (Ok(Conclusion::NoCheaperPlan(mut solution, proof)), _)
                if proof.scope == Scope::CheaperThan(solution.plan.cost()) =>
            {
                solution.note_optimal(proof.proved_by);
                let remark = format!(
                    "No cheaper plan: none costs less than {} (proved by: {}).",
                    solution.plan.cost(),
                    proof.proved_by
                );
                with_plan(solution, Some(remark))
            }
            (Ok(Conclusion::NoCheaperPlan(solution, proof)), _) => {
                with_plan(solution, Some(format!("No cheaper plan: {}.", tell(proof, task))))
            }
            (Err(failure), Some(solution)) if failure.kind() != ErrorKind::Internal => {
                let remark = (!solution.optimal).then(|| format!("A cheaper plan may exist: {failure}."));
                with_plan(solution, remark)
            }
            (Err(failure), _) => without_plan(failure),
        }
    }
}
