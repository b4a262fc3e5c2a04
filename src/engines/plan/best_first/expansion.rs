//! What the two kinds of successor have in common.

use super::edges::Edges;
use super::position::Position;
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
    /// Whether fewer goals are open than anywhere on the way here.
    pub has_gained_a_goal: bool,
    pub is_preferred: &'a dyn Fn(Fact) -> bool,
    pub is_new: &'a dyn Fn(Fact) -> bool,
}

pub(super) trait Expander<'a> {
    /// Adds to `edges`. Returns the work, and the size of the formula if there was one.
    fn expand(
        &mut self,
        context: &mut Context<'a>,
        node: &Expandable,
        edges: &mut Edges,
    ) -> Result<(Work, Option<Tally>)>;

    /// Then each node needs a relaxed plan and all distances first, and expanding it costs far more than that.
    fn uses_formulas(&self) -> bool;

    fn forget_nodes(&mut self) {}
}
