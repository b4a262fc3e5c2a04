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

/// One pigeon more than holes: no plan.
pub fn pigeons(holes: usize) -> String {
    let label = |pigeon, hole| pigeon * holes + hole;
    let switch = |goals: Value, labels: Vec<usize>| json!({"states": 2, "init": 0, "goals": goals, "groups": [{"labels": labels, "transitions": [[0, 1]]}]});
    let housed = (0..=holes).map(|pigeon| switch(json!([1]), (0..holes).map(|hole| label(pigeon, hole)).collect()));
    let taken = (0..holes).map(|hole| switch(json!([0, 1]), (0..=holes).map(|pigeon| label(pigeon, hole)).collect()));
    let names: Vec<String> = (0..holes * (holes + 1)).map(|label| format!("put {label}")).collect();
    fts(&names.iter().map(String::as_str).collect::<Vec<_>>(), housed.chain(taken).collect())
}

/// The pigeons, but once all are housed a label frees a hole. It never applies, yet it defeats counting and parity, so
/// beyond a few holes no proof is in sight.
pub fn endless(holes: usize) -> String {
    let mut task: Value = serde_json::from_str(&pigeons(holes)).unwrap();
    for hole in 0..holes {
        task["labels"].as_array_mut().unwrap().push(json!({"name": format!("free {hole}"), "cost": 1}));
        let label = holes * (holes + 1) + hole;
        for (factor, transition) in (0..=holes).map(|pigeon| (pigeon, [1, 1])).chain([(holes + 1 + hole, [1, 0])]) {
            let groups = task["factors"][factor]["groups"].as_array_mut().unwrap();
            groups.push(json!({"labels": [label], "transitions": [transition]}));
        }
    }
    task.to_string()
}

/// A corridor of `states` rooms, with `labels` labels that each open one door, and a goal at its end.
pub fn corridor(states: usize, labels: usize) -> String {
    let doors = |door: usize| json!({"labels": (door..labels).step_by(states - 1).collect::<Vec<_>>(), "transitions": [[door, door + 1]]});
    let groups: Vec<_> = (0..labels.min(states - 1)).map(doors).collect();
    fts(&vec!["go"; labels], json!([{"states": states, "init": 0, "goals": [states - 1], "groups": groups}]))
}

/// The pigeons, but each may go to a dear hotel. Plans are easy, and beyond a few holes no optimum is proved.
pub fn pigeons_or_hotel(holes: usize) -> String {
    let mut task: Value = serde_json::from_str(&pigeons(holes)).unwrap();
    for pigeon in 0..=holes {
        task["labels"].as_array_mut().unwrap().push(json!({"name": format!("book {pigeon}"), "cost": 1000}));
        let labels = task["factors"][pigeon]["groups"][0]["labels"].as_array_mut().unwrap();
        labels.push(json!(holes * (holes + 1) + pigeon));
    }
    task.to_string()
}

/// A task as .sas, for the hosts. Each of its labels has at most one transition in a factor, and each factor one goal
/// state or all.
pub fn as_sas(task: &str) -> String {
    let task: Value = serde_json::from_str(task).unwrap();
    let items = |list: &Value| list.as_array().unwrap().clone();
    let counted = |lines: Vec<String>| format!("{}\n{}", lines.len(), lines.concat());
    let factors: Vec<(usize, Value)> = items(&task["factors"]).into_iter().enumerate().collect();
    let variables = factors.iter().map(|(index, factor)| {
        let values = (0..factor["states"].as_u64().unwrap()).map(|value| format!("Atom v{index}({value})\n"));
        format!("begin_variable\nv{index}\n-1\n{}end_variable\n", counted(values.collect()))
    });
    let init: String = factors.iter().map(|(_, factor)| format!("{}\n", factor["init"])).collect();
    let with_goal = factors.iter().filter(|(_, factor)| items(&factor["goals"]).len() == 1);
    let goals = with_goal.map(|(index, factor)| format!("{index} {}\n", factor["goals"][0]));
    let operators = items(&task["labels"]).into_iter().enumerate().map(|(number, label)| {
        let effects = factors.iter().filter_map(|(index, factor)| {
            let group =
                items(&factor["groups"]).into_iter().find(|group| items(&group["labels"]).contains(&json!(number)))?;
            Some(format!("0 {index} {} {}\n", group["transitions"][0][0], group["transitions"][0][1]))
        });
        let name = label["name"].as_str().unwrap();
        format!("begin_operator\n{name}\n0\n{}{}\nend_operator\n", counted(effects.collect()), label["cost"])
    });
    let [variables, goals, operators] = [variables.collect(), goals.collect(), operators.collect()].map(counted);
    format!(
        "begin_version\n3\nend_version\nbegin_metric\n1\nend_metric\n{variables}0\nbegin_state\n{init}end_state\nbegin_goal\n{goals}end_goal\n{operators}0\n"
    )
}

/// A relay and a motor that could keep each other live, and a door that opens only while they are.
pub fn gate() -> String {
    read(root("tests/data/gate.sas"))
}

pub const GATE_PLAN: &str = "(switch on)\n(press)\n(switch off)\n; cost = 3 (unit cost)\n";
