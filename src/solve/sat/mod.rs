//! CaDiCaL, and a formula that is being solved.

mod cadical;
mod formula;

pub(super) use cadical::Solver;
pub(super) use formula::{Formula, Verdict, building_work, bytes_needed};
