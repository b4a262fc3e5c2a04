//! Certificates of unsolvability, format 1.

use super::schema::CubeJson;
use super::source::Source;
use super::whole::Whole;
use crate::run::{Error, Monitor, Result};
use crate::task::{Condition, Cube, FactorId, State, Task, below};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::value::RawValue;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with format and excluded")]
struct CertificateJson<'a> {
    #[serde(rename = "format")]
    _format: Whole,
    #[serde(borrow)]
    excluded: Vec<&'a RawValue>,
}

/// The cubes as they are written: a factor may be named twice, or with no state.
pub(crate) fn read_certificate<'a>(
    text: &'a str,
    file: &'a str,
    task: &Task,
    monitor: &'a Monitor,
) -> Result<Vec<Cube>> {
    let source = Source { text, file, monitor };
    if source.format(&[1, 2])? == 2 {
        return Err(Error::invalid(
            "a certificate of format 2 is about costs, so it needs the optimal plan's file, or the bound",
        )
        .at(file));
    }
    let mut known: FxHashMap<(u32, Vec<State>), Condition> = FxHashMap::default();
    let mut condition = |(Whole(factor), states): (Whole, Vec<Whole>)| {
        let id = FactorId::new(below(factor as usize, task.factor_count(), "a factor")?);
        let state = |Whole(state)| below(state as usize, task.factor(id).size, "a state").map(State::new);
        let states: Vec<State> = states.into_iter().map(state).collect::<Result<_>>()?;
        Ok(known
            .entry((factor, states))
            .or_insert_with_key(|(_, states)| Condition::new(id, states.iter().copied()))
            .clone())
    };
    let cube = |raw: &'a RawValue| {
        let conditions: CubeJson = source.parse(raw.get())?;
        source.locate(raw, conditions.into_iter().map(&mut condition).collect())
    };
    source.parse::<CertificateJson>(text)?.excluded.into_iter().map(cube).collect()
}
