//! The agenda (after Cardellini and Giunchiglia): from the state reached so far, a formula for one more goal.
//!
//! It is fast where plans are long, but greedy. Where a goal is hard it aims at a landmark on the way first. At a dead
//! end it learns a clause and tries again. Where it is stuck it backs up, tries to redo the legs since then as one, and
//! puts a goal that failed earlier.

mod aim;
mod attempt;
mod context;
mod frontier;
mod haste;
mod leg;
mod pieces;
mod steering;
mod temper;
#[cfg(test)]
mod tests;
mod trail;

pub(super) use frontier::Frontier;
pub(super) use pieces::Pieces;
pub(super) use steering::Agenda;
pub(super) use trail::GoalOrder;
