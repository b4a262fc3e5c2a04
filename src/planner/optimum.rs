//! The end of a run that has proved a bound on the cost. With `optimal` the plan is told only now. A certificate comes after it,
//! so that no failure there can lose the plan.

use super::context::Planner;
use super::verdict::Conclusion;
use crate::error::Result;
use crate::files::write_whole;
use crate::format::json;
use crate::solve::certify_optimum;
use crate::task::{Scope, Solution, UserProof};

impl Planner<'_> {
    pub(super) fn hand_in_optimum(&self, mut solution: Solution, proof: UserProof) -> Result<Conclusion> {
        let cost = solution.plan.cost();
        // Any other proof is a fault, which the verdict reports.
        if proof.scope == Scope::CheaperThan(cost) {
            self.recorder.note_lower_bound(cost);
            solution.note_optimal(proof.proved_by);
            self.monitor.announce(solution.clone());
            self.certify_bound(cost)?;
        }
        Ok(Conclusion::NoCheaperPlan(solution, proof))
    }

    /// Writes a certificate that no plan is below `cost`, if one is asked for.
    pub(super) fn certify_bound(&self, cost: u64) -> Result<()> {
        let Some(path) = &self.settings.certificate else { return Ok(()) };
        self.monitor.log(format!("No plan costs less than {cost}. Looking for a proof that gives a certificate."));
        let monitor = self.monitor.recording(self.recorder);
        let certificate =
            self.recorder.timed("evidence", || certify_optimum(self.task, cost, self.settings, &monitor))?;
        self.monitor.check()?;
        write_whole(path, |out| json::write_cost_certificate(&certificate, out))?;
        let (tables, states) = (certificate.sums.iter().map(Vec::len).sum::<usize>(), certificate.states.len());
        self.monitor.log(format!("Certificate of {tables} tables and {states} states written to {}", path.display()));
        Ok(())
    }
}
