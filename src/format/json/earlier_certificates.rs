//! Certificates of the formats 1 and 2. Each is one argument of format 3, without any step before it.

use super::schema::CubeJson;
use super::source::Source;
use super::whole::{TotalCost, Whole};
use crate::run::Result;
use crate::task::certificate::{Argument, Certificate, CheapStates, DistanceTable};
use crate::task::{Condition, FactorId, Packing, State, Task, below};
use serde::Deserialize;
use serde_json::value::RawValue;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with format and excluded")]
struct CubesJson {
    #[serde(rename = "format")]
    _format: Whole,
    excluded: Vec<CubeJson>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with format, bound, sums and states")]
struct CostsJson<'a> {
    #[serde(rename = "format")]
    _format: Whole,
    bound: TotalCost,
    sums: Vec<Vec<TableJson>>,
    #[serde(borrow)]
    states: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table: an object with factors and distances")]
struct TableJson {
    factors: Vec<Whole>,
    distances: Vec<Option<Whole>>,
}

/// A cost, and the factors that differ from the initial state, with their states.
type StateJson = (TotalCost, Vec<(Whole, Whole)>);

pub(super) fn format_1(source: &Source) -> Result<Certificate> {
    let condition = |(factor, states): (Whole, Vec<Whole>)| {
        Condition::new(FactorId(factor.0), states.into_iter().map(|state| State(state.0)))
    };
    let cubes = source.parse::<CubesJson>(source.text)?.excluded.into_iter();
    Ok(Certificate::new(Argument::Cubes(cubes.map(|cube| cube.into_iter().map(condition).collect()).collect())))
}

pub(super) fn format_2(source: &Source, task: &Task) -> Result<Certificate> {
    let CostsJson { bound, sums, states, .. } = source.parse(source.text)?;
    let table = |TableJson { factors, distances }| DistanceTable {
        factors: factors.into_iter().map(|factor| FactorId(factor.0)).collect(),
        distances: distances.into_iter().map(|distance| Some(distance?.0)).collect(),
    };
    let sums = sums.into_iter().map(|tables| tables.into_iter().map(table).collect()).collect();
    let (mut listed, packing) =
        (CheapStates { bound: Some(bound.0), sums, ..CheapStates::default() }, Packing::new(task));
    let start = packing.pack(&task.initial_state());
    let change = |(Whole(factor), Whole(state))| {
        let id = FactorId::new(below(factor as usize, task.factor_count(), "a factor")?);
        Ok((id, State::new(below(state as usize, task.factor(id).size, "a state")?)))
    };
    for raw in states {
        let (TotalCost(cost), changes): StateJson = source.parse(raw.get())?;
        let changes: Vec<_> = source.locate(raw, changes.into_iter().map(change).collect())?;
        packing.push_successor(&mut listed.states.0, &start, &changes);
        listed.costs.push(cost);
    }
    Ok(Certificate::new(Argument::Costs(listed)))
}
