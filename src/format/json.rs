//! FTS JSON, format 1.

use super::text::line_of;
use crate::error::{Error, Result};
use crate::run::Monitor;
use crate::task::{Label, State, Task, TaskBuilder};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use std::io::{self, Write};

const FORMAT: u64 = 1;

#[derive(Deserialize)]
struct Version<'a> {
    #[serde(borrow)]
    format: &'a RawValue,
}

// Items stay raw until their turn, so that each error knows its line.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with format, labels and factors")]
struct TaskJson<'a> {
    #[serde(rename = "format")]
    _format: u64,
    #[serde(borrow)]
    labels: Vec<&'a RawValue>,
    #[serde(borrow)]
    factors: Vec<&'a RawValue>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a label: an object with name and cost")]
struct LabelJson {
    name: String,
    #[serde(default = "unit_cost")]
    cost: u32,
}

fn unit_cost() -> u32 {
    1
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a factor: an object with name, states, init, goals and groups")]
struct FactorJson<'a> {
    name: Option<String>,
    states: u32,
    init: u32,
    goals: Vec<u32>,
    #[serde(borrow)]
    groups: Vec<&'a RawValue>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a group: an object with labels and transitions")]
struct GroupJson {
    labels: Vec<u32>,
    transitions: Vec<(u32, u32)>,
}

struct Source<'a> {
    text: &'a str,
    file: &'a str,
    monitor: &'a Monitor,
}

impl<'a> Source<'a> {
    fn parse<T: Deserialize<'a>>(&self, part: &'a str) -> Result<T> {
        self.monitor.spend(part.len())?;
        serde_json::from_str(part).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let cause = if error.is_eof() { "expected more JSON, found the end of the file" } else { cause };
            let line = line_of(self.text, part) + error.line().max(1) - 1;
            Error::invalid(cause.replace("expected u32", "expected a whole number from 0 to 4294967295"))
                .at(format_args!("{}:{line}", self.file))
        })
    }

    fn locate<T>(&self, part: &RawValue, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(format_args!("{}:{}", self.file, line_of(self.text, part.get()))))
    }
}

pub(super) fn read(text: &str, file: &str, monitor: &Monitor) -> Result<Task> {
    let source = Source { text, file, monitor };
    let Version { format } = source.parse(text)?;
    let version: u64 = source.parse(format.get())?;
    if version != FORMAT {
        return source.locate(format, Err(Error::invalid(format!("expected format {FORMAT}, found {version}"))));
    }
    let task: TaskJson = source.parse(text)?;
    let mut builder = TaskBuilder::new();
    for raw in task.labels {
        let label: LabelJson = source.parse(raw.get())?;
        source.locate(raw, builder.add_label(&label.name, label.cost))?;
    }
    for (index, raw) in task.factors.into_iter().enumerate() {
        let factor: FactorJson = source.parse(raw.get())?;
        let name = factor.name.unwrap_or_else(|| format!("factor{index}"));
        let goals: Vec<_> = factor.goals.into_iter().map(State).collect();
        let id = source.locate(raw, builder.add_factor(&name, factor.states, State(factor.init), &goals))?;
        for raw in factor.groups {
            let group: GroupJson = source.parse(raw.get())?;
            let labels: Vec<_> = group.labels.into_iter().map(Label).collect();
            let transitions: Vec<_> =
                group.transitions.into_iter().map(|(from, to)| (State(from), State(to))).collect();
            source.locate(raw, builder.add_group(id, &labels, &transitions))?;
        }
    }
    Ok(builder.build())
}

/// One label or group a line, so that line numbers and diffs mean something.
pub(crate) fn write(task: &Task, out: &mut dyn Write) -> io::Result<()> {
    let separator = |index: usize| if index == 0 { "" } else { "," };
    write!(out, "{{\"format\": {FORMAT},\n \"labels\": [")?;
    for label in task.labels() {
        let json = LabelJson { name: task.label_name(label).to_owned(), cost: task.label_cost(label) };
        write!(out, "{}\n  {}", separator(label.index()), serde_json::to_string(&json)?)?;
    }
    write!(out, "],\n \"factors\": [")?;
    for (id, factor) in task.numbered_factors() {
        let name = serde_json::to_string(&*factor.name)?;
        let goals = serde_json::to_string(&factor.goals.iter().map(|goal| goal.0).collect::<Vec<_>>())?;
        let (comma, states, init) = (separator(id.index()), factor.size, factor.init.0);
        write!(out, "{comma}\n  {{\"name\":{name},\"states\":{states},\"init\":{init},\"goals\":{goals},\"groups\":[")?;
        for (index, group) in factor.groups.iter().enumerate() {
            let json = GroupJson {
                labels: group.labels.iter().map(|label| label.0).collect(),
                transitions: group.relation.iter().map(|t| (t.source.0, t.target.0)).collect(),
            };
            write!(out, "{}\n   {}", separator(index), serde_json::to_string(&json)?)?;
        }
        write!(out, "]}}")?;
    }
    writeln!(out, "]}}")
}
