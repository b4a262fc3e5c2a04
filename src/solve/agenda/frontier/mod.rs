//! A frontier of stops, in place of one trail. No goal is protected, and a leg may aim at any progress.

mod lanes;
mod scouting;
mod search;
mod stops;

pub(in crate::solve) use search::Frontier;
