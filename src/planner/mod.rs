//! From a task and a query to checked plans or a proof. `pipeline` has the way, and `table` the engines that take part.

mod evidence;
mod findings;
mod groundings;
mod members;
mod overlaps;
mod pipeline;
mod planning;
mod prepared;
mod query;
mod reduced;
mod resume;
mod scheduler;
mod search;
mod table;
mod time_split;
mod turns;

pub(crate) use overlaps::answer_from_pddl;
pub(crate) use prepared::Planner;
pub(crate) use query::{Job, Query};
pub(crate) use reduced::Reduced;
pub(crate) use table::step_kind;
