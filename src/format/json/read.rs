//! Reading FTS JSON.

use super::schema::{CubeJson, FactorJson, GroupJson, GuardJson, LabelJson, TaskJson, TransitionsJson};
use super::source::Source;
use super::whole::Whole;
use crate::run::{Error, Monitor, Result};
use crate::task::{Case, Cube, FactorId, Guard, Label, State, Task, TaskBuilder, normalised};

pub(crate) fn read(text: &str, file: &str, monitor: &Monitor) -> Result<Task> {
    let source = Source { text, file, monitor };
    let version = source.format(&[1, 2])?;
    let task: TaskJson = source.parse(text)?;
    let mut builder = TaskBuilder::new();
    for raw in task.labels {
        let label: LabelJson = source.parse(raw.get())?;
        source.locate(raw, builder.add_label(&label.name, label.cost.0))?;
    }
    // Conditions may name later factors, so they wait until all are there.
    let mut logic = Vec::new();
    for (index, raw) in task.factors.into_iter().enumerate() {
        let factor: FactorJson = source.parse(raw.get())?;
        if version == 1 && (factor.rules.is_some() || factor.guards.is_some()) {
            return source
                .locate(raw, Err(Error::invalid("expected format 2 for a factor with rules or guards, found 1")));
        }
        let name = factor.name.unwrap_or_else(|| format!("factor{index}"));
        let id = source
            .locate(raw, builder.add_factor(&name, factor.states.0, State(factor.init.0), &states(&factor.goals)))?;
        for raw in factor.groups {
            let group: GroupJson = source.parse(raw.get())?;
            let labels: Vec<_> = group.labels.into_iter().map(|label| Label(label.0)).collect();
            source.locate(raw, builder.add_group(id, &labels, &pairs(&group.transitions)))?;
        }
        if factor.rules.is_some() {
            source.locate(raw, builder.add_rules(id, []))?;
        }
        logic.push((id, factor.rules.unwrap_or_default(), factor.guards.unwrap_or_default()));
    }
    for (id, rules, guards) in logic {
        for raw in rules {
            let body = cube(&builder, &source.parse(raw.get())?);
            source.locate(raw, body.and_then(|body| builder.add_rules(id, body)))?;
        }
        for raw in guards {
            let added = add_guard(&mut builder, id, &source.parse(raw.get())?);
            source.locate(raw, added)?;
        }
    }
    builder.build_with_logic().map_err(|error| error.at(file))
}

fn states(numbers: &[Whole]) -> Vec<State> {
    numbers.iter().map(|state| State(state.0)).collect()
}

fn pairs(transitions: &TransitionsJson) -> Vec<(State, State)> {
    transitions.iter().map(|(from, to)| (State(from.0), State(to.0))).collect()
}

/// Nothing if it can never hold.
fn cube(builder: &TaskBuilder, json: &CubeJson) -> Result<Option<Cube>> {
    let conditions = json.iter().map(|(factor, allowed)| builder.condition(FactorId(factor.0), &states(allowed)));
    Ok(normalised(conditions.collect::<Result<_>>()?))
}

fn add_guard(builder: &mut TaskBuilder, factor: FactorId, json: &GuardJson) -> Result<()> {
    let mut cases = Vec::new();
    for case in &json.cases {
        let relation = builder.relation(factor, &pairs(&case.transitions))?;
        cases.extend(cube(builder, &case.when)?.map(|when| Case { when, relation }));
    }
    let otherwise = builder.relation(factor, &pairs(&json.otherwise))?;
    builder.add_guard(Label(json.label.0), Guard { factor, cases, otherwise })
}
