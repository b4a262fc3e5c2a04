//! A task's factors as a Graphviz drawing.

use super::text::one_line;
use crate::task::{Cube, FactorId, Label, Task, Transition};
use std::collections::BTreeMap;
use std::io::{self, Write};

const NAMES_ON_AN_EDGE: usize = 6;

/// Graphviz reads backslashes and HTML entities inside quotes.
fn escaped(name: &str) -> String {
    one_line(name).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn cube_text(task: &Task, cube: &Cube) -> String {
    let conditions = cube.iter().map(|condition| {
        let factor = task.factor(condition.factor);
        let states: Vec<_> = condition.states.iter().map(|&state| factor.state_name(state)).collect();
        format!("{}={}", factor.name, states.join("|"))
    });
    if cube.is_empty() { "true".into() } else { conditions.collect::<Vec<_>>().join(" and ") }
}

/// The rules of a derived factor, or the cases of the guards that set a factor. Edges show the transitions of all cases.
fn logic_lines(task: &Task, id: FactorId) -> Vec<String> {
    let name = |state| task.factor(id).state_name(state);
    let mut lines = Vec::new();
    if let Some(head) = task.logic().axioms.definition(id) {
        lines.extend(head.bodies.iter().map(|body| format!("{} if {}", name(head.derived()), cube_text(task, body))));
        lines.push(format!("else {}", name(head.default)));
    }
    for (&label, guards) in &task.logic().guards {
        for case in guards.iter().filter(|guard| guard.factor == id).flat_map(|guard| &guard.cases) {
            let targets: Vec<_> = case.relation.targets().iter().map(|&target| name(target)).collect();
            lines.push(format!(
                "{}: to {} if {}",
                task.label_name(label),
                targets.join("|"),
                cube_text(task, &case.when)
            ));
        }
    }
    lines
}

/// Writes the factors of a task as a Graphviz drawing.
///
/// # Errors
/// Those of `out`.
pub fn write_graphviz(task: &Task, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph task {{\n  rankdir=LR;")?;
    for (id, factor) in task.numbered_factors() {
        let logic = logic_lines(task, id);
        let id = id.0;
        writeln!(out, "  subgraph cluster_{id} {{\n    label=\"{}\";", escaped(&factor.name))?;
        for state in factor.states() {
            let outlines = 1 + u8::from(factor.is_goal(state));
            writeln!(
                out,
                "    f{id}s{} [label=\"{}\", peripheries={outlines}];",
                state.0,
                escaped(&factor.state_name(state))
            )?;
        }
        writeln!(out, "    f{id}init [shape=point];\n    f{id}init -> f{id}s{};", factor.init.0)?;
        let mut edges: BTreeMap<Transition, Vec<&[Label]>> = BTreeMap::new();
        for group in &factor.groups {
            group.relation.iter().for_each(|transition| edges.entry(transition).or_default().push(&group.labels));
        }
        for (Transition { source, target }, groups) in edges {
            let labels = groups.iter().copied().flatten();
            let mut lines: Vec<_> =
                labels.take(NAMES_ON_AN_EDGE).map(|&label| escaped(task.label_name(label))).collect();
            let hidden = groups.iter().map(|labels| labels.len()).sum::<usize>() - lines.len();
            lines.extend((hidden > 0).then(|| format!("and {hidden} more")));
            writeln!(out, "    f{id}s{} -> f{id}s{} [label=\"{}\"];", source.0, target.0, lines.join("\\n"))?;
        }
        if !logic.is_empty() {
            let lines: String = logic.iter().map(|line| escaped(line) + "\\l").collect();
            writeln!(out, "    f{id}logic [shape=note, label=\"{lines}\"];")?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}
