//! Everything that takes turns: engines that [`plan`], that [`prove`], and that [`improve`] a plan.
//!
//! One kind works on a [`Problem`], which is a reduced task, and gives what it finds to the scheduler. The other has a [`Seat`]
//! beside the planner: it asks that about variants of the user's task, and adds to the [`Incumbent`] itself.

mod accounts;
mod analyses;
mod engine;
pub(crate) mod improve;
mod incumbent;
mod objective;
pub(crate) mod plan;
mod problem;
pub(crate) mod prove;
mod seat;
mod states;

pub(crate) use accounts::{Account, Contender, furthest_behind};
pub(crate) use analyses::Analyses;
pub(crate) use engine::{Built, Engine, Progress, Slot, built};
pub(crate) use incumbent::{Candidate, Explanation, Incumbent, Known, News, Origin, Prefix, Quality, Wanted};
pub(crate) use objective::Objective;
pub(crate) use problem::{Evidence, Problem};
pub(crate) use seat::{
    Attempt, Budget, Participants, Planning, Polish, REDUCING_WORK_PER_PART, Request, Round, Seat, first_effort,
    in_rounds,
};
