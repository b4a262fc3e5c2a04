//! From the text of a domain and a problem to the lifted task. Every name is checked where it is used.

mod action;
mod atom;
mod cost;
mod declarations;
mod domain;
mod formula;
mod hierarchy;
mod problem;
mod syntax;
mod task;
mod types;
mod unsupported;
mod unused;

pub(super) use task::parse;
