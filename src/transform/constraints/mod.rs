//! Trajectory constraints as factors. A hard one keeps the labels that would break it from being applied, and a preference is then a goal
//! that a plan may forgo.
//!
//! - Bonassi, Gerevini, Percassi and Scala, "On Planning with Qualitative State-Trajectory Constraints in PDDL3 by Compiling them
//!   Away" (ICAPS 2021).

mod automata;
mod changers;
mod extension;
mod hard;
mod soft;

pub(crate) use hard::{with_constraints, with_constraints_as_goals, with_time_limits};
pub(crate) use soft::{compiled_size, with_preferences_as_costs, with_preferences_as_goals};
