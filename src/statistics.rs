//! The figures of a run, as `--stats-json` writes them (format 1).

use crate::encode::{Family, Tally};
use crate::solve::Found;
use crate::task::{Plan, Size};
use serde::Serialize;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Statistics {
    pub task: Option<Size>,
    pub transformed_task: Option<Size>,
    pub horizon: Option<usize>,
    pub plan_length: Option<usize>,
    pub plan_cost: Option<u64>,
    pub plans: usize,
    pub formula: Option<FormulaSize>,
    /// By phase.
    pub seconds: BTreeMap<&'static str, f64>,
}

impl Statistics {
    pub fn note_plan(&mut self, plan: &Plan, found: &Found) {
        self.horizon = Some(found.horizon);
        self.plan_length = Some(plan.labels().len());
        self.plan_cost = Some(plan.cost());
        self.plans += 1;
        self.formula = Some(found.tally.as_ref().into());
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Counts {
    pub variables: u64,
    pub clauses: u64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct FormulaSize {
    #[serde(flatten)]
    pub total: Counts,
    families: BTreeMap<&'static str, Counts>,
}

impl From<&Tally> for FormulaSize {
    fn from(tally: &Tally) -> Self {
        let counts = |family: Family| Counts {
            variables: tally.variables[family as usize],
            clauses: tally.clauses[family as usize],
        };
        Self {
            total: Counts { variables: tally.variables.iter().sum(), clauses: tally.clauses.iter().sum() },
            families: Family::ALL.iter().map(|&family| (family.name(), counts(family))).collect(),
        }
    }
}

/// Shared with the working thread, so that a run that is cut short keeps its figures.
#[derive(Clone, Default)]
pub(crate) struct Recorder(Arc<Mutex<Statistics>>);

impl Recorder {
    pub fn figures(&self) -> MutexGuard<'_, Statistics> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn timed<T>(&self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        *self.figures().seconds.entry(phase).or_default() += start.elapsed().as_secs_f64();
        result
    }
}
