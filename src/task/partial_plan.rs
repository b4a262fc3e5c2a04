//! A plan that misses some goals.

use super::Solution;

/// What the option `soft_goals` gives where it has no plan for all goals. It is no plan of the task.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartialPlan {
    /// For the goals that it reaches.
    pub solution: Solution,
    /// The names of the others. There is at least one.
    pub unreached_goals: Vec<String>,
    /// How many it reaches.
    pub reached_count: usize,
    /// The sum of the weights of those that it misses. Without `goal_weights` each weighs 1.
    pub lost_weight: u64,
    /// Whether it is proved that no plan loses less.
    pub is_best: bool,
}

impl PartialPlan {
    /// One line for the log and the plan file.
    pub fn summary(&self) -> String {
        let (reached, missed, cost) = (self.reached_count, self.unreached_goals.len(), self.solution.plan.cost());
        let weight = if self.lost_weight == missed as u64 {
            String::new()
        } else {
            format!(", and loses weight {}", self.lost_weight)
        };
        let claim = if self.is_best { "No plan does better." } else { "A plan may do better." };
        format!("Partial plan of cost {cost}: it reaches {reached} of {} goals{weight}. {claim}", reached + missed)
    }
}
