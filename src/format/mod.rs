//! Files: tasks and plans in, tasks, plans and drawings out.

pub(crate) mod file;
pub(crate) mod given_plan;
pub(crate) mod goal_weights;
pub(crate) mod graphviz;
pub(crate) mod json;
pub(crate) mod model;
pub(crate) mod picture;
pub(crate) mod plan;
mod sas;
pub(crate) mod steps;
mod text;
mod trace;

pub(crate) use text::{excerpt, one_line, place_of, text_of};

use crate::run::{Error, Monitor, Result};
use crate::task::Task;
/// Reads a .sas or FTS JSON task; the content tells which. `file` names it in messages.
pub(crate) fn read_task(text: &str, file: &str, monitor: &Monitor) -> Result<Task> {
    let content = text.trim_start();
    let first_line = || format!("{file}:{}", text::line_of(text, content));
    match content.chars().next() {
        Some('{') => json::read(text, file, monitor),
        Some('b') => sas::read(text, file, monitor),
        _ => {
            let found = content.lines().next().map_or("an empty file".into(), text::excerpt);
            Err(Error::invalid(format!(
                "expected 'begin_version' of a .sas task, '(define' of PDDL or '{{' of FTS JSON, found {found}"
            ))
            .at(first_line()))
        }
    }
}
