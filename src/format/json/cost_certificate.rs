//! Certificates of an optimum, format 2.

use super::source::Source;
use super::whole::{TotalCost, Whole};
use crate::run::{Error, Monitor, Result};
use crate::task::{CostCertificate, DistanceTable, FactorId, Pattern, ReachedState, State, Task, below};
use serde::Deserialize;
use serde_json::value::RawValue;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with format, bound, sums and states")]
struct CertificateJson<'a> {
    #[serde(rename = "format")]
    _format: Whole,
    bound: TotalCost,
    #[serde(borrow)]
    sums: Vec<Vec<&'a RawValue>>,
    #[serde(borrow)]
    states: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table: an object with factors and distances")]
struct TableJson {
    factors: Vec<Whole>,
    distances: Vec<Option<Whole>>,
}

/// A cost, and factors with their states.
type StateJson = (TotalCost, Vec<(Whole, Whole)>);

pub(crate) fn read_cost_certificate<'a>(
    text: &'a str,
    file: &'a str,
    task: &Task,
    monitor: &'a Monitor,
) -> Result<CostCertificate> {
    let source = Source { text, file, monitor };
    if source.format(&[1, 2])? == 1 {
        return Err(Error::invalid(
            "a certificate of format 1 is about a task without a plan, and takes no plan file or bound",
        )
        .at(file));
    }
    let CertificateJson { bound: TotalCost(bound), sums, states, .. } = source.parse(text)?;
    let table = |raw: &'a RawValue| source.locate(raw, table_of(task, source.parse(raw.get())?));
    let sums = sums.into_iter().map(|tables| tables.into_iter().map(table).collect()).collect::<Result<_>>()?;
    let state = |raw: &'a RawValue| source.locate(raw, state_of(task, source.parse(raw.get())?));
    Ok(CostCertificate { bound, sums, states: states.into_iter().map(state).collect::<Result<_>>()? })
}

fn ascending_factors(task: &Task, numbers: impl Iterator<Item = Whole>) -> Result<Vec<FactorId>> {
    let factors =
        numbers.map(|Whole(number)| below(number as usize, task.factor_count(), "a factor").map(FactorId::new));
    let factors: Vec<FactorId> = factors.collect::<Result<_>>()?;
    match factors.windows(2).find(|pair| pair[0] >= pair[1]) {
        Some(pair) => {
            Err(Error::invalid(format!("expected ascending factors, found {} after {}", pair[1].0, pair[0].0)))
        }
        None => Ok(factors),
    }
}

fn table_of(task: &Task, TableJson { factors, distances }: TableJson) -> Result<DistanceTable> {
    let pattern = Pattern::new(task, ascending_factors(task, factors.into_iter())?);
    let Some(pattern) = pattern.filter(|pattern| pattern.size == distances.len()) else {
        return Err(Error::invalid(format!(
            "expected one distance for each state of the factors' product, found {}",
            distances.len()
        )));
    };
    Ok(DistanceTable { pattern, distances: distances.into_iter().map(|distance| Some(distance?.0)).collect() })
}

fn state_of(task: &Task, (TotalCost(cost), pairs): StateJson) -> Result<ReachedState> {
    let mut differences = Vec::with_capacity(pairs.len());
    for (id, &(_, Whole(state))) in ascending_factors(task, pairs.iter().map(|pair| pair.0))?.into_iter().zip(&pairs) {
        let state = State::new(below(state as usize, task.factor(id).size, "a state")?);
        differences.extend((state != task.factor(id).init).then_some((id, state)));
    }
    Ok((cost, differences.into()))
}
