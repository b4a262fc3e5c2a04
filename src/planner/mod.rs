//! From a task to checked plans or a proof.

mod context;
mod descent;
mod evidence;
mod finish;
mod pipeline;
mod reduced;
mod verdict;

pub(crate) use context::Planner;
pub(crate) use verdict::{Ending, tell};
