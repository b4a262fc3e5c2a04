//! Writing FTS JSON.

use super::schema::{CaseJson, CubeJson, GroupJson, GuardJson, LabelJson, TransitionsJson};
use super::whole::Whole;
use crate::task::{Cube, Guard, Label, Relation, State, Task};
use serde::Serialize;
use std::io::{self, Write};

/// Writes a task as FTS JSON: as format 1, unless it has axioms or guards. Each item has a line, so that line numbers
/// and diffs mean something.
///
/// # Errors
/// Those of `out`.
pub fn write_json(task: &Task, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"format\": {},\n \"labels\": ", if task.logic().is_empty() { 1 } else { 2 })?;
    let label = |label| LabelJson { name: task.label_name(label).to_owned(), cost: Whole(task.label_cost(label)) };
    write_list(out, "  ", task.labels().map(label))?;
    write!(out, ",\n \"factors\": [")?;
    let mut guards: Vec<Vec<(Label, &Guard)>> = vec![Vec::new(); task.factor_count()];
    for (&label, of_label) in &task.logic().guards {
        of_label.iter().for_each(|guard| guards[guard.factor.index()].push((label, guard)));
    }
    for ((id, factor), guards) in task.numbered_factors().zip(guards) {
        let definition = task.logic().axioms.definition(id);
        let (name, goals) = (serde_json::to_string(&*factor.name)?, serde_json::to_string(&numbers(&factor.goals))?);
        let (states, init) = (factor.size, definition.map_or(factor.init, |definition| definition.default).0);
        let comma = separator(id.index());
        write!(out, "{comma}\n  {{\"name\":{name},\"states\":{states},\"init\":{init},\"goals\":{goals},\"groups\":")?;
        let groups = factor.groups.iter().map(|group| {
            let unguarded =
                group.labels.iter().filter(|label| guards.binary_search_by_key(label, |(label, _)| label).is_err());
            GroupJson {
                labels: unguarded.map(|label| Whole(label.0)).collect(),
                transitions: transitions(&group.relation),
            }
        });
        write_list(out, "   ", groups.filter(|group| !group.labels.is_empty()))?;
        if let Some(definition) = definition {
            write!(out, ",\"rules\":")?;
            write_list(out, "   ", definition.bodies.iter().map(cube))?;
        }
        if !guards.is_empty() {
            write!(out, ",\"guards\":")?;
            write_list(out, "   ", guards.iter().map(|&(label, guard)| guard_json(label, guard)))?;
        }
        write!(out, "}}")?;
    }
    writeln!(out, "]}}")
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

fn write_list(out: &mut dyn Write, indent: &str, items: impl Iterator<Item = impl Serialize>) -> io::Result<()> {
    write!(out, "[")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n{indent}{}", separator(index), serde_json::to_string(&item)?)?;
    }
    write!(out, "]")
}

fn numbers(states: &[State]) -> Vec<Whole> {
    states.iter().map(|state| Whole(state.0)).collect()
}

fn transitions(relation: &Relation) -> TransitionsJson {
    relation.iter().map(|t| (Whole(t.source.0), Whole(t.target.0))).collect()
}

fn cube(cube: &Cube) -> CubeJson {
    cube.iter().map(|condition| (Whole(condition.factor.0), numbers(&condition.states))).collect()
}

fn guard_json(label: Label, guard: &Guard) -> GuardJson {
    let cases =
        guard.cases.iter().map(|case| CaseJson { when: cube(&case.when), transitions: transitions(&case.relation) });
    GuardJson { label: Whole(label.0), cases: cases.collect(), otherwise: transitions(&guard.otherwise) }
}
