//! States by ascending cost and estimate, as in A*. No plan is cheaper than the next one, and the first goal that it meets has
//! a cheapest plan. It leaves out states that cannot beat the best plan, and those that are symmetric to others.
//!
//! - Domshlak, Katz and Shleyfman, "Enhanced Symmetry Breaking in Cost-Optimal Planning as Forward Search" (ICAPS 2012)

mod search;
mod symmetry;

pub(super) use search::AStar;
