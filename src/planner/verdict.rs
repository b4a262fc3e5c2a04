//! What the user is told: the one place where a proof's scope becomes a claim.

use crate::error::{Error, ErrorKind, Result};
use crate::task::{Proof, Scope, Solution};

/// What a planner that no limit has ended comes to.
pub(crate) enum Conclusion {
    Plan(Solution),
    /// A plan, and a proof that there is no cheaper one: at all, or within `max_horizon`.
    NoCheaperPlan(Solution, Proof),
    NoPlan(Proof),
}

/// The claim of a proof, as callers get it where there is no plan.
pub(crate) fn tell(Proof { scope, reason, .. }: Proof) -> Error {
    match scope {
        Scope::AllPlans => Error::new(ErrorKind::Unsolvable, format!("the task is unsolvable: {reason}")),
        Scope::CheaperThan(bound) => {
            Error::new(ErrorKind::NoPlanWithinBounds, format!("no plan costs less than bound={bound}"))
        }
        Scope::Within { steps, kinds, bound } => {
            let cheap = bound.map_or(String::new(), |bound| format!(" that costs less than {bound}"));
            let message = format!("no plan{cheap} within max_horizon={steps} (steps: {})", kinds.join(", "));
            Error::new(ErrorKind::NoPlanWithinBounds, message)
        }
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
    pub fn new(returned: Result<Conclusion>, announced: Option<Solution>) -> Self {
        let without_plan = |error| Self { result: Err(error), remark: None };
        let with_plan = |mut solution: Solution, remark| {
            solution.optimal |= solution.plan.cost() == 0;
            Self { result: Ok(solution), remark }
        };
        match (returned, announced) {
            (Ok(Conclusion::Plan(solution)), _) => with_plan(solution, None),
            (Ok(Conclusion::NoPlan(proof)), _) => without_plan(tell(proof)),
            (Ok(Conclusion::NoCheaperPlan(_, proof)), _) if proof.scope == Scope::AllPlans => {
                without_plan(Error::internal(format_args!("a task with a plan was refuted: {}", proof.reason)))
            }
            (Ok(Conclusion::NoCheaperPlan(mut solution, proof)), _) => {
                solution.optimal = proof.scope == Scope::CheaperThan(solution.plan.cost());
                with_plan(solution, Some(format!("No cheaper plan: {}.", tell(proof))))
            }
            (Err(failure), Some(solution)) if failure.kind() != ErrorKind::Internal => {
                with_plan(solution, Some(format!("A cheaper plan may exist: {failure}.")))
            }
            (Err(failure), _) => without_plan(failure),
        }
    }
}
