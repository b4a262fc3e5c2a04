//! The relaxed plan from a state, and which of the goals that hold there it has to undo.

use super::plain_view::PlainView;
use super::relaxed::{Combine, Exploration, RelaxedGraph, UNREACHED};
use super::relaxed_plan::{RelaxedPlan, relaxed_plan};
use crate::task::{FactorId, State};

/// Where goals are spared, a label that undoes one counts as this many more.
pub(crate) const UNDOING_PRICE: u32 = 4;
/// What it is taken to cost to reach a goal again that was undone.
const LABELS_TO_REDO: usize = 2;

pub(crate) struct Outlook {
    pub distances: Exploration,
    pub plan: RelaxedPlan,
    /// The spared goals that the relaxed plan leaves alone.
    pub settled: Vec<FactorId>,
    /// Those that it undoes in spite of the price.
    pub doomed: Vec<FactorId>,
}

impl Outlook {
    /// The `spared` goals hold, and a label is dearer by `price` for each that it undoes. Nothing if a goal is out
    /// of reach.
    pub fn new(
        graph: &RelaxedGraph,
        goals: &[FactorId],
        state: &[State],
        spared: &[FactorId],
        price: u32,
    ) -> Option<Self> {
        let (task, state) = (graph.task, PlainView::state(graph.task, state));
        let distances = graph.explore_sparing(&state, Combine::Sum, spared, price);
        if goals.iter().any(|&goal| distances.goal_distance(task, goal) == UNREACHED) {
            return None;
        }
        let plan = relaxed_plan(graph, &distances, goals);
        let mut is_undone = vec![false; task.factor_count()];
        for (id, relation) in plan.labels.iter().flat_map(|&label| task.relations(label)) {
            let (factor, onward) = (task.factor(id), relation.from(state[id.index()]));
            is_undone[id.index()] |= !onward.is_empty() && !onward.iter().any(|t| factor.is_goal(t.target));
        }
        let (doomed, settled) = spared.iter().partition(|goal| is_undone[goal.index()]);
        Some(Self { distances, plan, settled, doomed })
    }

    /// In labels.
    pub fn distance(&self) -> usize {
        self.plan.labels.len() + LABELS_TO_REDO * self.doomed.len()
    }
}
