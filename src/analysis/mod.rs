//! Facts about a task that only speed the solver up.

mod dead_ends;
mod goal_order;
mod h2;
mod landmarks;
mod mutexes;
mod nearby;
mod novelty;
mod order;
mod outlook;
mod pairs;
mod plain_view;
mod relaxed;
mod relaxed_plan;
mod simulation;
mod stable_goals;
mod stocks;
mod symmetry;
mod threats;

pub(crate) use dead_ends::explain_dead_end;
pub(crate) use goal_order::goal_predecessors;
pub(crate) use landmarks::{all_landmarks, landmarks};
pub(crate) use mutexes::{Mutexes, forward_mutexes, prune_with_mutexes};
pub(crate) use nearby::labels_near;
pub(crate) use novelty::Novelty;
pub(crate) use order::label_order;
pub(crate) use outlook::{Outlook, UNDOING_PRICE};
pub(crate) use plain_view::PlainView;
pub(crate) use relaxed::{Combine, Exploration, RelaxedGraph, UNREACHED};
pub(crate) use simulation::Simulation;
pub(crate) use stable_goals::stable_predecessors;
pub(crate) use stocks::Stock;
pub(crate) use symmetry::{is_permutation_puzzle, redundant_successions};
pub(crate) use threats::{Reading, threats};
