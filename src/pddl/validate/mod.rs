//! The check of a plan against the lifted task. It shares only the parser with the translation.

mod atoms;
mod bindings;
mod constraints;
mod course;
mod ending;
mod explain;
mod happenings;
mod history;
mod names;
mod numbers;
mod plan;
mod progress;
mod proven;
mod query;
mod reads;
mod residue;
mod simultaneous;
mod step;
mod trace;
mod world;

pub(super) use course::course;
pub(crate) use history::Terms;
pub(super) use plan::{task_after, validate};
pub(crate) use progress::Progress;
pub(super) use progress::{Remains, progress, remains};
pub(super) use trace::trace;
pub(super) use world::unstratified;
