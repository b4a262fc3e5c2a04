//! The ways to find a plan. Of the strategies, `horizons` and `flows` ask for a whole plan in one formula, and the others put one
//! together from `subplans`. The rest ask the strategies: to repair a `given` plan, for `further` plans, and for `soft_goals`.

mod agenda;
mod best_first;
mod bridge;
mod conflicts;
mod errands;
mod flows;
mod further;
mod given;
mod horizons;
mod intervals;
mod macros;
mod repair;
mod soft_goals;
mod subplans;
#[cfg(test)]
mod tests;

pub(crate) use agenda::{Agenda, GoalOrder};
pub(crate) use best_first::BestFirst;
pub(crate) use conflicts::{break_conflicts, break_conflicts_of_preferences};
pub(crate) use errands::ErrandPlanner;
pub(crate) use flows::FlowPlanner;
pub(crate) use further::{MultisetSearch, under_limits};
pub(crate) use given::from_the_given_plan;
pub(crate) use horizons::Horizons;
pub(crate) use intervals::search_within_intervals;
pub(crate) use macros::MacroSearch;
pub(crate) use soft_goals::{add_goals, anneal_goals, exchange_goals, lower_the_loss};
