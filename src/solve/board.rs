//! What all threads of a search have found out.

use super::lineup::{Entry, Method};
use crate::options::StepKind;
use crate::task::{Proof, Scope, sorted_set};
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) struct Board {
    /// A proof about one kind of step says nothing of the others, so `max_horizon` is refuted only once each kind is.
    claims: Mutex<Vec<Claim>>,
    /// Whether a prover has reached a goal.
    pub is_solvable: AtomicBool,
    /// Whether a thread has used up its budget.
    pub is_cut_short: AtomicBool,
}

/// What the horizons of one problem, with one kind of step, have shown.
struct Claim {
    subject: (usize, StepKind),
    scope: Option<Scope>,
}

impl Board {
    pub fn new(entries: &[Entry]) -> Self {
        let complete = entries.iter().filter(|entry| entry.method == Method::Horizons);
        let claims = Mutex::new(complete.map(|entry| Claim { subject: entry.subject(), scope: None }).collect());
        Self { claims, is_solvable: AtomicBool::new(false), is_cut_short: AtomicBool::new(false) }
    }

    fn claims(&self) -> MutexGuard<'_, Vec<Claim>> {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Entries that differ only in their seed share the proof.
    pub fn post(&self, entry: &Entry, scope: &Scope) {
        for claim in self.claims().iter_mut().filter(|claim| claim.subject == entry.subject()) {
            claim.scope = Some(scope.clone());
        }
    }

    pub fn has_proof_for(&self, entry: &Entry) -> bool {
        entry.method == Method::Horizons
            && self.claims().iter().any(|claim| claim.subject == entry.subject() && claim.scope.is_some())
    }

    pub fn is_full(&self) -> bool {
        let claims = self.claims();
        !claims.is_empty() && claims.iter().all(|claim| claim.scope.is_some())
    }

    /// What all proofs show together, once each is there.
    pub fn joint_proof(&self) -> Option<Proof> {
        let (mut fewest_steps, mut all_kinds, mut any_bound) = (usize::MAX, Vec::new(), None);
        self.claims().first()?;
        for claim in self.claims().iter() {
            let Some(Scope::Within { steps, kinds, bound }) = &claim.scope else { return None };
            fewest_steps = fewest_steps.min(*steps);
            all_kinds.extend(kinds);
            any_bound = any_bound.or(*bound);
        }
        let scope = Scope::Within { steps: fewest_steps, kinds: sorted_set(all_kinds), bound: any_bound };
        Some(Proof::new(scope, "the horizon is refuted for each kind of step"))
    }
}
