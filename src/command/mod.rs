//! The `ftsat` command. It prints, exits and writes files, and does all else through the API.

mod arguments;
mod console;
mod dispatch;
mod help;
mod inspect;
mod invocation;
mod parent;
mod replanning;
mod solve;

pub use dispatch::run_command;
