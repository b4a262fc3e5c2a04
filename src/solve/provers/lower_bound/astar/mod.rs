//! States by ascending cost and estimate, as in A*. No plan is cheaper than the next one, and the first goal that it meets has
//! a cheapest plan. It leaves out states that cannot beat the best plan, and those that others stand in for.
//!
//! - Domshlak, Katz and Shleyfman, "Enhanced Symmetry Breaking in Cost-Optimal Planning as Forward Search" (ICAPS 2012)
//! - Röger, Helmert, Seipp and Sievers, "An Atom-Centric Perspective on Stubborn Sets" (SoCS 2020)
//! - Torralba and Hoffmann, "Simulation-Based Admissible Dominance Pruning" (IJCAI 2015)

mod nodes;
mod pruning;
mod search;
mod stubborn;

pub(super) use search::AStar;
