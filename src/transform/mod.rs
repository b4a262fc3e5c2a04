//! Task transformations that keep solvability, and the way back to the user's task.
//!
//! Labels keep their numbers while a task is transformed, and a plan is just its labels.
//! So pruning and merging need no way back, and the others one that looks at a single factor.

mod acyclic;
mod bare;
mod cheapest_path;
mod compile;
mod constraints;
mod costs;
mod dfp;
mod factoring;
mod fewer_labels;
mod fixed_point;
mod forgoing;
mod goal_exits;
mod label_reduction;
mod linked_plan;
mod macros;
mod merge;
mod miasm;
mod product;
mod prune;
mod record;
mod renumber;
mod reroute;
mod shrink;
mod split_labels;
mod tau_graph;
#[cfg(test)]
mod tests;
mod transformed;
mod undo;
mod use_limits;
mod workspace;

pub(crate) use acyclic::without_cycles;
pub(crate) use bare::Bare;
pub(crate) use compile::compile;
pub(crate) use constraints::{
    compiled_size, with_constraints, with_constraints_as_goals, with_preferences_as_costs, with_preferences_as_goals,
    with_time_limits,
};
pub(crate) use costs::Costs;
pub(crate) use factoring::{Room, as_factors, intervals_around, within_intervals};
pub(crate) use fewer_labels::FewerLabels;
pub(crate) use fixed_point::transform;
pub(crate) use forgoing::Forgoing;
pub(crate) use macros::Macros;
pub(crate) use reroute::reroute;
pub(crate) use split_labels::SplitLabels;
use transformed::Transformed;
pub(crate) use use_limits::with_use_limits;
