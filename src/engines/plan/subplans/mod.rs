//! A subplan is a part of a plan that one small formula finds: from a known state to a subgoal, over some of the labels.
//! The agenda, the frontier, the width search and the macros differ in which subplans they ask for.

mod context;
mod formula;

pub(super) use context::{Context, GoalCondition};
pub(super) use formula::{Subplan, SubplanKind, passed_facts};
