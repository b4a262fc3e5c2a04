//! From a task to a plan or a proof: which formulas CaDiCaL gets, and for how long.
//!
//! `search` hands the [`strategies`] and the [`provers`] to the [`portfolio`], which gives them turns. [`windows`] make
//! a plan cheaper. All of them reach the solver through [`sat`].

mod analyses;
mod bridge;
mod portfolio;
mod problem;
mod provers;
mod repair;
mod sat;
mod search;
mod strategies;
mod subsequences;
mod windows;
mod work;

pub(crate) use analyses::Analyses;
pub(crate) use bridge::bridge;
pub(crate) use portfolio::{Participants, SearchRequest, SearchResult, SolvedProblem, step_kind, strategies_for};
pub(crate) use problem::{Evidence, Found, Problem};
pub(crate) use provers::{Listed, LowerBound, Multiset, MultisetSearch, certify_optimum};
pub(crate) use repair::repair;
pub(crate) use search::{prove, search};
pub(crate) use subsequences::Subsequences;
pub(crate) use windows::{Improver, WindowSolver};
pub(crate) use work::{Budget, Work};
