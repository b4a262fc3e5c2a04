//! All states of one cost at a time, as a binary decision diagram (BDD): from the start, and backward from the goals. As long as
//! the two sides have no state in common, no plan is cheaper than the costs that they have come to together.
//!
//! - Torralba, Alcázar, Kissmann and Edelkamp, "Efficient Symbolic Search for Cost-Optimal Planning" (AIJ 2017)
//! - Speck, Geißer, Mattmüller and Torralba, "Symbolic Planning with Axioms" (ICAPS 2019)

mod algebra;
mod clusters;
mod direction;
mod factor_order;
mod path;
mod relation;
mod search;
mod setup;
mod variables;

pub(super) use search::SymbolicSearch;
