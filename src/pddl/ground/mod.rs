//! Grounding: the atoms and actions that the delete relaxation reaches, as a Datalog program, and then their instances.
//! Of a task that has too many, the [`counters`] are folded into labels, and [`partial`] tasks choose some of the rest.

mod counters;
mod instantiate;
mod join;
mod numbers;
mod out_of_reach;
mod partial;
mod program;
mod reach;
mod schemas;
mod table;
mod task;

pub(super) use counters::{Counters, fold_counters};
pub(super) use instantiate::instantiate;
pub(super) use out_of_reach::out_of_reach;
pub(super) use partial::{Growth, objects_in_the_vicinity, reach_vicinity};
pub(crate) use reach::Quota;
pub(super) use reach::{Reached, reach_all, reach_all_within};
pub(super) use schemas::Normalised;
pub(super) use task::{
    Atom, Atoms, Ground, GroundConstraint, GroundEffect, GroundGoal, GroundNumbers, GroundPreference, GroundTrajectory,
    GroundUpdate, Lit, Operator,
};
