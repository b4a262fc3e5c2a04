//! The pipeline: reduce, search, lift, improve, check.

use super::context::Planner;
use super::evidence::Exact;
use super::finish::LazyWorkshop;
use crate::error::Result;
use crate::solve::{Found, Mix, Quest, Work, search};
use crate::task::{Outcome, Proof, Scope, found};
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

    fn plan(&self, exact: Option<&Exact>) -> Result<Outcome<()>> {
        let settings = self.settings;
        if settings.bound == Some(0) {
            return Ok(Outcome::Refuted(Proof::none_below_zero()));
        }
        let blind = found!(self.reduce(Costs::Ignored)?);
        let doubted = Some(exact.map_or(blind.problem(settings, None), |exact| exact.problem(self)));
        let (mut first, workshop) = (None, &LazyWorkshop::new());
        if settings.bound.is_none() {
            let quest = Quest { problems: &[blind.problem(settings, None)], doubted, mix: Mix::All, budget: Work::MAX };
            let (_, found) = found!(self.search(quest)?).expect("its budget has no end");
            let plan = self.finished(&blind, &found, workshop)?;
            self.publish(&plan, &found);
            if !settings.anytime {
                return Ok(Outcome::Found(()));
            }
            first = Some((plan, found));
        }
        self.descend(&blind, first, doubted, workshop)
    }

    pub(super) fn search(&self, quest: Quest) -> Result<Outcome<Option<(usize, Found)>>> {
        self.recorder.timed("search", || search(quest, &self.monitor.recording(self.recorder)))
    }
}
