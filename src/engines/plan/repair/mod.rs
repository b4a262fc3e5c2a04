//! Repairs a plan that no longer works, with few changes.
//!
//! A [`replay`] follows the old plan from the new start. Where a step cannot be applied, it either leaves that out or asks the
//! strategies for a bridge to what the rest of the plan needs. At the end a bridge leads to the goal. Replays that go about
//! this in different ways give different plans, and windows replace new labels by old ones. Then all their bridges are put in among the old steps, and one formula picks
//! the [`nearest`] subsequence that is a plan.
//!
//! - Fox, Gerevini, Long and Serina, "Plan Stability: Replanning versus Plan Repair" (ICAPS 2006): the measure of change.

mod alignment;
mod nearest;
mod replay;

pub(crate) use nearest::{Care, repair};
