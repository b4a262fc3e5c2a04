//! The relaxed plan from a state, and which of the goals that hold there it has to undo.

use super::relaxed::{Combine, Exploration, RelaxedGraph, UNREACHED};
use super::relaxed_plan::{RelaxedPlan, relaxed_plan};
use crate::task::{FactorId, State};

/// What it is taken to cost to reach a goal again that was undone.
const LABELS_TO_REDO: usize = 2;

pub(crate) struct Evaluation {
    pub distances: Exploration,
    pub plan: RelaxedPlan,
    /// The protected goals that the relaxed plan leaves alone.
    pub kept: Vec<FactorId>,
    /// Those that it undoes in spite of the penalty.
    pub undone: Vec<FactorId>,
}

impl Evaluation {
    /// The `protected` goals hold, and a label counts as `penalty` labels more for each that it undoes. Nothing if a goal is out
    /// of reach. Unless it `needs_all_distances`, the exploration ends at the furthest goal.
    pub fn new(
        graph: &RelaxedGraph,
        goals: &[FactorId],
        state: &[State],
        protected: &[FactorId],
        penalty: u32,
        needs_all_distances: bool,
    ) -> Option<Self> {
        let (task, state) = (graph.task, graph.view_of(state));
        let mut is_open = vec![false; task.factor_count()];
        goals.iter().for_each(|goal| is_open[goal.index()] = !needs_all_distances);
        let mut open_count = goals.len();
        let distances = graph.explore_until(&state, Combine::Sum, protected, penalty, 0, |fact| {
            let (factor, state) = task.locate(fact);
            if is_open[factor.index()] && task.factor(factor).is_goal(state) {
                (is_open[factor.index()], open_count) = (false, open_count - 1);
            }
            open_count == 0
        });
        if goals.iter().any(|&goal| distances.goal_distance(task, goal) == UNREACHED) {
            return None;
        }
        let plan = relaxed_plan(graph, &distances, goals);
        let mut is_undone = vec![false; task.factor_count()];
        for (id, relation) in plan.labels.iter().flat_map(|&label| task.relations(label)) {
            is_undone[id.index()] |= task.factor(id).leaves_the_goal(relation, state[id.index()]);
        }
        let (undone, kept) = protected.iter().partition(|goal| is_undone[goal.index()]);
        Some(Self { distances, plan, kept, undone })
    }

    /// In labels.
    pub fn distance(&self) -> usize {
        self.plan.labels.len() + self.plan.repeats + LABELS_TO_REDO * self.undone.len()
    }
}
