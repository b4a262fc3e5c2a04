//! What the user is told: the one place where a proof's scope becomes a claim.

use crate::error::{Error, ErrorKind, Result};
use crate::task::{Outcome, Proof, Scope, Solution};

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
    /// From the last plan that was announced, and what the planner returned.
    pub fn new(best: Option<Solution>, last: Result<Outcome<()>>) -> Self {
        let without_plan = |error| Self { result: Err(error), remark: None };
        let Some(mut solution) = best else {
            return without_plan(match last {
                Ok(Outcome::Refuted(proof)) => tell(proof),
                Ok(Outcome::Found(())) => Error::internal("the search ended without a result"),
                Err(failure) => failure,
            });
        };
        let cost = solution.plan.cost();
        solution.optimal = cost == 0;
        let remark = match last {
            Ok(Outcome::Found(())) => None,
            Ok(Outcome::Refuted(proof)) if proof.scope == Scope::AllPlans => {
                return without_plan(Error::internal(format_args!("a task with a plan was refuted: {}", proof.reason)));
            }
            Ok(Outcome::Refuted(proof)) => {
                solution.optimal |= proof.scope == Scope::CheaperThan(cost);
                Some(format!("No cheaper plan: {}.", tell(proof)))
            }
            Err(failure) if failure.kind() == ErrorKind::Internal => return without_plan(failure),
            Err(failure) => Some(format!("A cheaper plan may exist: {failure}.")),
        };
        Self { result: Ok(solution), remark }
    }
}
