//! Writing FTS JSON. Each item has a line, so that line numbers and diffs mean something.

use crate::task::{Case, Cube, FactorId, Group, Label, Relation, State, Task};
use serde::Serialize;
use serde_json::ser::Formatter;
use std::io::{self, BufWriter, Write};

/// Starts a line for each item of an outermost list, and for each object within one.
#[derive(Default)]
struct ItemsOnLines {
    depth: usize,
}

impl Formatter for ItemsOnLines {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"]")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        out.write_all(if is_first { b"" } else { b"," })?;
        out.write_all(if self.depth == 1 { b"\n " } else { b"" })
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.depth > 1 { b"\n  {" } else { b"{" })
    }
}

#[derive(Serialize)]
struct File<'a> {
    format: u32,
    labels: Vec<NamedLabel<'a>>,
    factors: Vec<WholeFactor<'a>>,
}

#[derive(Serialize)]
struct NamedLabel<'a> {
    name: &'a str,
    cost: u32,
}

#[derive(Serialize)]
struct WholeFactor<'a> {
    name: &'a str,
    states: usize,
    init: State,
    goals: &'a [State],
    groups: Vec<Group>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<&'a [Cube]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    guards: Vec<LabelsGuard<'a>>,
}

#[derive(Serialize)]
struct LabelsGuard<'a> {
    label: Label,
    cases: &'a [Case],
    otherwise: &'a Relation,
}

pub(super) fn write_lines(content: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    content.serialize(&mut serde_json::Serializer::with_formatter(&mut out, ItemsOnLines::default()))?;
    writeln!(out).and_then(|()| out.flush())
}

/// Writes a task as FTS JSON: as format 1, unless it has axioms or guards.
///
/// # Errors
/// Those of `out`.
pub fn write_json(task: &Task, out: &mut dyn Write) -> io::Result<()> {
    let mut guards = Vec::from_iter(task.factors().iter().map(|_| Vec::new()));
    for (&label, of_label) in &task.logic().guards {
        for guard in of_label {
            guards[guard.factor.index()].push(LabelsGuard { label, cases: &guard.cases, otherwise: &guard.otherwise });
        }
    }
    let factors = FactorId::all(guards.len()).zip(guards).map(|(id, guards)| whole_factor(task, id, guards));
    let labels = task.labels().map(|label| NamedLabel { name: task.label_name(label), cost: task.label_cost(label) });
    let format = if task.logic().is_empty() { 1 } else { 2 };
    write_lines(&File { format, labels: labels.collect(), factors: factors.collect() }, out)
}

fn whole_factor<'a>(task: &'a Task, id: FactorId, guards: Vec<LabelsGuard<'a>>) -> WholeFactor<'a> {
    let (factor, definition) = (task.factor(id), task.logic().axioms.definition(id));
    let mut groups = factor.groups.to_vec();
    groups.retain_mut(|group| {
        group.labels.retain(|label| guards.binary_search_by_key(label, |guard| guard.label).is_err());
        !group.labels.is_empty()
    });
    let (init, rules) = definition.map_or((factor.init, None), |head| (head.default, Some(&head.bodies[..])));
    WholeFactor { name: &factor.name, states: factor.size, init, goals: &factor.goals, groups, rules, guards }
}
