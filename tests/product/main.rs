//! ftsat as its users meet it: the command, the C ABI, the real host and the installers.

mod abi;
mod answers;
mod command;
mod costs;
mod driver;
mod easy;
mod files;
mod generated;
mod help;
mod hosts;
mod input;
mod installing;
mod large;
mod layout;
mod limits;
mod logic;
mod meaning;
mod numbers;
#[allow(dead_code, reason = "the oracle tests use the rest")]
#[path = "../support/numeric_model.rs"]
mod numeric_model;
mod optimal;
mod other_tools;
mod pddl;
mod pictures;
#[allow(dead_code, reason = "the oracle tests use the rest")]
#[path = "../support/preference_model.rs"]
mod preference_model;
mod preferences;
mod promises;
mod proofs;
#[path = "../support/random_numeric.rs"]
mod random_numeric;
#[path = "../support/random_timed.rs"]
mod random_timed;
mod search;
mod simultaneous;
mod sloppy;
mod snapshots;
mod strategies;
mod support;
mod tasks;
mod time;
#[allow(dead_code, reason = "the oracle tests use the rest")]
#[path = "../support/timed_model.rs"]
mod timed_model;
#[path = "../support/trajectory_model.rs"]
mod trajectory_model;
mod tutorial;
mod work;
