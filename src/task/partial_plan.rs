//! A plan that misses some goals.

use super::Solution;
use crate::run::MetricValue;

/// What the option `soft_goals` gives where it has no plan for all goals. It is no plan of the task.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartialPlan {
    /// For the goals that it reaches. It is `optimal` if no plan that loses as little is cheaper.
    pub solution: Solution,
    /// The names of the others. There is at least one.
    pub unreached_goals: Vec<String>,
    /// How many it reaches.
    pub reached_count: usize,
    /// The sum of the weights of those that it misses. Without `goal_weights` each weighs 1.
    pub lost_weight: u64,
    /// The same without rounding, for weights that have decimals.
    pub lost_value: MetricValue,
    /// Whether it is proved that no plan loses less; with the option `bound`, none that costs less than that.
    pub is_best: bool,
    /// Such as "costs less than 8".
    pub(crate) bound: Option<String>,
}

impl PartialPlan {
    /// One line for the log and the plan file.
    pub fn summary(&self) -> String {
        let (reached, missed, cost) = (self.reached_count, self.unreached_goals.len(), self.solution.plan.value());
        let weight = if self.lost_value.to_f64() == missed as f64 {
            String::new()
        } else {
            format!(", and loses weight {}", self.lost_value)
        };
        let claim = match (self.is_best, &self.bound) {
            (true, None) => "No plan does better.".into(),
            (true, Some(bound)) => format!("No plan that {bound} does better."),
            (false, _) => "A plan may do better.".into(),
        };
        let cheapest = if self.solution.optimal { " None that does as well is cheaper." } else { "" };
        let count = reached + missed;
        format!("Partial plan of cost {cost}: it reaches {reached} of {count} goals{weight}. {claim}{cheapest}")
    }
}
