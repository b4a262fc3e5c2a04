//! What a plan file does, step by step.

use super::{Validation, Violation};
use crate::run::{MetricValue, Result};
use serde::Serialize;

/// A state can have millions of applicable actions.
pub(crate) const MAX_APPLICABLE: usize = 1000;

/// The steps of a plan file up to its end, or up to the first that fails. Atoms and actions are written as in PDDL for a
/// PDDL task, and by the task's own names for any other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// Those that could be taken.
    pub steps: Vec<TraceStep>,
    /// What holds after them, with derived atoms and without those that no action can change. A number is there as `(= (fuel a) 4.5)`.
    pub state: Vec<String>,
    /// The actions that can be applied there, at most 1000.
    pub applicable: Vec<String>,
    /// Whether that list was cut off.
    pub has_more_applicable: bool,
    /// What [`Run::validate`](crate::Run::validate) says of the plan.
    #[serde(skip)]
    pub verdict: Result<Validation>,
    /// The preferences that a valid plan violates.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub violations: Vec<Violation>,
}

/// One step of a [`Trace`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TraceStep {
    /// Its name and arguments, without parentheses.
    pub action: String,
    /// In a timed plan each event is a step, and this is its time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<MetricValue>,
    /// With a time: `start` or `end` of a durative action, `action` for a plain one, or `timed literals`. Those have no action.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event: Option<&'static str>,
    /// Of this step alone. It is the `value`, rounded to a whole number from 0.
    #[serde(skip)]
    pub cost: u64,
    /// What it adds to the metric.
    #[serde(rename = "cost")]
    pub value: MetricValue,
    /// What holds after it and did not before, derived atoms included.
    pub added: Vec<String>,
    /// What held before it and no longer does.
    pub deleted: Vec<String>,
}

impl TraceStep {
    pub(crate) fn new(action: String, value: MetricValue, added: Vec<String>, deleted: Vec<String>) -> Self {
        Self { action, time: None, event: None, cost: value.rounded(), value, added, deleted }
    }
}

impl Trace {
    /// Cuts the `applicable` actions off.
    pub(crate) fn new(
        steps: Vec<TraceStep>,
        state: Vec<String>,
        mut applicable: Vec<String>,
        verdict: Result<Validation>,
    ) -> Self {
        let has_more_applicable = applicable.len() > MAX_APPLICABLE;
        applicable.truncate(MAX_APPLICABLE);
        Self { steps, state, applicable, has_more_applicable, verdict, violations: Vec::new() }
    }
}
