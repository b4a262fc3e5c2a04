//! Labels that stand for many ground actions. Which one a plan means follows from the values of counters along it.

use super::{Lists, Relation};
use std::sync::Arc;

/// In a label's name.
pub(crate) const OPEN_ARGUMENT: &str = "?";

/// What some labels do to one counter.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct CounterMove {
    /// Its position among the counters.
    pub counter: usize,
    pub relation: Relation,
    /// Of the arguments that the transition decides.
    pub positions: Vec<usize>,
    /// For each transition in turn, those arguments, as positions among the `objects`.
    pub arguments: Vec<u32>,
    pub objects: Arc<[String]>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct OpenArguments {
    /// The counters are the last factors.
    pub first_counter: usize,
    pub moves: Vec<Arc<CounterMove>>,
    /// For each label, positions among those.
    pub moves_of_labels: Lists<u32>,
}
