//! ftsat plans by encoding a factored transition system in SAT.
//!
//! ```
//! use ftsat::{Options, State, TaskBuilder};
//!
//! let mut builder = TaskBuilder::new();
//! let drive = builder.add_label("drive a b", 1)?;
//! let truck = builder.add_factor("truck", 2, State(0), &[State(1)])?;
//! builder.add_group(truck, &[drive], &[(State(0), State(1))])?;
//!
//! let solution = ftsat::solve(builder.build(), Options::new().set("max_time", "10")?, &mut ())?;
//! assert_eq!(solution.plan.labels(), [drive]);
//! # Ok::<(), ftsat::Error>(())
//! ```

#![warn(missing_docs)]

mod analysis;
mod api;
mod check;
mod command;
mod encode;
mod error;
#[allow(unsafe_code)]
mod ffi;
mod format;
mod improve;
mod options;
#[cfg(test)]
mod oracle_tests;
#[allow(unsafe_code)]
mod os;
mod pddl;
mod planner;
mod run;
mod solve;
mod statistics;
mod task;
mod transform;

pub use api::*;

/// The `ftsat` command, for its `main` alone. No part of the API.
#[doc(hidden)]
pub use command::run_command;
