//! What Rust programs, the C ABI and the command call.

mod formula;
mod keeper;
mod on_demand;
mod option_files;
mod run;
mod shortcuts;
mod task_files;
mod trace;
mod validate;

pub use crate::error::{Error, ErrorKind, Result};
pub(crate) use crate::files::{PlanFiles, cannot_write, is_dash, write_whole};
pub use crate::format::file::Input;
pub use crate::format::graphviz::write_graphviz;
pub use crate::format::json::write_json;
pub(crate) use crate::format::plan::plan_to_log_lines;
pub use crate::format::plan::{partial_plan_to_text, plan_to_text};
pub(crate) use crate::options::OptionGroup;
pub use crate::options::{OptionInfo, OptionKind, Options, option_table};
pub use crate::pddl::{Translation, find_domain};
pub use crate::refutation::{Link, Minimality, OutOfReach, ProvedBy, Refutation};
pub use crate::run::{LogLevel, Observer};
pub use crate::statistics::Statistics;
pub use crate::task::{
    Changes, FactorId, FoundBy, Label, PartialPlan, Plan, SasBuilder, Solution, State, Task, TaskBuilder, Trace,
    TraceStep, Validation,
};
pub use formula::Formula;
pub use run::Run;
pub use shortcuts::{read_task, solve};
pub use task_files::TaskFiles;
