//! Certificates that are cubes, and their check, against a test of every state.

use super::certificates::assert_each_came;
use super::model::{self, check};
use super::oracle::Steps;
use super::{options, sas_model, sas_task, task_of};
use crate::{ErrorKind, Input, Run, Task};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;
use std::cell::RefCell;
use std::collections::BTreeMap;

type Cubes = Vec<Vec<(usize, Vec<usize>)>>;
type Values = Vec<usize>;

/// A task as the oracle knows it.
struct Space<'a> {
    sizes: Vec<usize>,
    start: Values,
    is_goal: &'a dyn Fn(&Values) -> bool,
    successors: &'a dyn Fn(&Values) -> Vec<Values>,
}

impl Space<'_> {
    /// Words of the message for the first condition that fails.
    fn fault(&self, cubes: &Cubes) -> Option<&'static str> {
        let is_in = |state: &Values| {
            cubes.iter().any(|cube| cube.iter().all(|(factor, states)| states.contains(&state[*factor])))
        };
        let states = self.sizes.iter().fold(vec![Vec::new()], |states: Vec<Values>, &size| {
            states.iter().flat_map(|state| (0..size).map(move |value| [&state[..], &[value]].concat())).collect()
        });
        let outside: Vec<Values> = states.into_iter().filter(|state| !is_in(state)).collect();
        let faults = [
            (is_in(&self.start), "the initial state is in"),
            (outside.iter().any(self.is_goal), "a goal state is in no cube"),
            (outside.iter().flat_map(self.successors).any(|state| is_in(&state)), "leads from outside"),
        ];
        faults.into_iter().find(|(applies, _)| *applies).map(|(_, words)| words)
    }

    /// Drops a cube or a condition, adds a cube, or changes the states of a condition.
    fn alter(&self, cubes: &mut Cubes, [kind, cube, condition, state]: [usize; 4]) {
        let factor = condition % self.sizes.len();
        let fact = (factor, vec![state % self.sizes[factor]]);
        let Some(cube) = cube.checked_rem(cubes.len()) else { return };
        let position = condition.checked_rem(cubes[cube].len());
        match (kind % 5, position) {
            (0, _) => drop(cubes.remove(cube)),
            (1, Some(position)) => drop(cubes[cube].remove(position)),
            (2, Some(position)) => {
                let (factor, states) = &mut cubes[cube][position];
                states.push(state % self.sizes[*factor]);
            }
            (3, _) => cubes[cube].push(fact),
            _ => cubes.push([&cubes[cube][position.unwrap_or(0)..], &[fact]].concat()),
        }
    }
}

/// Its cubes are then about the task itself.
const PDR_ALONE: &str = "provers=pdr mutexes=false transform=none ";

/// How often each verdict came.
type Tally = RefCell<BTreeMap<Option<&'static str>, usize>>;

fn certify_and_alter(task: Task, space: &Space, is_solvable: bool, words: &str, changes: &[[usize; 4]], tally: &Tally) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("Proof.json");
    let run =
        Run::new(options(&format!("{PDR_ALONE} {words}")).set("certificate", file.to_str().unwrap()).unwrap()).unwrap();
    let ending = run.solve(task.clone(), &mut ()).map(drop).map_err(|error| error.kind());
    assert_eq!((ending, file.exists()), if is_solvable { (Ok(()), false) } else { (Err(ErrorKind::Unsolvable), true) });
    let Ok(text) = std::fs::read(file) else { return };
    let written: serde_json::Value = serde_json::from_slice(&text).unwrap();
    let original: Cubes = serde_json::from_value(written["argument"]["cubes"].clone()).unwrap();
    assert_eq!((space.fault(&original), &written["steps"]), (None, &json!([])), "{words}");
    let altered = changes.iter().map(|&change| {
        let mut cubes = original.clone();
        space.alter(&mut cubes, change);
        cubes
    });
    for cubes in altered.chain([original.clone()]) {
        let content = json!({"format": 1, "excluded": cubes}).to_string().into_bytes();
        let verdict = run.check(task.clone(), Input::Bytes { name: "proof".into(), content }, &mut ());
        let fault = space.fault(&cubes);
        match (verdict, fault) {
            (Ok(()), None) => {}
            (Err(error), Some(words))
                if error.kind() == ErrorKind::InvalidInput && error.to_string().contains(words) => {}
            differing => panic!("{differing:?} for {cubes:?}"),
        }
        *tally.borrow_mut().entry(fault).or_default() += 1;
    }
}

fn without_axioms() -> impl Strategy<Value = sas_model::SasModel> {
    sas_model::tasks(2..6, 3..12).prop_map(|mut model| {
        model.rules.clear();
        model.variables.iter_mut().for_each(|variable| variable.layer = None);
        model
    })
}

fn trials() -> impl Strategy<Value = (&'static str, Vec<[usize; 4]>)> {
    (select(&["", "threads=2"]), vec([0..1000usize, 0..1000, 0..1000, 0..1000], 5))
}

fn assert_every_verdict_came(tally: Tally) {
    assert_each_came(&tally.borrow(), 4);
}

#[test]
fn certificates_hold_state_by_state_and_the_check_agrees_on_altered_ones() {
    let tally = Tally::default();
    check(
        0,
        700,
        (prop_oneof![3 => model::exchanges(), 1 => model::small()], trials()),
        |(model, (words, changes))| {
            let space = Space {
                sizes: model.systems.iter().map(|system| system.states).collect(),
                start: model.init(),
                is_goal: &|state| model.is_goal(state),
                successors: &|state| {
                    model.steps(Steps::Strict, &model.all_labels(), state).into_iter().map(|(_, end)| end).collect()
                },
            };
            certify_and_alter(task_of(&model), &space, model.least_cost().is_some(), words, &changes, &tally);
        },
    );
    assert_every_verdict_came(tally);
}

#[test]
fn so_they_do_with_conditional_effects() {
    let tally = Tally::default();
    check(0, 2000, (without_axioms(), trials()), |(model, (words, changes))| {
        let space = Space {
            sizes: model.variables.iter().map(|variable| variable.size).collect(),
            start: model.init(),
            is_goal: &|state| sas_model::hold(&model.goal, state),
            successors: &|state| {
                (0..model.operators.len()).filter_map(|operator| model.apply(state, operator)).collect()
            },
        };
        let task = sas_task(&model);
        certify_and_alter(task, &space, model.least(|_| 1).is_some(), words, &changes, &tally);
    });
    assert_every_verdict_came(tally);
}
