//! Tasks that several tests use.

use crate::support::{read, root};
use serde_json::{Value, json};

pub fn courier() -> String {
    read(root("examples/courier.json"))
}

pub const COURIER_PLAN: &str = "(drive b a)\n(load a)\n(drive a b)\n(unload b)\n; cost = 8 (general cost)\n";

/// One dial with effects conditioned on its own value, and a lamp. Its only shortest plan is [`DIAL_PLAN`].
pub fn dial() -> String {
    read(root("tests/data/dial.sas"))
}

pub const DIAL_PLAN: &str = "(turn dial)\n(turn dial)\n(light lamp)\n; cost = 9 (general cost)\n";

pub fn fts(labels: &[&str], factors: Value) -> String {
    let labels: Vec<_> = labels.iter().map(|name| json!({"name": name, "cost": 1})).collect();
    json!({"format": 1, "labels": labels, "factors": factors}).to_string()
}

/// One pigeon more than holes: no plan, and beyond a few holes no proof in sight.
pub fn pigeons(holes: usize) -> String {
    let label = |pigeon, hole| pigeon * holes + hole;
    let switch = |goals: Value, labels: Vec<usize>| json!({"states": 2, "init": 0, "goals": goals, "groups": [{"labels": labels, "transitions": [[0, 1]]}]});
    let housed = (0..=holes).map(|pigeon| switch(json!([1]), (0..holes).map(|hole| label(pigeon, hole)).collect()));
    let taken = (0..holes).map(|hole| switch(json!([0, 1]), (0..=holes).map(|pigeon| label(pigeon, hole)).collect()));
    let names: Vec<String> = (0..holes * (holes + 1)).map(|label| format!("put {label}")).collect();
    fts(&names.iter().map(String::as_str).collect::<Vec<_>>(), housed.chain(taken).collect())
}

/// A corridor of `states` rooms, with `labels` labels that each open one door, and a goal at its end.
pub fn corridor(states: usize, labels: usize) -> String {
    let doors = |door: usize| json!({"labels": (door..labels).step_by(states - 1).collect::<Vec<_>>(), "transitions": [[door, door + 1]]});
    let groups: Vec<_> = (0..labels.min(states - 1)).map(doors).collect();
    fts(&vec!["go"; labels], json!([{"states": states, "init": 0, "goals": [states - 1], "groups": groups}]))
}
