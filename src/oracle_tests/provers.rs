//! Each prover by itself, against explicit search.

use super::model::{self, check};
use super::oracle::Steps;
use super::planning::solve;
use super::{indices, sas_model, task_of, with_problem};
use crate::analysis::{Mutexes, Pruning, forward_mutexes, prune_with_mutexes};
use crate::engines::prove::{Counting, Enumeration, Parity, Pdr};
use crate::engines::{Evidence, Problem, Progress, built};
use crate::run::Monitor;
use crate::task::{Bound, Proof};
use crate::{ErrorKind, Task};
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;

pub const PROVERS: [&str; 4] = ["enumeration", "pdr", "counting", "parity"];

pub fn is_complete(prover: &str) -> bool {
    PROVERS[..2].contains(&prover)
}

fn ending_of(prover: &str, task: &Task, mutexes: Option<&Mutexes>, evidence: Evidence) -> Progress {
    with_problem(task, "", Bound::Infinite, |problem, slot| {
        let problem = Problem { mutexes, evidence, ..problem };
        let engine = match prover {
            "enumeration" => built(Enumeration::new(problem, slot)),
            "counting" => built(Counting::new(problem, slot)),
            "parity" => built(Parity::new(problem, slot)),
            _ => built(Some(Pdr::new(problem, slot).unwrap())),
        };
        let Some(mut engine) = engine.unwrap() else { return Progress::GaveUp };
        std::iter::repeat_with(|| engine.advance().unwrap())
            .find(|progress| !matches!(progress, Progress::Running))
            .unwrap()
    })
}

pub fn proof_by(prover: &str, task: &Task, mutexes: Option<&Mutexes>, evidence: Evidence) -> Option<Proof> {
    if let Progress::Refuted(proof) = ending_of(prover, task, mutexes, evidence) { Some(proof) } else { None }
}

/// Checks the answers with and without mutexes. Says whether it proved a task that they do not settle.
fn proves_more_than_mutexes(prover: &str, task: &Task, is_solvable: bool) -> bool {
    let is_proved = |task, mutexes| {
        let is_proved = proof_by(prover, task, mutexes, Evidence::None).is_some();
        assert!(if is_proved { !is_solvable } else { is_solvable || !is_complete(prover) }, "{prover}");
        is_proved
    };
    is_proved(task, None);
    match &prune_with_mutexes(task, usize::MAX, None, &Monitor::unattended()).unwrap() {
        Pruning::Done(pruned, mutexes) => is_proved(&pruned.task, Some(mutexes)),
        _ => {
            assert!(!is_solvable);
            false
        }
    }
}

#[test]
fn each_prover_alone_agrees_with_explicit_search() {
    let proofs = PROVERS.map(|prover| (prover, Cell::new(0)));
    let (exchanges, transfers, sliding) = (model::exchanges(), model::transfers(), model::sliding());
    check(
        0,
        1500,
        prop_oneof![7 => exchanges, 4 => transfers, 1 => sliding, 2 => model::small(), 1 => model::tiny()],
        |model| {
            let (task, is_solvable) = (task_of(&model), model.least_cost().is_some());
            for (prover, count) in &proofs {
                count.set(count.get() + usize::from(proves_more_than_mutexes(prover, &task, is_solvable)));
            }
        },
    );
    assert!(proofs.iter().all(|(_, count)| count.get() >= 20), "{proofs:?}");
}

#[test]
fn each_prover_alone_agrees_with_conditional_effects_and_axioms() {
    for prover in PROVERS {
        let proofs = Cell::new(0);
        check(0, 1500, sas_model::tasks(2..6, 3..12), |model| {
            let task = crate::read_task(model.to_sas().as_bytes(), "model").unwrap();
            let is_new = proves_more_than_mutexes(prover, &task, model.least(|_| 1).is_some());
            proofs.set(proofs.get() + usize::from(is_new));
        });
        assert!(proofs.get() >= 10 || !is_complete(prover), "{prover} proved only {}", proofs.get());
    }
}

#[test]
fn the_path_by_which_the_enumeration_meets_a_goal_is_a_plan() {
    let path = |task: &Task| match ending_of("enumeration", task, None, Evidence::None) {
        Progress::Found(model) => Some(indices(&model.labels)),
        _ => None,
    };
    check(0, 1500, prop_oneof![model::exchanges(), model::small()], |model| {
        assert_eq!(path(&task_of(&model)).map(|plan| model.is_plan(&plan)), model.least_cost().map(|_| true));
    });
    check(0, 1500, sas_model::tasks(2..6, 3..12), |model| {
        let task = crate::read_task(model.to_sas().as_bytes(), "model").unwrap();
        assert_eq!(path(&task).map(|plan| model.is_plan(&plan)), model.least(|_| 1).map(|_| true));
    });
}

#[test]
fn the_planner_ends_with_11_exactly_where_there_is_no_plan() {
    let words =
        ["", "threads=3", "prove_first=true", "provers=pdr transform=none", "provers=enumeration mutexes=false"];
    check(0, 1000, (model::exchanges(), select(words.to_vec())), |(model, words)| {
        let expected = model.least_cost().map(drop).ok_or(ErrorKind::Unsolvable);
        assert_eq!(solve(&model, words, &mut ()).map(drop), expected, "{words}");
    });
}

#[test]
fn no_reachable_state_has_the_goals_that_are_said_to_conflict() {
    for prover in ["enumeration", "pdr", "counting"] {
        let narrowed = Cell::new(0);
        check(0, 1000, (model::exchanges(), any::<bool>()), |(model, has_mutexes)| {
            let task = task_of(&model);
            let mutexes = forward_mutexes(&task, usize::MAX, &Monitor::unattended()).unwrap().filter(|_| has_mutexes);
            let Some(proof) = proof_by(prover, &task, mutexes.as_ref(), Evidence::ConflictingGoals) else { return };
            for state in model.distances(Steps::Strict, |_| 1).keys() {
                let holds = |goal: usize| model.systems[goal].goals.contains(&state[goal]);
                assert!(!proof.conflicting_goals.iter().all(|goal| holds(goal.index())), "{prover}");
            }
            narrowed.set(narrowed.get() + usize::from(proof.conflicting_goals.len() < task.factors_with_goal().len()));
        });
        assert!(narrowed.get() >= 30, "{prover} left goals out only {} times", narrowed.get());
    }
}
