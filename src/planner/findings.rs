//! What all threads of a search have found out.

use super::members::Member;
use crate::run::{ProvedBy, StepKind};
use crate::task::{Bound, Proof, Scope, UserProof, sorted_set};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(super) struct Findings {
    /// A proof about one kind of step says nothing of the others, so `max_horizon` is refuted only once each kind is.
    horizon_limits: Mutex<Vec<HorizonLimit>>,
    /// For each problem, the shortest relaxed plan that any node has had.
    pub nearest: Vec<Arc<AtomicUsize>>,
    /// Whether a prover has reached a goal.
    pub is_solvable: AtomicBool,
}

/// The question whether one problem has a plan within `max_horizon` steps of one kind.
struct HorizonLimit {
    problem_number: usize,
    steps: StepKind,
    refuted: Option<Scope>,
}

impl HorizonLimit {
    /// Members that differ only in their seed work on the same question.
    fn concerns(&self, member: &Member) -> bool {
        member.is_complete() && (member.problem_number, member.steps) == (self.problem_number, self.steps)
    }
}

impl Findings {
    pub fn new(members: &[Member]) -> Self {
        let horizons = members.iter().filter(|member| member.is_complete());
        let limits =
            horizons.map(|&Member { problem_number, steps, .. }| HorizonLimit { problem_number, steps, refuted: None });
        let problem_count = members.iter().map(|member| member.problem_number + 1).max().unwrap_or(0);
        Self {
            horizon_limits: Mutex::new(limits.collect()),
            nearest: (0..problem_count).map(|_| Arc::new(usize::MAX.into())).collect(),
            is_solvable: false.into(),
        }
    }

    fn horizon_limits(&self) -> MutexGuard<'_, Vec<HorizonLimit>> {
        self.horizon_limits.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note_refutation(&self, member: &Member, scope: &Scope) {
        for limit in self.horizon_limits().iter_mut().filter(|limit| limit.concerns(member)) {
            limit.refuted = Some(scope.clone());
        }
    }

    pub fn is_refuted_for(&self, member: &Member) -> bool {
        self.horizon_limits().iter().any(|limit| limit.concerns(member) && limit.refuted.is_some())
    }

    pub fn is_max_horizon_refuted(&self) -> bool {
        let limits = self.horizon_limits();
        !limits.is_empty() && limits.iter().all(|limit| limit.refuted.is_some())
    }

    /// What all refutations of `max_horizon` show together, once each is there.
    pub fn joint_proof(&self) -> Option<UserProof> {
        let (mut fewest_steps, mut all_kinds, mut any_bound) = (usize::MAX, Vec::new(), Bound::Infinite);
        self.horizon_limits().first()?;
        for limit in self.horizon_limits().iter() {
            let Some(Scope::Within { steps, kinds, bound }) = &limit.refuted else { return None };
            fewest_steps = fewest_steps.min(*steps);
            all_kinds.extend(kinds);
            any_bound = any_bound.min(*bound);
        }
        let scope = Scope::Within { steps: fewest_steps, kinds: sorted_set(all_kinds), bound: any_bound };
        Some(Proof::new(scope, ProvedBy::Horizons, "the horizon is refuted for each kind of step"))
    }
}
