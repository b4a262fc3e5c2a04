//! From a task to a plan: which formulas CaDiCaL gets, and for how long.
//!
//! Effort is counted in [`strategy::Work`], never in seconds, so that a run on one thread repeats exactly.

mod account;
mod agenda;
mod board;
mod bounds;
mod cadical;
mod formula;
mod horizons;
mod lineup;
mod portfolio;
mod problem;
mod provers;
mod rota;
mod states;
mod strategy;
mod turns;
mod windows;

pub(crate) use bounds::LowerBound;
pub(crate) use lineup::{Mix, step_kind};
pub(crate) use portfolio::{Quest, prove, search};
pub(crate) use problem::{Evidence, Found, Problem};
pub(crate) use strategy::Work;
pub(crate) use windows::{Polisher, Workshop};
