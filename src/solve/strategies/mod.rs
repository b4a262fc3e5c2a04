//! The ways to find a plan. `horizons` asks for a whole plan in one formula. The others put a plan together from `legs`.

mod agenda;
mod frontier;
mod horizons;
mod legs;
mod macros;
#[cfg(test)]
mod tests;

pub(super) use agenda::{Agenda, GoalOrder};
pub(super) use frontier::Frontier;
pub(super) use horizons::Horizons;
pub(super) use macros::MacroSearch;
