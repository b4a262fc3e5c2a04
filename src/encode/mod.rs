//! From a task to clauses. One step is encoded once, as a template, and then shifted to each point in time.

mod acyclic;
mod at_most_one;
mod axioms;
mod chains;
mod cost_bound;
mod cost_terms;
mod dimacs;
mod encoder;
mod encoding;
mod exists;
mod family;
mod frame_axioms;
mod guards;
mod interference;
mod labels;
mod lit;
mod matrix;
mod needs;
mod projections;
mod request;
mod self_loops;
mod sink;
mod states;
mod step;
mod sweep;
mod symmetry;
mod template;
mod unroll;

pub(crate) use dimacs::Dimacs;
pub(crate) use encoding::Encoding;
pub(crate) use family::{Family, Meaning, Tally};
pub(crate) use lit::Lit;
pub(crate) use request::Request;
pub(crate) use sink::{Sink, Step};
pub(crate) use unroll::Unrolling;
