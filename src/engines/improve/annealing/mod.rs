//! A local search for a better plan of a task with time or preferences, and first for one that is on time.
//!
//! A step takes some labels out of the sequence, moves one or asks for a formula, and [rebuilds](rebuild) the sequence: whatever a later
//! label or a goal then lacks is brought about by those agents that get there first. So work spreads over the agents.
//!
//! - Ropke and Pisinger, "An Adaptive Large Neighborhood Search Heuristic for the Pickup and Delivery Problem with Time Windows"
//!   (Transportation Science 2006).

mod counters;
mod draft;
mod edits;
mod energy;
mod outlook;
mod rebuild;
mod search;
mod standing;
mod thermostat;
mod ways;

pub(crate) use search::Annealer;
