//! From durative actions to actions that the rest of the translation takes, and to what a schedule needs to know of them.
//!
//! Most durative actions become one action each. Those that others have to run during are split into a start and an end.
//!
//! - Coles, Coles, Fox and Long, "Extending the Use of Inference in Temporal Planning as Forwards Search" (ICAPS 2009).

mod accesses;
mod durations;
mod encode;
mod events;
mod invariants;
mod overlap;
mod regression;
mod symbols;

pub(super) use encode::{TimingEncoder, guiding_costs};
pub(super) use events::{CLOSING_GOAL, with_events};
pub(super) use overlap::{has_exchanges, survives_ordering};
