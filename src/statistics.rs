//! The figures of a run, as `--stats-json` writes them (format 1).

use crate::error::Error;
use crate::task::{Size, Solution};
use serde::Serialize;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The figures of a run. docs/formats.md explains each.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Statistics {
    pub(crate) task: Option<Size>,
    pub(crate) transformed_task: Option<Size>,
    pub(crate) horizon: Option<usize>,
    plan_length: Option<usize>,
    plan_cost: Option<u64>,
    plans: usize,
    found_by: Option<String>,
    pub(crate) work: u64,
    pub(crate) optimal: bool,
    pub(crate) lower_bound: Option<u64>,
    pub(crate) formula: Option<FormulaSize>,
    /// By phase.
    pub(crate) seconds: BTreeMap<&'static str, f64>,
    pub(crate) peak_memory_kib: Option<u64>,
}

impl Statistics {
    /// The wall-clock seconds of a phase that has ended, such as `search`, or of the `total`.
    pub fn seconds(&self, phase: &str) -> Option<f64> {
        self.seconds.get(phase).copied()
    }

    /// The largest address space of the process, where the system tells it.
    pub fn peak_memory_kib(&self) -> Option<u64> {
        self.peak_memory_kib
    }

    /// All figures, as `--stats-json` writes them. `ending` is the error that the run ended with, if any.
    pub fn to_json(&self, ending: Option<&Error>) -> String {
        let mut json = serde_json::json!(self);
        json["format"] = 1.into();
        json["version"] = env!("CARGO_PKG_VERSION").into();
        json["exit_code"] = ending.map_or(0, |error| error.kind().exit_code()).into();
        json["message"] = ending.map(Error::to_string).into();
        format!("{json:#}\n")
    }

    pub(crate) fn note_plan(&mut self, solution: &Solution) {
        self.horizon = Some(solution.horizon);
        self.plan_length = Some(solution.plan.labels().len());
        self.plan_cost = Some(solution.plan.cost());
        self.found_by = Some(solution.found_by.to_string());
        self.plans += 1;
    }
}

/// What the search does with its time. No activity is timed within another.
#[derive(Clone, Copy)]
pub(crate) enum Activity {
    /// Relaxed plans, landmarks, dead ends and the choice of labels.
    Guide,
    /// From labels to clauses in the solver.
    Encode,
    Solve,
    /// Dropping the needless labels of legs.
    Trim,
}

impl Activity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Guide => "search_guide",
            Self::Encode => "search_encode",
            Self::Solve => "search_solve",
            Self::Trim => "search_trim",
        }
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
    pub families: BTreeMap<&'static str, Counts>,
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
