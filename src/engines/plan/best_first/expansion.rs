//! What the two kinds of successor have in common.

use super::position::{Edge, Position};
use crate::analysis::Evaluation;
use crate::encode::Tally;
use crate::engines::plan::subplans::Context;
use crate::run::{Result, Work};
use crate::task::{Fact, State};

/// What is known of the node that is to be expanded.
pub(super) struct Expandable<'a> {
    pub state: &'a [State],
    pub position: &'a Position,
    /// If it has just been given a relaxed plan.
    pub evaluation: Option<&'a Evaluation>,
    pub is_preferred: &'a dyn Fn(Fact) -> bool,
    pub is_new: &'a dyn Fn(Fact) -> bool,
}

#[derive(Default)]
pub(super) struct Expansion {
    pub edges: Vec<Edge>,
    /// Of the formula.
    pub tally: Tally,
    pub work: Work,
}

pub(super) trait Expander {
    fn expand(&mut self, context: &mut Context, node: &Expandable) -> Result<Expansion>;

    /// Whether each node must be evaluated first.
    fn needs_relaxed_plans(&self) -> bool;

    fn forget_nodes(&mut self) {}
}
