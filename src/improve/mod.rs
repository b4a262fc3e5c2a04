//! Making a plan of the user's task cheaper. Every change keeps it a plan, so a limit can end the work at any point.

mod alternatives;
mod cheapest_labels;
mod elimination;
mod errands;
mod focus;
mod needs;
mod reorder;
mod replay;
mod routes;

pub(crate) use alternatives::{Action, Alternatives};
pub(crate) use cheapest_labels::choose_cheapest_labels;
pub(crate) use elimination::eliminate_actions;
pub(crate) use errands::ErrandSearch;
pub(crate) use focus::focus;
pub(crate) use needs::{Needs, goal_needs, needs_at};
pub(crate) use reorder::reordered;
pub(crate) use routes::Routes;
