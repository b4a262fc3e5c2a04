//! An estimate of the cost to a goal that is never too high, and that improves while it is in use.
//!
//! A *pattern* is a few factors, and its *projection* is their product. Goal distances in several projections add up if each
//! label's cost is divided among them. In a *saturated cost partitioning* each takes only what it needs to keep its
//! distances, and leaves the rest to the next. Another order suits another state, so the estimate is the best of several.
//!
//! - Seipp, Keller and Helmert, "Saturated Cost Partitioning for Optimal Classical Planning" (JAIR 2020)
//! - Seipp, "Online Saturated Cost Partitioning for Classical Planning" (ICAPS 2021)
//! - Seipp, "Pattern Selection for Optimal Classical Planning with Saturated Cost Partitioning" (IJCAI 2019)
//! - Rovner, Sievers and Helmert, "Counterexample-Guided Abstraction Refinement for Pattern Selection in Optimal Classical
//!   Planning" (ICAPS 2019)

mod collection;
mod distances;
mod heuristic;
mod order;
mod partitioning;
mod projection;
mod refinement;
mod systematic;

pub(super) use collection::Collection;
pub(super) use heuristic::Heuristic;
