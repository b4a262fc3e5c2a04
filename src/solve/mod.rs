//! From a task to a plan: which formulas CaDiCaL gets, and for how long.
//!
//! Effort is counted in [`strategy::Work`], never in seconds, so that a run on one thread repeats exactly.

mod account;
mod agenda;
mod board;
mod cadical;
mod formula;
mod horizons;
mod lineup;
mod portfolio;
mod problem;
mod provers;
mod rota;
mod strategy;
mod turns;

pub(crate) use lineup::step_kind;
pub(crate) use portfolio::{prove, search};
pub(crate) use problem::{Evidence, Found, Problem};
