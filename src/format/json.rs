//! FTS JSON, format 1.

use super::text::place_of;
use crate::error::{Error, Result};
use crate::run::Monitor;
use crate::task::{Label, State, Task, TaskBuilder};
use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;
use std::io::{self, Write};

const FORMAT: u32 = 1;

/// A whole number, also where a program wrote it as `2.0` or `1e3`.
#[derive(Clone, Copy, Serialize)]
struct Whole(u32);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_f64(WholeVisitor)
    }
}

struct WholeVisitor;

impl de::Visitor<'_> for WholeVisitor {
    type Value = Whole;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "a whole number from 0 to {}", u32::MAX)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> std::result::Result<Whole, E> {
        number.try_into().map(Whole).map_err(|_| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> std::result::Result<Whole, E> {
        number.try_into().map(Whole).map_err(|_| E::invalid_value(Unexpected::Signed(number), &self))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> std::result::Result<Whole, E> {
        let whole = number as u32;
        if f64::from(whole) == number {
            Ok(Whole(whole))
        } else {
            Err(E::invalid_value(Unexpected::Float(number), &self))
        }
    }
}

#[derive(Deserialize)]
struct Version<'a> {
    #[serde(borrow)]
    format: &'a RawValue,
}

// Items stay raw until their turn, so that each error knows its place.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with format, labels and factors")]
struct TaskJson<'a> {
    #[serde(rename = "format")]
    _format: Whole,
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
    cost: Whole,
}

fn unit_cost() -> Whole {
    Whole(1)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a factor: an object with name, states, init, goals and groups")]
struct FactorJson<'a> {
    name: Option<String>,
    states: Whole,
    init: Whole,
    goals: Vec<Whole>,
    #[serde(borrow)]
    groups: Vec<&'a RawValue>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a group: an object with labels and transitions")]
struct GroupJson {
    labels: Vec<Whole>,
    transitions: Vec<(Whole, Whole)>,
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
            // serde_json counts bytes within `part`, and points at the last one that it read.
            let line = part.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(part);
            let start = (0..error.column().min(line.len())).rev().find(|&at| line.is_char_boundary(at)).unwrap_or(0);
            Error::invalid(cause).at(format_args!("{}:{}", self.file, place_of(self.text, &line[start..])))
        })
    }

    fn locate<T>(&self, part: &RawValue, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(format_args!("{}:{}", self.file, place_of(self.text, part.get()))))
    }
}

pub(super) fn read(text: &str, file: &str, monitor: &Monitor) -> Result<Task> {
    let source = Source { text, file, monitor };
    let Version { format } = source.parse(text)?;
    let Whole(version) = source.parse(format.get())?;
    if version != FORMAT {
        return source.locate(format, Err(Error::invalid(format!("expected format {FORMAT}, found {version}"))));
    }
    let task: TaskJson = source.parse(text)?;
    let mut builder = TaskBuilder::new();
    for raw in task.labels {
        let label: LabelJson = source.parse(raw.get())?;
        source.locate(raw, builder.add_label(&label.name, label.cost.0))?;
    }
    for (index, raw) in task.factors.into_iter().enumerate() {
        let factor: FactorJson = source.parse(raw.get())?;
        let name = factor.name.unwrap_or_else(|| format!("factor{index}"));
        let goals: Vec<_> = factor.goals.into_iter().map(|goal| State(goal.0)).collect();
        let id = source.locate(raw, builder.add_factor(&name, factor.states.0, State(factor.init.0), &goals))?;
        for raw in factor.groups {
            let group: GroupJson = source.parse(raw.get())?;
            let labels: Vec<_> = group.labels.into_iter().map(|label| Label(label.0)).collect();
            let transitions: Vec<_> =
                group.transitions.into_iter().map(|(from, to)| (State(from.0), State(to.0))).collect();
            source.locate(raw, builder.add_group(id, &labels, &transitions))?;
        }
    }
    Ok(builder.build())
}

/// Writes a task as FTS JSON. Each label and group has a line, so that line numbers and diffs mean something.
pub fn write_json(task: &Task, out: &mut dyn Write) -> io::Result<()> {
    let separator = |index: usize| if index == 0 { "" } else { "," };
    write!(out, "{{\"format\": {FORMAT},\n \"labels\": [")?;
    for label in task.labels() {
        let json = LabelJson { name: task.label_name(label).to_owned(), cost: Whole(task.label_cost(label)) };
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
                labels: group.labels.iter().map(|label| Whole(label.0)).collect(),
                transitions: group.relation.iter().map(|t| (Whole(t.source.0), Whole(t.target.0))).collect(),
            };
            write!(out, "{}\n   {}", separator(index), serde_json::to_string(&json)?)?;
        }
        write!(out, "]}}")?;
    }
    writeln!(out, "]}}")
}
