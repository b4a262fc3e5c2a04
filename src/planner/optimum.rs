//! The end of a run with `optimal`: the plan is told only now, and after its certificate if one is asked for.

use super::context::Planner;
use super::verdict::Conclusion;
use crate::error::Result;
use crate::format::{json, output};
use crate::solve::certify_optimum;
use crate::task::{Proof, Scope, Solution};
use std::path::Path;

impl Planner<'_> {
    pub(super) fn hand_in_optimum(&self, mut solution: Solution, proof: Proof) -> Result<Conclusion> {
        let cost = solution.plan.cost();
        // Any other proof is a fault, which the verdict reports.
        if proof.scope == Scope::CheaperThan(cost) {
            self.recorder.note_lower_bound(cost);
            if let Some(path) = &self.settings.certificate {
                self.recorder.timed("evidence", || self.write_certificate(cost, path))?;
            }
            solution.note_optimal(proof.proved_by);
            self.monitor.announce(solution.clone());
        }
        Ok(Conclusion::NoCheaperPlan(solution, proof))
    }

    fn write_certificate(&self, cost: u64, path: &Path) -> Result<()> {
        self.monitor.log(format!("No plan costs less than {cost}. Looking for a proof that gives a certificate."));
        let certificate = certify_optimum(self.task, cost, self.settings, &self.monitor.recording(self.recorder))?;
        self.monitor.check()?;
        output::write_whole(path, |out| json::write_cost_certificate(&certificate, out))?;
        let (tables, states) = (certificate.sums.iter().map(Vec::len).sum::<usize>(), certificate.states.len());
        self.monitor.log(format!("Certificate of {tables} tables and {states} states written to {}", path.display()));
        Ok(())
    }
}
