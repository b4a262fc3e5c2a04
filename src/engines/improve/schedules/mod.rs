//! A local search for a plan of a timed task that is on time, and then for a better one.
//!
//! A step takes some labels out of the sequence or moves one, and [rebuilds](rebuild) it: whatever a later label or a goal then lacks is
//! brought about by those agents that get there first. So work spreads over the agents.
//!
//! - Ropke and Pisinger, "An Adaptive Large Neighborhood Search Heuristic for the Pickup and Delivery Problem with Time Windows"
//!   (Transportation Science 2006).

mod annealing;
mod draft;
mod edits;
mod rebuild;
mod ways;

pub(super) use annealing::Rescheduler;
