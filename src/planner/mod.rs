//! From a task to checked plans or a proof.

mod cheaper_plans;
mod context;
mod evidence;
mod finish;
mod optimum;
mod partial;
mod pipeline;
mod reduced;
mod search;
mod verdict;

pub(crate) use context::Planner;
pub(crate) use verdict::{Conclusion, Ending, tell};
