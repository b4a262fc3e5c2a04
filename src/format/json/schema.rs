//! The objects of a file.

use super::whole::Whole;
use serde::Deserialize;
use serde_json::value::RawValue;

pub(super) type TransitionsJson = Vec<(Whole, Whole)>;
/// Factors, each with the states that it may be in.
pub(super) type CubeJson = Vec<(Whole, Vec<Whole>)>;

#[derive(Deserialize)]
pub(super) struct Version<'a> {
    #[serde(borrow)]
    pub format: &'a RawValue,
}

// Items stay raw until their turn, so that each error knows its place.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with format, labels and factors")]
pub(super) struct TaskJson<'a> {
    #[serde(rename = "format")]
    _format: Whole,
    #[serde(borrow)]
    pub labels: Vec<&'a RawValue>,
    #[serde(borrow)]
    pub factors: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a label: an object with name and cost")]
pub(super) struct LabelJson {
    pub name: String,
    #[serde(default = "unit_cost")]
    pub cost: Whole,
}

fn unit_cost() -> Whole {
    Whole(1)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a factor: an object with name, states, init, goals and groups")]
pub(super) struct FactorJson<'a> {
    pub name: Option<String>,
    pub states: Whole,
    pub init: Whole,
    pub goals: Vec<Whole>,
    #[serde(borrow)]
    pub groups: Vec<&'a RawValue>,
    #[serde(borrow)]
    pub rules: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    pub guards: Option<Vec<&'a RawValue>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a group: an object with labels and transitions")]
pub(super) struct GroupJson {
    pub labels: Vec<Whole>,
    pub transitions: TransitionsJson,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a guard: an object with label, cases and otherwise")]
pub(super) struct GuardJson {
    pub label: Whole,
    pub cases: Vec<CaseJson>,
    pub otherwise: TransitionsJson,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a case: an object with when and transitions")]
pub(super) struct CaseJson {
    pub when: CubeJson,
    pub transitions: TransitionsJson,
}
