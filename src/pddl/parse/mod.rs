//! From the text of a domain and a problem to the lifted task. Every name is checked where it is used.

mod action;
mod atom;
mod constraints;
mod declarations;
mod domain;
mod durative;
mod editable;
mod expression;
mod formula;
mod functions;
mod goal;
mod guards;
mod hierarchy;
mod numeric;
mod object_fluents;
mod problem;
mod syntax;
mod task;
mod timed;
mod types;
mod unclosed;
mod unsupported;
mod unused;

pub use editable::Change;
pub(crate) use editable::EditableProblem;
pub(crate) use task::defines_a_domain;
pub(super) use task::{complete, parse};
