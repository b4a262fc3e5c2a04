//! No certificate passes for a false claim: no damaged one, and none that is true of a slightly other task.

use super::certificates::{Case, assert_each_came, cases, verdict};
use super::model::check;
use crate::ErrorKind;
use base64::prelude::{BASE64_STANDARD, Engine};
use fastrand::Rng;
use proptest::prelude::*;
use serde_json::{Value, json};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// Words of the message for each condition that a well-formed certificate can fail.
const FAULTS: [&str; 24] = [
    "a goal may be excluded",
    "the initial state is excluded",
    "may be used",
    "may lead to an excluded pair",
    "may need its state",
    ") is dropped, but may be needed",
    "neither the initial state nor the goal",
    "no heavier",
    "may add weight",
    "the parity of the initial state",
    "may change the parity",
    "the initial state is in cube",
    "a goal state is in no cube",
    "leads from outside the cubes",
    "as good as the initial one",
    "that no listed state is as good as",
    "has no answer",
    "as good as a goal",
    "cannot trade places",
    "does not have 0",
    "has null",
    "by more than it costs",
    "the initial state is not listed",
    "neither listed so cheaply",
];
const OTHER_TASKS: usize = 12;
const DAMAGES: usize = 4;

/// With one more transition or goal, another start, a lower cost, one condition less, or a label that leads from the start to a goal.
fn slightly_other(case: &Case, random: &mut Rng) -> Case {
    let mut other = case.clone();
    match &mut other {
        Case::Systems(model) if !model.systems.is_empty() && !model.costs.is_empty() => {
            let (label, factor) = (random.usize(..model.costs.len()), random.usize(..model.systems.len()));
            let system = &mut model.systems[factor];
            let [state, target] = [0; 2].map(|_| random.usize(..system.states));
            match random.u8(..7) {
                6 => model.systems.iter_mut().for_each(|own| {
                    own.transitions[label] = own.goals.iter().take(1).map(|&goal| (own.init, goal)).collect()
                }),
                0 => system.init = state,
                1 => system.goals.extend([state]),
                2 => model.costs[label] /= 2,
                _ => system.transitions[label].extend([(state, target)]),
            }
        }
        Case::Variables(model) => {
            let (operator, rule) = (random.usize(..model.operators.len()), random.choice(0..model.rules.len()));
            let (own, variable) = (&mut model.operators[operator], random.choice(&mut model.variables).unwrap());
            match (random.u8(..6), rule) {
                (0, _) if variable.layer.is_none() => variable.init = random.usize(..variable.size),
                (1, _) if model.goal.len() > 1 => drop(model.goal.pop()),
                (2, _) => own.cost /= 2,
                (3, Some(rule)) => drop(model.rules[rule].when.pop()),
                (4, Some(rule)) => drop(model.rules.remove(rule)),
                _ => drop(own.needs.pop()),
            }
        }
        Case::Systems(_) => {}
    }
    other
}

/// Changes one number, name or list. Outer parts are picked as often as inner ones, of which there are far more.
fn damage(part: &mut Value, random: &mut Rng) {
    match part {
        Value::Object(fields) => {
            let own = Vec::from_iter(fields.iter_mut().filter(|(key, _)| *key != "format" && *key != "bound"));
            random.choice(own).into_iter().for_each(|(_, field)| damage(field, random))
        }
        Value::Array(items) if items.is_empty() => {
            items.push([json!(0), json!(1), json!([0, 1])][random.usize(..3)].clone())
        }
        Value::Array(items) => {
            let (one, other) = (random.usize(..items.len()), random.usize(..items.len()));
            match random.u8(..12) {
                0 | 1 => drop(items.remove(one)),
                2 => items.push(items[one].clone()),
                3 => items.swap(one, other),
                _ => damage(&mut items[one], random),
            }
        }
        Value::Number(number) => {
            let own = number.as_i64().unwrap_or(0);
            *part = [json!(own + 1), json!(own - 1), json!(2 * own), json!(0), json!(null), json!(u32::MAX)]
                [random.usize(..6)]
            .clone()
        }
        Value::String(text) => {
            let mut bytes = BASE64_STANDARD.decode(&text).unwrap_or_default();
            match random.choice(0..bytes.len() / 8) {
                Some(word) if random.bool() => bytes[8 * word] ^= 1 << random.u8(..8),
                Some(word) => drop(bytes.drain(8 * word..8 * word + 8)),
                None => bytes.extend([0; 8]),
            }
            *text = BASE64_STANDARD.encode(bytes)
        }
        Value::Bool(own) => *own ^= true,
        Value::Null => *part = json!(random.u8(..3)),
    }
}

#[test]
fn no_certificate_passes_for_a_false_claim() {
    let tally = RefCell::new(BTreeMap::new());
    check(1, 2000, (cases(), any::<u64>()), |((case, words), seed)| {
        let (Some(certificate), random) = (case.certificate(&words), &mut Rng::with_seed(seed)) else { return };
        let others = Vec::from_iter((0..OTHER_TASKS).map(|_| slightly_other(&case, random)));
        for other in others.iter().chain([&case]) {
            let (Some(least), task, mut forged) = (other.least_cost(), other.task(), certificate.clone()) else {
                continue;
            };
            // The least that is false.
            forged.pointer_mut("/argument/costs/bound").into_iter().for_each(|bound| *bound = json!(least + 1));
            for _ in 0..=DAMAGES {
                let error = verdict(&task, &forged).expect_err(&format!("{other:?} {forged}"));
                assert_eq!(error.kind(), ErrorKind::InvalidInput, "{error} for {forged}");
                let faults = FAULTS.into_iter().filter(|words| error.to_string().contains(words));
                faults.for_each(|fault| *tally.borrow_mut().entry(fault).or_default() += 1);
                damage(&mut forged, random);
            }
        }
    });
    assert_each_came(&tally.borrow(), FAULTS.len());
}
