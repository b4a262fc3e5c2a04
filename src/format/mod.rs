//! Files: tasks and plans in, tasks, plans and drawings out.

pub(crate) mod file;
pub(crate) mod given_plan;
pub(crate) mod goal_weights;
pub(crate) mod graphviz;
pub(crate) mod json;
pub(crate) mod plan;
mod sas;
pub(crate) mod steps;
mod text;
mod trace;

pub(crate) use text::{excerpt, one_line, place_of};

use crate::error::{Error, Result};
use crate::run::Monitor;
use crate::task::Task;
use std::borrow::Cow;

/// The text of a file, with a line in the log if its encoding had to be guessed.
pub(crate) fn text_of<'a>(bytes: &'a [u8], file: &str, monitor: &Monitor) -> Result<Cow<'a, str>> {
    let warn = || monitor.log(format!("{file}: warning: it is not UTF-8, so its other bytes are read as Windows-1252"));
    text::decode(bytes, warn).map_err(|error| error.at(file))
}

impl file::Input {
    pub(crate) fn read_text(&self, monitor: &Monitor) -> Result<String> {
        Ok(text_of(&self.read(monitor)?, &self.name(), monitor)?.into_owned())
    }
}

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
