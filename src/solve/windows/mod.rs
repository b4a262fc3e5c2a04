//! Cheaper plans: a window of the plan is solved again, from the state before it to what the rest needs, with nearby
//! labels and under its cost.

mod polisher;
mod window;

pub(crate) use polisher::Polisher;
pub(crate) use window::Workshop;
