//! The frontier is a greedy best-first search whose edges are models. A node is a state where a leg has ended. To expand
//! it, one small formula over the labels near its relaxed plan is asked for several legs: towards goals, landmarks,
//! preferred facts and novel facts. So an edge may hold many actions, and no node's successors are ever listed. No goal is
//! protected, which suits tasks where goals must be undone on the way. Several open lists take turns to pick the next node.
//!
//! - Hoffmann and Nebel, "The FF Planning System: Fast Plan Generation Through Heuristic Search" (JAIR 2001): relaxed plans.
//! - Richter and Westphal, "The LAMA Planner: Guiding Cost-Based Anytime Planning with Landmarks" (JAIR 2010): landmark
//!   counts, deferred evaluation, and open lists that take turns.
//! - Lipovetzky and Geffner, "Best-First Width Search: Exploration and Exploitation in Classical Planning" (AAAI 2017).
//! - Xie, Müller, Holte and Imai, "Type-Based Exploration with Multiple Search Queues for Satisficing Planning" (AAAI 2014).

mod expansion;
mod nodes;
mod open_lists;
mod search;

pub(in crate::solve) use search::Frontier;
