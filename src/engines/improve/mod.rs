//! Making a plan of the user's task cheaper. Every change keeps it a plan, so a limit can end the work at any point.

mod actions;
mod alternatives;
mod annealing;
mod cheapest_labels;
mod elimination;
mod errands;
mod focus;
mod needless;
mod needs;
mod neighbourhood;
mod polish;
mod reorder;
mod replay;
mod routes;
mod searches;
mod subsequences;
mod windows;

pub(crate) use actions::{Actions, Uses};
pub(crate) use annealing::Annealer;
pub(crate) use elimination::eliminate_actions;
pub(crate) use errands::ErrandSearch;
pub(crate) use needless::without_needless_actions;
pub(crate) use needs::{Needs, are_met, drop_unmet, goal_needs, needs_of_steps};
#[cfg(test)]
pub(crate) use neighbourhood::Neighbourhoods;
pub(crate) use polish::{after_brief_windows, checked, has_windows, polished, trimmed};
pub(crate) use searches::{annealing, bare_restarts, numeric_windows, restarts, search_below_the_best};
pub(crate) use subsequences::Subsequences;
#[cfg(test)]
pub(crate) use windows::Improver;
pub(crate) use windows::Windows;
