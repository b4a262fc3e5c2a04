//! The agenda reaches the goals one after another. From the state reached so far it asks a formula for one more goal,
//! and from then on protects that goal: every later subplan must end with it. Each formula is short, so this is fast where
//! plans are long. But it is greedy. Where a goal is too far, it first aims at a landmark on the way. At a dead end it
//! learns a clause and tries the subplan again. Where it is stuck it goes back, and moves a goal that failed to the front.
//! Where a supply has run out, it goes back to where that began.
//!
//! - Cardellini and Giunchiglia, "Exploiting Search in Symbolic Numeric Planning with Patterns" (arXiv 2606.16329): one
//!   formula for each further goal.
//! - Koehler and Hoffmann, "On Reasonable and Forced Goal Orderings and their Use in an Agenda-Driven Planning
//!   Algorithm" (JAIR 2000): the order of the goals.
//! - Zhu and Givan, "Landmark Extraction via Planning Graph Propagation" (ICAPS 2003, doctoral consortium).

mod attempt;
mod checks;
mod path;
mod policy;
mod premature_goals;
mod search;
mod subgoal;
mod supplies;

pub(crate) use path::GoalOrder;
pub(crate) use search::Agenda;
