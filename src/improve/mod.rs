//! Making a plan of the user's task cheaper. Every change keeps it a plan, so a limit can end the work at any point.

mod cheapest_labels;
mod elimination;
mod replay;

pub(crate) use cheapest_labels::choose_cheapest_labels;
pub(crate) use elimination::eliminate_actions;
