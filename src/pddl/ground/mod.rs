//! Grounding: the atoms and actions that the delete relaxation reaches, as a Datalog program, and then their instances.

mod instantiate;
mod join;
mod reach;
mod table;
mod task;

pub(super) use instantiate::ground;
pub(super) use task::{Atom, Atoms, Ground, GroundEffect, Lit, Operator};
