//! What Rust programs, the C ABI and the command call.

mod answer;
mod course;
mod formula;
mod observer;
mod replanning;
mod report;
mod run;
mod shortcuts;
mod task_files;
mod trace;
mod validate;

pub use crate::format::file::Input;
pub use crate::format::graphviz::write_graphviz;
pub use crate::format::json::write_json;
pub use crate::format::picture::Picture;
pub use crate::format::plan::{partial_plan_to_text, plan_to_text};
pub(crate) use crate::format::plan::{plan_to_log_lines, plan_to_popf_text};
pub use crate::pddl::{Change, Translation, find_domain};
pub use crate::run::{
    Error, ErrorKind, Link, LogLevel, MetricValue, Minimality, OptionInfo, OptionKind, Options, OutOfReach, ProvedBy,
    Refutation, Result, Statistics, option_table,
};
pub(crate) use crate::run::{OptionGroup, PlanFiles, cannot_write, is_dash, write_whole};
pub use crate::task::{
    Assessment, Changes, FactorId, FoundBy, Label, PartialPlan, Plan, SasBuilder, Solution, State, Task, TaskBuilder,
    TimedStep, Trace, TraceStep, Validation, Violation,
};
pub use answer::{Answer, Status};
pub use formula::Formula;
pub use observer::Observer;
pub use replanning::Planner;
pub use run::Run;
pub use shortcuts::{read_task, solve};
pub use task_files::TaskFiles;
