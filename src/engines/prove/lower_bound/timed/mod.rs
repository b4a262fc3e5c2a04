//! Proofs that go by the times of a task: a search through all orders of events, each with the set of all its schedules.

mod estimate;
mod search;
mod zone;

pub(super) use search::{Aim, TimedSearch};
