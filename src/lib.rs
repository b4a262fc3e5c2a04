//! ftsat is a SAT-based planner. It reads PDDL, Fast Downward's .sas files and factored transition systems, and answers
//! with a checked plan or with a proof that there is none. `docs/methods/concepts.md` explains the words that are used here.
//!
//! # Planning for a file
//!
//! A [`Run`] holds the [`Options`], and the limits that they set. The last argument of its calls is an [`Observer`], and
//! `&mut ()` is one that hears nothing.
//!
//! ```
//! use ftsat::{Input, Options, Run};
//!
//! let run = Run::new(Options::new().set("max_time", "60")?.set("anytime", "true")?)?;
//! let task = run.read_task(Input::File("examples/rooftops/problem.pddl".into()), &mut ())?;
//! let solution = run.solve(task.clone(), &mut ())?;
//!
//! print!("{}", ftsat::plan_to_text(&task, &solution.plan));
//! assert!(solution.optimal);
//! assert_eq!((solution.plan.cost(), solution.lower_bound), (20, 20));
//! # Ok::<(), ftsat::Error>(())
//! ```
//!
//! # Building a task
//!
//! A task is a set of *factors*: small transition systems that share their *labels*, the actions. [`TaskBuilder`] makes
//! one from factors, and [`SasBuilder`] from variables and operators.
//!
//! ```
//! use ftsat::{Options, State, TaskBuilder};
//!
//! let mut builder = TaskBuilder::new();
//! let drive = builder.add_label("drive a b", 1)?;
//! // Two states. It starts in the first, and its goal is the second.
//! let truck = builder.add_factor("truck", 2, State(0), &[State(1)])?;
//! builder.add_group(truck, &[drive], &[(State(0), State(1))])?;
//!
//! let solution = ftsat::solve(builder.build(), &Options::new(), &mut ())?;
//! assert_eq!(solution.plan.labels(), [drive]);
//! # Ok::<(), ftsat::Error>(())
//! ```
//!
//! # Where there is no plan
//!
//! Every ending without a plan is an [`Error`]. Its [kind](ErrorKind) tells a proof from a limit or bad input, and its
//! [`Refutation`] says what is proved.
//!
//! ```
//! use ftsat::{ErrorKind, Options, ProvedBy, State, TaskBuilder};
//!
//! let mut builder = TaskBuilder::new();
//! let wait = builder.add_label("wait", 1)?;
//! let door = builder.add_factor("door", 2, State(0), &[State(1)])?;
//! builder.name_states(door, vec!["locked".into(), "open".into()])?;
//! builder.add_group(door, &[wait], &[(State(0), State(0))])?;
//!
//! let error = ftsat::solve(builder.build(), &Options::new(), &mut ()).unwrap_err();
//! assert_eq!(error.kind(), ErrorKind::Unsolvable);
//! let refutation = error.refutation().unwrap();
//! assert_eq!(refutation.proved_by, ProvedBy::Pruning);
//! assert_eq!(refutation.clashing_goals, ["door = open"]);
//! # Ok::<(), ftsat::Error>(())
//! ```
//!
//! # Watching a run
//!
//! An observer gets the log and each plan as it comes, on the calling thread. It can also stop the run, which then
//! returns the best plan so far.
//!
//! ```
//! use ftsat::{Observer, Options, Solution};
//!
//! struct UntilCheap(Vec<u64>);
//!
//! impl Observer for UntilCheap {
//!     fn plan_found(&mut self, solution: &Solution) {
//!         self.0.push(solution.plan.cost());
//!     }
//!
//!     fn should_stop(&mut self) -> bool {
//!         self.0.last().is_some_and(|&cost| cost <= 25)
//!     }
//! }
//!
//! let file = "examples/rooftops/problem.pddl";
//! let task = ftsat::read_task(&std::fs::read(file)?, file)?;
//! let solution = ftsat::solve(task, Options::new().set("anytime", "true")?, &mut UntilCheap(Vec::new()))?;
//! assert!(solution.plan.cost() <= 25);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod analysis;
mod api;
mod check;
mod command;
mod encode;
mod engines;
#[allow(unsafe_code)]
mod ffi;
mod format;
#[cfg(test)]
mod oracle_tests;
mod pddl;
mod planner;
mod run;
mod task;
mod transform;

pub use api::*;

/// The `ftsat` command, for its `main` alone. No part of the API.
#[doc(hidden)]
pub use command::run_command;
