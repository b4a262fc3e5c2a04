//! From a task to checked plans or a proof.

mod actions;
mod attempt;
mod cheaper_plans;
mod context;
mod evidence;
mod finish;
mod from_plan;
mod goal_tests;
mod needless;
mod optimum;
mod partial;
mod pipeline;
mod reduced;
mod search;
mod several_plans;
mod smallest_clash;
mod soft_goals;
mod verdict;

pub(crate) use context::{Given, Planner};
pub(crate) use verdict::{Conclusion, Ending, tell};
