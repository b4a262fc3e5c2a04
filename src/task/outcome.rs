//! What an attempt at a task can come to, besides a failure.

use super::certificate::{Argument, Certificate, Inference};
use super::{Bound, Cost, FactorId, GoalId};
use crate::run::ProvedBy;
use std::fmt;
use std::sync::Arc;

#[derive(Debug)]
pub(crate) enum Outcome<T> {
    Found(T),
    Refuted(Proof),
}

/// Why there is no plan within a scope. A prover knows the goals as factors of its own task, which need not be the user's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Proof<Goal = FactorId> {
    pub scope: Scope,
    pub proved_by: ProvedBy,
    pub reason: String,
    /// Goals that no reachable state has together, if the proof shows any.
    pub conflicting_goals: Vec<Goal>,
    pub certificate: Option<Arc<Certificate>>,
}

/// One whose goals and certificate are those of the user's task. Nothing else is ever told.
pub(crate) type UserProof = Proof<GoalId>;

/// The plans that a proof rules out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    AllPlans,
    CheaperThan(Cost),
    /// Plans of at most this many steps of these kinds, and cheaper than `bound`. Longer ones may exist.
    Within {
        steps: usize,
        kinds: Vec<&'static str>,
        bound: Bound,
    },
}

impl<Goal> Proof<Goal> {
    pub fn with_goals<Other>(self, conflicting_goals: Vec<Other>) -> Proof<Other> {
        let Self { scope, proved_by, reason, certificate, .. } = self;
        Proof { scope, proved_by, reason, conflicting_goals, certificate }
    }
    pub fn new(scope: Scope, proved_by: ProvedBy, reason: impl fmt::Display) -> Self {
        Self { scope, proved_by, reason: reason.to_string(), conflicting_goals: Vec::new(), certificate: None }
    }

    pub fn with_argument(self, argument: Option<Argument>) -> Self {
        Self { certificate: argument.map(|argument| Certificate::new(argument).into()), ..self }
    }

    /// For the task that the `earlier` inferences start from. If those are not known, it loses its certificate.
    pub fn after(self, earlier: Option<&[Inference]>) -> Self {
        let longer = |(own, earlier)| Arc::new(Certificate::after(Arc::unwrap_or_clone(own), earlier));
        Self { certificate: self.certificate.zip(earlier).map(longer), ..self }
    }

    pub fn by_lower_bound(bound: Bound) -> Self {
        match bound {
            Bound::At(cost) => {
                Self::new(Scope::CheaperThan(cost), ProvedBy::LowerBound, "the lower bound has reached it")
            }
            Bound::Infinite => Self::unsolvable(ProvedBy::Enumeration, "no reachable state is a goal"),
        }
    }

    pub fn by_relaxation() -> Self {
        Self::unsolvable(ProvedBy::Relaxation, "by relaxation, a goal is unreachable")
    }

    pub fn unsolvable(proved_by: ProvedBy, reason: impl fmt::Display) -> Self {
        Self::new(Scope::AllPlans, proved_by, reason)
    }
}

/// What was found, or else an early `Ok` with the proof. It does for a proof what `?` does for a failure.
macro_rules! found {
    ($outcome:expr) => {
        match $outcome {
            $crate::task::Outcome::Found(value) => value,
            $crate::task::Outcome::Refuted(proof) => return Ok($crate::task::Outcome::Refuted(proof)),
        }
    };
}
pub(crate) use found;

#[cfg(test)]
impl<T> Outcome<T> {
    #[track_caller]
    pub fn unwrap(self) -> T {
        match self {
            Self::Found(value) => value,
            Self::Refuted(proof) => panic!("refuted: {proof:?}"),
        }
    }
}
