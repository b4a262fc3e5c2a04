//! Mutex groups that come with a task, true and false ones, against explicit search.

use super::logic::solve;
use super::model::check;
use super::sas_model::{Implication, SasModel, Variable, tasks};
use crate::analysis::{Pruning, prune_with_mutexes};
use crate::run::Monitor;
use crate::task::{State, sorted_set};
use crate::{ErrorKind, Task};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;

const PLACES: usize = 4;

/// What an operator also does with a token. It may forget to need the token where it takes it from.
type Move = Option<(usize, usize, bool)>;

/// The model with a variable for each place of a token, and the task that says that it is in one place at most.
fn with_token(mut model: SasModel, moves: &[Move], goals: &[usize]) -> (SasModel, Task) {
    let first = model.variables.len();
    model.variables.extend((0..PLACES).map(|place| Variable { size: 2, init: usize::from(place == 0), layer: None }));
    for (operator, &(from, to, needs_it)) in model.operators.iter_mut().zip(moves.iter().flatten()) {
        let sets = |place: usize, value| Implication { when: Vec::new(), then: (first + place, value) };
        operator.needs.extend(needs_it.then_some((first + from, 1)));
        operator.effects.extend([sets(from, 0), sets((from + to) % PLACES, 1)]);
    }
    model.goal.extend(sorted_set(goals).into_iter().map(|place| (first + place, 1)));
    let members = String::from_iter((first..first + PLACES).map(|variable| format!("{variable} 1\n")));
    let group = format!("\n1\nbegin_mutex_group\n{PLACES}\n{members}end_mutex_group\nbegin_state");
    let text = model.to_sas().replace("\n0\nbegin_state", &group);
    (model, crate::read_task(text.as_bytes(), "model").unwrap())
}

fn cases() -> impl Strategy<Value = (SasModel, Task)> {
    let moves = vec(proptest::option::of((0..PLACES, 1..PLACES, prop::bool::weighted(0.85))), 10);
    (tasks(2..4, 4..12), moves, vec(0..PLACES, 0..3))
        .prop_map(|(model, moves, goals)| with_token(model, &moves, &goals))
}

#[test]
fn a_group_that_is_proved_allows_every_reachable_state() {
    let (proved, dropped) = (Cell::new(0), Cell::new(0));
    check(0, 1500, cases(), |(model, task)| {
        let Pruning::TooCostly(Some((mutexes, _))) =
            prune_with_mutexes(&task, 0, None, &Monitor::unattended()).unwrap()
        else {
            return dropped.set(dropped.get() + 1);
        };
        proved.set(proved.get() + 1);
        assert_eq!(mutexes.pairs(&task).count(), PLACES * (PLACES - 1) / 2);
        let (mut open, mut seen) = (vec![model.init()], std::collections::BTreeSet::new());
        while let Some(values) = open.pop() {
            if seen.insert(values.clone()) {
                assert!(mutexes.allows(&task, &Vec::from_iter(values.iter().copied().map(State::new))));
                open.extend((0..model.operators.len()).filter_map(|operator| model.apply(&values, operator)));
            }
        }
    });
    assert!(proved.get() >= 300 && dropped.get() >= 300, "{proved:?} {dropped:?}");
}

#[test]
fn the_planner_finds_the_optimum_or_the_proof_with_groups_in_place_of_h2() {
    let words = ["", "transform=none", "transform=lr_s_m", "provers=pdr prove_first=true", "parallelism=exists"];
    check(0, 1000, (cases(), select(words.to_vec())), |((model, task), words)| {
        let solved = solve(&model, task, &format!("tune=h2_work:0 anytime=true {words}"));
        let least = model.least(|operator| operator.cost).ok_or(ErrorKind::Unsolvable);
        assert_eq!(solved.map(|solution| solution.plan.cost()), least, "{words}");
    });
}
