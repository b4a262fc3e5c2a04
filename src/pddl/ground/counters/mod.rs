//! Grounding straight into labels: counters are folded out of the lifted task.
//!
//! A counter is a predicate such as `(fuel ?truck ?level)`. For each key (the truck) exactly one value (the level) holds,
//! and the parameters that name its values are tied to nothing but static facts. An action would have one operator for
//! each value, but one label with many transitions says the same. So those parameters are left open, the predicate leaves
//! the task, and each key becomes a factor by itself. The rest is grounded as usual. A plan's states tell the arguments.

mod fold;
mod moves;
mod usage;

pub(in crate::pddl) use fold::{Counters, fold_counters};
