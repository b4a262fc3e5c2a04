//! What all legs of an agenda or a frontier share.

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

impl<'a> Context<'a> {
    pub fn new(problem: Problem<'a>, steps: StepKind, slot: Slot<'a>) -> Self {
        let graph = RelaxedGraph::new(problem.plain_view.of(problem.task));
        // Under each new bound of an anytime run the legs should go another way.
        let random =
            problem.settings.random_seed.0 as u64 ^ problem.bound.filter(|_| problem.settings.anytime).unwrap_or(0);
        Self { problem, steps, slot, graph, learned: VecDeque::new(), failure_count: 0, random }
    }
}
