//! A greedy best-first search whose edges are models of small formulas. So an edge may hold many actions. No goal is
//! protected, which suits tasks where goals must be undone on the way. Several open lists take turns to pick the next node.
//!
//! It has two kinds of successor. The [`frontier`] takes subplans over the labels near a node's relaxed plan. The [`width`]
//! search takes sweeps over the labels that can follow each other from a node. Those are far smaller and need no relaxed
//! plan, so they suit small tasks that take many thousand nodes.
//!
//! - Hoffmann and Nebel, "The FF Planning System: Fast Plan Generation Through Heuristic Search" (JAIR 2001): relaxed plans.
//! - Richter and Westphal, "The LAMA Planner: Guiding Cost-Based Anytime Planning with Landmarks" (JAIR 2010): landmark
//!   counts, deferred evaluation, and open lists that take turns.
//! - Xie, Müller, Holte and Imai, "Type-Based Exploration with Multiple Search Queues for Satisficing Planning" (AAAI 2014).
//! - Lipovetzky and Geffner, "Best-First Width Search: Exploration and Exploitation in Classical Planning" (AAAI 2017).
//! - Katz, Lipovetzky, Moshkovich and Tuisov, "Adapting Novelty to Classical Planning as Heuristic Search" (ICAPS 2017):
//!   novelty among the nodes of equal distance.
//! - Corrêa and Seipp, "Alternation-Based Novelty Search" (ICAPS 2025): novelty by landmarks, in turns with other lists.

mod expansion;
mod forced;
mod frontier;
mod layers;
mod open_lists;
mod position;
mod restarts;
mod search;
mod tree;
mod width;

pub(crate) use search::BestFirst;
