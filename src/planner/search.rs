//! A search on reductions of the user's task.

use super::context::Planner;
use super::reduced::Reduced;
use crate::error::Result;
use crate::solve::{Budget, Found, Participants, SearchRequest, SearchResult, SolvedProblem, search};
use crate::task::UserProof;

/// A [`SearchResult`] whose plan comes with the reduction that it is for.
pub(super) enum Searched<'r> {
    Plan(&'r Reduced<'r>, Found),
    Refuted(UserProof),
    BudgetSpent,
    GaveUp,
}

impl Planner<'_> {
    /// Plans on each of the `reductions`, while the provers work on theirs.
    pub(super) fn search<'r>(
        &self,
        reductions: &[&'r Reduced<'r>],
        for_provers: Option<&'r Reduced<'r>>,
        bound: Option<u64>,
        participants: Participants,
        budget: Budget,
    ) -> Result<Searched<'r>> {
        let request = SearchRequest {
            problems: &Vec::from_iter(reductions.iter().map(|reduced| reduced.problem(self.settings, bound))),
            for_provers: for_provers.map(|reduced| reduced.problem(self.settings, None)),
            participants,
            budget,
        };
        Ok(match self.recorder.timed("search", || search(request, &self.monitor.recording(self.recorder)))? {
            SearchResult::Plan(SolvedProblem::At(position), found) => Searched::Plan(reductions[position], found),
            SearchResult::Plan(SolvedProblem::ForProvers, found) => {
                Searched::Plan(for_provers.expect("a prover had it"), found)
            }
            SearchResult::Refuted(proof) => Searched::Refuted(match for_provers {
                Some(reduced) => reduced.proof_for_the_user(proof),
                None => proof.without_evidence(),
            }),
            SearchResult::BudgetSpent => Searched::BudgetSpent,
            SearchResult::GaveUp => Searched::GaveUp,
        })
    }
}
