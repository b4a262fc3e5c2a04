//! The figures of a run, as `--stats-json` writes them (format 1).

use crate::error::{Error, ErrorKind};
use crate::task::{Changes, PartialPlan, Size, Solution};
use serde::Serialize;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The figures of a run. docs/formats.md explains each.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Statistics {
    pub(crate) task: Option<Size>,
    pub(crate) transformed_task: Option<Size>,
    pub(crate) partial_tasks: usize,
    pub(crate) horizon: Option<usize>,
    plan_length: Option<usize>,
    plan_cost: Option<u64>,
    plans: usize,
    no_more_plans: bool,
    found_by: Option<String>,
    changes: Option<Changes>,
    partial_plan: Option<serde_json::Value>,
    work: u64,
    proved_by: Option<String>,
    pub(crate) optimal: bool,
    lower_bound: Option<u64>,
    upper_bound: Option<u64>,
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
    pub fn lower_bound(&self) -> Option<u64> {
        self.lower_bound
    }

    /// The cost of the cheapest plan that was found. A run with `optimal` has this even where it gives no plan.
    pub fn upper_bound(&self) -> Option<u64> {
        self.upper_bound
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

    /// For each plan, with the best so far.
    pub(crate) fn note_plan(&mut self, solution: &Solution) {
        self.horizon = Some(solution.horizon);
        self.plan_length = Some(solution.plan.labels().len());
        self.plan_cost = Some(solution.plan.cost());
        self.found_by = Some(solution.found_by.to_string());
        self.changes = solution.changes;
        self.plans += 1;
    }

    pub(crate) fn note_partial_plan(&mut self, partial: &PartialPlan) {
        let PartialPlan { solution, unreached_goals, lost_weight, is_best, .. } = partial;
        self.partial_plan = Some(serde_json::json!({
            "length": solution.plan.labels().len(),
            "cost": solution.plan.cost(),
            "found_by": solution.found_by.to_string(),
            "unreached_goals": unreached_goals,
            "lost_weight": lost_weight,
            "is_best": is_best,
        }));
    }

    /// At the end of a solve.
    pub(crate) fn note_proofs(&mut self, solution: Option<&Solution>, figures: SolveFigures) {
        let optimal = solution.filter(|solution| solution.optimal);
        self.optimal = optimal.is_some();
        self.no_more_plans = solution.is_some_and(|solution| solution.no_more_plans);
        self.proved_by = optimal.and_then(|solution| solution.proved_by).map(|proved_by| proved_by.to_string());
        self.lower_bound = optimal.map(|solution| solution.plan.cost()).or(figures.lower_bound);
        self.upper_bound = solution.map(|solution| solution.plan.cost()).or(figures.upper_bound);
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

/// What holds for one solve. A run's statistics may cover several, of different tasks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SolveFigures {
    pub work: u64,
    pub lower_bound: Option<u64>,
    /// Only with `optimal`.
    pub upper_bound: Option<u64>,
}

/// Shared with the working thread, so that a run that is cut short keeps its figures.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recorder {
    of_the_run: Arc<Mutex<Statistics>>,
    of_the_solve: Arc<Mutex<SolveFigures>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Recorder {
    pub fn for_a_new_solve(&self) -> Self {
        Self { of_the_run: self.of_the_run.clone(), of_the_solve: Arc::default() }
    }

    pub fn figures(&self) -> MutexGuard<'_, Statistics> {
        locked(&self.of_the_run)
    }

    pub fn of_this_solve(&self) -> SolveFigures {
        *locked(&self.of_the_solve)
    }

    pub fn add_work(&self, work: u64) {
        self.figures().work += work;
        locked(&self.of_the_solve).work += work;
    }

    pub fn note_lower_bound(&self, cost: u64) {
        self.figures().lower_bound = Some(cost);
        locked(&self.of_the_solve).lower_bound = Some(cost);
    }

    pub fn note_upper_bound(&self, cost: u64) {
        locked(&self.of_the_solve).upper_bound = Some(cost);
    }

    pub fn timed<T>(&self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.add_time(phase, start);
        result
    }

    pub fn add_time(&self, phase: &'static str, since: Instant) {
        *self.figures().seconds.entry(phase).or_default() += since.elapsed().as_secs_f64();
    }
}
