//! The figures of a run, as `--stats-json` writes them (format 1).

use super::error::{Error, ErrorKind};
use super::number::MetricValue;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The figures of a run. docs/formats.md explains each.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Statistics {
    pub(crate) task: Option<Size>,
    pub(crate) transformed_task: Option<Size>,
    pub(crate) partial_tasks: usize,
    pub(crate) horizon: Option<usize>,
    pub(crate) plan_length: Option<usize>,
    pub(crate) plan_cost: Option<MetricValue>,
    pub(crate) makespan: Option<MetricValue>,
    pub(crate) violations: serde_json::Value,
    pub(crate) plans: usize,
    pub(crate) no_more_plans: bool,
    pub(crate) found_by: Option<String>,
    pub(crate) changes: serde_json::Value,
    pub(crate) partial_plan: serde_json::Value,
    pub(crate) open_goals: Vec<String>,
    work: u64,
    pub(crate) proved_by: Option<String>,
    pub(crate) optimal: bool,
    pub(crate) lower_bound: Option<MetricValue>,
    pub(crate) upper_bound: Option<MetricValue>,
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

    /// The counted effort of all searches, windows and lower bounds.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// No plan costs less. A run with `anytime`, `optimal` or `bound` may have this even where a limit came before any plan.
    /// It is rounded down to a whole number from 0.
    pub fn lower_bound(&self) -> Option<u64> {
        self.lower_bound.map(MetricValue::rounded_down)
    }

    /// The cost of the cheapest plan that was found. A run with `optimal` has this even where it gives no plan.
    /// It is rounded to a whole number from 0.
    pub fn upper_bound(&self) -> Option<u64> {
        self.upper_bound.map(MetricValue::rounded)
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
        let unsolvable = ending.filter(|error| error.kind() == ErrorKind::Unsolvable).and_then(Error::refutation);
        json["clashing_goals"] = unsolvable.map(|proved| proved.clashing_goals.clone()).into();
        json["minimality"] = unsolvable.map(|proved| proved.minimality.to_string()).into();
        json["out_of_reach"] = serde_json::json!(unsolvable.and_then(|proved| proved.out_of_reach.as_ref()));
        if let Some(refutation) = ending.and_then(Error::refutation) {
            json["proved_by"] = refutation.proved_by.to_string().into();
        }
        format!("{json:#}\n")
    }
}

/// How large a task is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Size {
    pub factors: usize,
    pub states: usize,
    pub labels: usize,
    pub transitions: usize,
}

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { factors, states, labels, transitions } = self;
        write!(out, "{factors} factors, {states} states, {labels} labels, {transitions} transitions")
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
    /// Dropping the needless labels of subplans.
    Trim,
}

impl From<Activity> for &'static str {
    fn from(activity: Activity) -> Self {
        ["search_guide", "search_encode", "search_solve", "search_trim"][activity as usize]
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
#[derive(Clone, Debug, Default)]
pub(crate) struct Recorder {
    figures: Arc<Mutex<Statistics>>,
    /// The figures may cover several solves, of different tasks.
    work_of_this_solve: Arc<AtomicU64>,
}

impl Recorder {
    pub fn for_a_new_solve(&self) -> Self {
        Self { figures: self.figures.clone(), work_of_this_solve: Arc::default() }
    }

    pub fn figures(&self) -> MutexGuard<'_, Statistics> {
        self.figures.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn work_of_this_solve(&self) -> u64 {
        self.work_of_this_solve.load(Relaxed)
    }

    pub(super) fn add_work(&self, work: u64) {
        self.figures().work += work;
        self.work_of_this_solve.fetch_add(work, Relaxed);
    }
}
