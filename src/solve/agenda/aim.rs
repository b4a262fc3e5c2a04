//! What the next leg is for.

use super::trail::{Redo, Trail};
use crate::analysis::{self, Exploration, RelaxedGraph};
use crate::solve::strategy::Work;
use crate::task::{Fact, FactorId, Task, sorted_set};
use std::cmp::Reverse;

/// Any one of the goals or landmarks. The solver picks whichever it finds easiest.
pub(super) struct Aim {
    pub goals: Vec<FactorId>,
    pub landmarks: Vec<Fact>,
    /// The relaxed distance of the nearest.
    pub distance: u32,
    /// Whether a shorter stride may give a nearer aim.
    pub can_split: bool,
    /// Only for a repair.
    pub redo: Option<Redo>,
}

impl Aim {
    /// The open goals that wait for the fewest others and, of those, were blamed most. If all are beyond `stride`, also
    /// their landmarks from the furthest one within it. Returns the work too.
    pub fn choose(
        graph: &RelaxedGraph,
        distances: &Exploration,
        trail: &Trail,
        blame: &[u32],
        stride: u32,
    ) -> (Self, Work) {
        let here = trail.here();
        let urgency = |goal: FactorId| (trail.waits_for(goal, &here.protected), Reverse(blame[goal.index()]));
        let mut goals: Vec<FactorId> =
            trail.goals.iter().copied().filter(|&goal| !trail.holds(goal, &here.state)).collect();
        let most_urgent = goals.iter().map(|&goal| urgency(goal)).min();
        goals.retain(|&goal| Some(urgency(goal)) == most_urgent);
        let distance =
            goals.iter().map(|&goal| distances.goal_distance(graph.task, goal)).min().expect("some goal is open");
        if distance <= stride {
            return (Self { goals, landmarks: Vec::new(), distance, can_split: distance > 2, redo: None }, 0);
        }
        let (mut landmarks, passes) = analysis::landmarks(graph, distances, &goals);
        let distance_of = |fact: &Fact| distances.facts[fact.index()];
        landmarks.retain(|fact| {
            (2..distance).contains(&distance_of(fact)) && !here.passed.contains(fact) && trail.has_fact(*fact)
        });
        let nearest = landmarks.iter().map(distance_of).filter(|&far| far <= stride).max().unwrap_or(0);
        let can_split = landmarks.iter().any(|fact| distance_of(fact) < nearest);
        landmarks.retain(|fact| distance_of(fact) >= nearest);
        let distance = landmarks.iter().map(distance_of).min().unwrap_or(distance);
        (Self { goals, landmarks, distance, can_split, redo: None }, (passes * graph.size()) as Work)
    }

    /// One leg for all that `redo` names, and any of the `failed` goals as well.
    pub fn repair(failed: Vec<FactorId>, redo: Redo) -> Self {
        Self { goals: failed, landmarks: Vec::new(), distance: 0, can_split: false, redo: Some(redo) }
    }

    /// The goals that the leg must all reach.
    pub fn required(&self) -> &[FactorId] {
        self.redo.as_ref().map_or(&[], |redo| &redo.goals)
    }

    /// The facts of which the leg must end with one, ascending.
    pub fn facts(&self, task: &Task) -> Vec<Fact> {
        sorted_set(self.goals.iter().flat_map(|&goal| task.goal_facts(goal)).chain(self.landmarks.iter().copied()))
    }
}
