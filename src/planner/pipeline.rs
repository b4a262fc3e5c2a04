//! The pipeline: reduce, search, lift, improve, check.

use super::context::Planner;
use super::finish::LazyWorkshop;
use super::reduced::Reduced;
use crate::error::Result;
use crate::solve::{Found, Mix, Quest, Work, search};
use crate::task::{FoundBy, Outcome, Proof, Scope, found};
use crate::transform::Costs;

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

    fn plan(&self, exact: Option<&Reduced>) -> Result<Outcome<()>> {
        let settings = self.settings;
        if settings.bound == Some(0) {
            return Ok(Outcome::Refuted(Proof::none_below_zero()));
        }
        let blind = found!(self.reduce(Costs::Ignored)?);
        let doubted = exact.unwrap_or(&blind);
        let (mut first, workshop) = (None, &LazyWorkshop::new());
        if settings.bound.is_none() {
            let searched = self.search(&[&blind], Some(doubted), None, Mix::All, Work::MAX)?;
            let (reduced, found) = found!(searched).expect("its budget has no end");
            let plan = self.finished(reduced, &found, u64::MAX, workshop)?;
            self.publish(&plan, &found);
            if !settings.anytime {
                return Ok(Outcome::Found(()));
            }
            first = Some((plan, found));
        }
        self.descend(&blind, first, doubted, workshop)
    }

    /// Plans on each of the `reductions`, while the provers work on the `doubted` one. A plan comes with the one it is for.
    pub(super) fn search<'r>(
        &self,
        reductions: &[&'r Reduced<'r>],
        doubted: Option<&'r Reduced<'r>>,
        bound: Option<u64>,
        mix: Mix,
        budget: Work,
    ) -> Result<Outcome<Option<(&'r Reduced<'r>, Found)>>> {
        let problems = &Vec::from_iter(reductions.iter().map(|reduced| reduced.problem(self.settings, bound)));
        let quest =
            Quest { problems, doubted: doubted.map(|reduced| reduced.problem(self.settings, None)), mix, budget };
        let searched = self.recorder.timed("search", || search(quest, &self.monitor.recording(self.recorder)))?;
        Ok(Outcome::Found(found!(searched).map(|(position, found)| {
            let is_by_a_prover = found.found_by == FoundBy::Enumeration;
            (doubted.filter(|_| is_by_a_prover).unwrap_or(reductions[position]), found)
        })))
    }
}
