//! The one place that decides about a run's files: which may be written, how, and which old ones go.

mod output;
mod plan_files;
mod run_files;

pub(crate) use output::{cannot_write, is_dash, write_whole};
pub(crate) use plan_files::PlanFiles;
pub(crate) use run_files::RunFiles;
