//! Which strategies and provers run, and how they share time, threads and memory.
//!
//! Each is a [`Member`] with a share. On each thread the member that is furthest behind its share gets the next turn,
//! until one has a plan or a proof. The portfolio knows them only as a [`Strategy`].

mod findings;
mod members;
mod scheduler;
mod shares;
mod strategy;
mod threads;
mod time_split;
mod turns;

pub(super) use members::{Member, Method};
pub(super) use scheduler::{Account, Candidate, furthest_behind};
pub(crate) use shares::{Participants, step_kind, strategies_for};
pub(super) use strategy::{Progress, Slot, Strategy};
pub(crate) use threads::{SearchRequest, SearchResult, SolvedProblem};
pub(super) use threads::{prove, search};
