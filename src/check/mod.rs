//! The check of a certificate. It shares only the model of a task with the provers and the transformations.
//!
//! It builds each task of the chain itself, and believes nothing that it is told of it. Then it looks once at each label, or at
//! each successor of the states that are listed. Only cubes need a solver. docs/methods/certificate-format.md has the conditions.

mod chain;
mod costs;
mod cube_tree;
mod cubes;
mod dominance;
mod estimate;
mod exclusion;
mod image;
mod invariants;
mod listing;
mod possible;
mod pruning;
mod refusal;
mod rewriting;
mod step_formula;
mod successors;
mod symmetry;
mod tables;

pub(crate) use chain::check_certificate;
