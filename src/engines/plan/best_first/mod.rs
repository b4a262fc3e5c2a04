//! A greedy best-first search. No goal is protected, which suits tasks where goals must be undone on the way. Several open lists
//! take turns to pick the next node.
//!
//! It has two kinds of successor. The [`frontier`] takes models of a formula over the labels near a node's relaxed plan, so an edge may
//! hold many actions. The [`width`] search takes the labels that apply, and so suits tasks that take millions of nodes. With numbers it
//! also has [`long_edges`].
//!
//! - Hoffmann and Nebel, "The FF Planning System: Fast Plan Generation Through Heuristic Search" (JAIR 2001): relaxed plans.
//! - Richter and Westphal, "The LAMA Planner: Guiding Cost-Based Anytime Planning with Landmarks" (JAIR 2010): landmark
//!   counts, deferred evaluation, and open lists that take turns.
//! - Xie, Müller, Holte and Imai, "Type-Based Exploration with Multiple Search Queues for Satisficing Planning" (AAAI 2014).
//! - Lipovetzky and Geffner, "Best-First Width Search: Exploration and Exploitation in Classical Planning" (AAAI 2017).
//! - Katz, Lipovetzky, Moshkovich and Tuisov, "Adapting Novelty to Classical Planning as Heuristic Search" (ICAPS 2017):
//!   novelty among the nodes of equal distance.
//! - Corrêa and Seipp, "Alternation-Based Novelty Search" (ICAPS 2025): novelty by landmarks, in turns with other lists.

mod counts;
mod edges;
mod expansion;
mod frontier;
mod long_edges;
mod loops;
mod open_lists;
mod position;
mod pursuit;
mod restarts;
mod search;
mod tree;
mod values;
mod width;

pub(crate) use search::BestFirst;
