//! What all attempts of an agenda share.

use crate::analysis::RelaxedGraph;
use crate::options::StepKind;
use crate::solve::problem::Problem;
use crate::solve::strategy::Slot;
use crate::task::Fact;
use std::collections::VecDeque;

pub(super) struct Context<'a> {
    pub problem: Problem<'a>,
    pub steps: StepKind,
    pub slot: Slot<'a>,
    pub graph: RelaxedGraph<'a>,
    /// Clauses that every state on a plan satisfies, each ascending.
    pub learned: VecDeque<Vec<Fact>>,
    pub failure_count: usize,
    /// Zero keeps the labels in their order, which is a good one for the first try.
    pub random: u64,
}
