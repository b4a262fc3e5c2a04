//! Plan files: written as Fast Downward does, read as people and other planners write them.

use super::text::{excerpt, one_line};
use crate::error::{Error, Result};
use crate::task::{Label, Plan, Task};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// A plan of `task` as a plan file has it. Panics if the task lacks one of its labels.
pub fn plan_to_text(task: &Task, plan: &Plan) -> String {
    let mut text = String::new();
    for &label in plan.labels() {
        let _ = writeln!(text, "({})", one_line(task.label_name(label)));
    }
    let kind = if task.costs().iter().all(|&cost| cost == 1) { "unit" } else { "general" };
    let _ = writeln!(text, "; cost = {} ({kind} cost)", plan.cost());
    text
}

/// A line of a plan file that names an action.
pub(crate) struct Action {
    pub line: usize,
    /// The translator gives one name to all operators of an action with a disjunctive precondition.
    pub labels: Vec<Label>,
}

/// The lines that are neither blank nor a comment, with their numbers.
pub(crate) fn action_lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    text.lines().map(str::trim).zip(1..).filter(|(content, _)| !content.is_empty() && !content.starts_with([';', '#']))
}

/// The name and the arguments on a line, in lower case, for a task whose names hold no parentheses.
pub(crate) fn action_words(line: &str) -> Option<Vec<String>> {
    let action = after_step_number(line);
    let inside = match action.strip_prefix('(') {
        Some(rest) => rest.split_once(')').filter(|(_, after)| is_trailer(after))?.0,
        None => action.split(';').next()?,
    };
    Some(inside.split_whitespace().map(str::to_lowercase).collect::<Vec<_>>()).filter(|words| !words.is_empty())
}

pub(crate) fn read(text: &str, file: &str, task: &Task) -> Result<Vec<Action>> {
    let names = Names::new(task);
    let action = |(content, line)| {
        let labels = names.on_line(content).ok_or_else(|| {
            Error::invalid(format!("expected '(name)' of one of the task's labels, found {}", excerpt(content)))
                .at(format_args!("{file}:{line}"))
        })?;
        Ok(Action { line, labels: labels.clone() })
    };
    action_lines(text).map(action).collect()
}

struct Names {
    exact: FxHashMap<String, Vec<Label>>,
    loose: FxHashMap<String, Vec<Label>>,
}

fn loosely(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_uppercase().to_lowercase()
}

/// Skips `3:`, `3.`, `3)`, `0.000:` and `step 3:`.
fn after_step_number(line: &str) -> &str {
    let numbered =
        line.get(..4).filter(|word| word.eq_ignore_ascii_case("step")).map_or(line, |_| line[4..].trim_start());
    let rest = numbered.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
    if rest.len() == numbered.len() { line } else { rest.trim_start().trim_start_matches([':', ')']).trim_start() }
}

/// Whether only a duration such as `[1]` and a comment are left.
fn is_trailer(rest: &str) -> bool {
    let rest = rest.trim_start();
    let rest = rest
        .strip_prefix('[')
        .and_then(|duration| duration.split_once(']'))
        .map_or(rest, |(_, after)| after.trim_start());
    rest.is_empty() || rest.starts_with([';', '#'])
}

impl Names {
    fn new(task: &Task) -> Self {
        let mut names = Self { exact: FxHashMap::default(), loose: FxHashMap::default() };
        for label in task.labels() {
            let name = one_line(task.label_name(label));
            names.loose.entry(loosely(&name)).or_default().push(label);
            names.exact.entry(name.into_owned()).or_default().push(label);
        }
        names
    }

    fn find(&self, name: &str) -> Option<&Vec<Label>> {
        self.exact.get(name).or_else(|| self.loose.get(&loosely(name)))
    }

    fn on_line(&self, line: &str) -> Option<&Vec<Label>> {
        /// Keeps a line full of parentheses from taking quadratic time.
        const ENDS_TRIED: usize = 16;
        let action = after_step_number(line);
        match action.strip_prefix('(') {
            // A name may hold parentheses and semicolons, so the task decides where it ends.
            Some(inside) => {
                let ends = inside.rmatch_indices(')').take(ENDS_TRIED).map(|(end, _)| end);
                ends.filter(|end| is_trailer(&inside[end + 1..])).find_map(|end| self.find(&inside[..end]))
            }
            None => self.find(action.split(';').next()?).or_else(|| self.find(line)),
        }
    }
}
