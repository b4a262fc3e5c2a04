//! What the next subplan is for.

use super::path::Path;
use crate::analysis::{self, Exploration, RelaxedGraph};
use crate::run::Work;
use crate::task::{Fact, FactorId, Task, sorted_set};
use std::cmp::Reverse;

/// Any one of the goals or landmarks. The solver picks whichever it finds easiest.
pub(super) struct Subgoal {
    pub goals: Vec<FactorId>,
    pub landmarks: Vec<Fact>,
    /// The relaxed distance of the nearest.
    pub distance: u32,
    /// Whether a smaller `max_distance` may give a nearer subgoal.
    pub can_split: bool,
}

impl Subgoal {
    pub fn any_of(goals: Vec<FactorId>, distance: u32) -> Self {
        Self { goals, landmarks: Vec::new(), distance, can_split: distance > 2 }
    }

    /// Any one of some facts that are no goals.
    pub fn any_fact_of(facts: Vec<Fact>, distance: u32) -> Self {
        Self { goals: Vec::new(), landmarks: facts, distance, can_split: false }
    }

    /// The open goals that wait for the fewest others and, of those, have the highest priority. Ascending.
    pub fn most_urgent(path: &Path, priorities: &[u32]) -> Vec<FactorId> {
        let here = path.here();
        let urgency = |goal: FactorId| (path.waits_for(goal, &here.protected), Reverse(priorities[goal.index()]));
        let open = path.goals.iter().copied().filter(|&goal| !path.holds(goal, &here.state));
        let open = Vec::from_iter(open.map(|goal| (urgency(goal), goal)));
        let least = open.iter().map(|&(urgency, _)| urgency).min();
        open.into_iter().filter(|&(urgency, _)| Some(urgency) == least).map(|(_, goal)| goal).collect()
    }

    /// The most urgent goals. If all are beyond `max_distance`, also their landmarks from the furthest one within it.
    /// Returns the work too.
    pub fn choose(
        graph: &RelaxedGraph,
        distances: &Exploration,
        path: &Path,
        priorities: &[u32],
        max_distance: u32,
    ) -> (Self, Work) {
        let (here, goals) = (path.here(), Self::most_urgent(path, priorities));
        let distance =
            goals.iter().map(|&goal| distances.goal_distance(graph.task, goal)).min().expect("some goal is open");
        if distance <= max_distance {
            return (Self::any_of(goals, distance), 0);
        }
        let (mut landmarks, passes) = analysis::landmarks(graph, distances, &goals);
        let distance_of = |fact: &Fact| distances.facts[fact.index()];
        landmarks.retain(|fact| {
            (2..distance).contains(&distance_of(fact)) && !here.passed.contains(fact) && path.has_fact(*fact)
        });
        let nearest = landmarks.iter().map(distance_of).filter(|&far| far <= max_distance).max().unwrap_or(0);
        let can_split = landmarks.iter().any(|fact| distance_of(fact) < nearest);
        landmarks.retain(|fact| distance_of(fact) >= nearest);
        let distance = landmarks.iter().map(distance_of).min().unwrap_or(distance);
        (Self { goals, landmarks, distance, can_split }, (passes * graph.size()) as Work)
    }

    /// The facts of which the subplan must end with one, ascending.
    pub fn facts(&self, task: &Task) -> Vec<Fact> {
        sorted_set(self.goals.iter().flat_map(|&goal| task.goal_facts(goal)).chain(self.landmarks.iter().copied()))
    }
}
