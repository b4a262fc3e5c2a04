//! What to encode, besides the task and the settings.

use crate::analysis::Mutexes;
use crate::run::StepKind;
use crate::task::Fact;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub steps: StepKind,
    pub mutexes: Option<&'a Mutexes>,
    /// Adds a label that does nothing, so that without self-loops a formula stays satisfiable at longer horizons.
    pub idle_label: bool,
    /// Clauses for the last state, besides the goal.
    pub final_clauses: &'a [Vec<Fact>],
    /// Whether the plan's cost is going to be bounded.
    pub counts_cost: bool,
    /// Whether a variable that a clause settles becomes a constant in the clauses after it.
    pub folds_units: bool,
    /// Whether the formula is solved too briefly for redundant clauses to pay.
    pub is_brief: bool,
    /// Whether a step applies the labels by their numbers, in place of the order that suits its kind.
    pub keeps_order: bool,
}

impl Request<'_> {
    /// The task and nothing more.
    pub fn plain(steps: StepKind) -> Self {
        Self {
            steps,
            mutexes: None,
            idle_label: false,
            final_clauses: &[],
            counts_cost: false,
            folds_units: false,
            is_brief: false,
            keeps_order: false,
        }
    }
}
