//! The check of a plan against the lifted task. It shares only the parser with the translation.

mod atoms;
mod bindings;
mod constraints;
mod ending;
mod explain;
mod happenings;
mod history;
mod names;
mod numbers;
mod plan;
mod proven;
mod query;
mod residue;
mod simultaneous;
mod step;
mod trace;
mod world;

pub(crate) use history::Terms;
pub(super) use plan::{task_after, validate};
pub(super) use trace::trace;
pub(super) use world::unstratified;
