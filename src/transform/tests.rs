//! Transformations against explicit search.

use super::workspace::{Rule, Workspace};
use super::{Costs, Transformed, goal_exits, label_reduction, merge, prune, shrink, transform};
use crate::oracle_tests::model::{self, Model, check};
use crate::oracle_tests::oracle::Steps;
use crate::oracle_tests::{indices, model_of, options, task_of};
use crate::run::Monitor;
use crate::task::{FactorId, Label, Outcome, Reduction, Scope};
use proptest::prelude::*;
use std::cell::Cell;

const PRUNE: Rule = prune::prune;
const REDUCE: Rule = label_reduction::reduce;
const SHRINK: Rule = shrink::shrink;
const GOAL_EXITS: Rule = |workspace, _| {
    goal_exits::drop_goal_exits(workspace);
    Ok(())
};
const MERGE: Rule = |workspace, id| {
    let partner = workspace
        .factor_ids()
        .into_iter()
        .find(|&other| other != id && workspace.size_of(id) * workspace.size_of(other) <= 30);
    partner.into_iter().for_each(|other| merge::merge(workspace, id, other));
    Ok(())
};

fn apply(model: &Model, costs: Costs, sequence: &[(Rule, usize)]) -> Outcome<Transformed> {
    let task = task_of(model);
    let mut workspace = Workspace::new(&task, costs, &Monitor::unattended());
    for &(rule, factor) in sequence {
        workspace.index_labels();
        workspace.apply(rule, FactorId::new(factor % task.factor_count())).unwrap();
    }
    workspace.finish(&task)
}

/// A plan for each goal state that is reachable, so that more than the shortest is reconstructed.
fn plans(model: &Model) -> Vec<Vec<Label>> {
    let mut found = vec![(model.init(), Vec::new())];
    let mut next = 0;
    while let Some((state, path)) = found.get(next).cloned() {
        for (labels, end) in model.steps(Steps::Strict, &model.all_labels(), &state) {
            if found.iter().all(|(known, _)| *known != end) {
                found.push((end, [&path[..], &[Label::new(labels[0])]].concat()));
            }
        }
        next += 1;
    }
    found.into_iter().filter(|(state, _)| model.is_goal(state)).map(|(_, path)| path).collect()
}

/// Returns the transformed task.
fn assert_keeps_plans(model: &Model, costs: Costs, result: Outcome<Transformed>) -> Option<Model> {
    let least = model.least_cost();
    let transformed = match result {
        Outcome::Found(transformed) => transformed,
        Outcome::Refuted(proof) => {
            assert_eq!((proof.scope, least), (Scope::AllPlans, None));
            return None;
        }
    };
    let after = model_of(&transformed.task);
    assert_eq!(after.least_cost().is_some(), least.is_some());
    assert!(costs == Costs::Ignored || transformed.keeps().cost);
    assert!(!transformed.keeps().cost || after.least_cost() == least);
    assert!(!transformed.keeps().horizon || after.least_makespan(Steps::Strict) == model.least_makespan(Steps::Strict));
    for plan in plans(&after) {
        let original = indices(&transformed.reconstruct(&plan, &|_| Ok(())).unwrap());
        assert!(model.is_plan(&original), "{plan:?} became {original:?}");
        assert!(
            costs == Costs::Ignored
                || original.iter().map(|&label| model.costs[label]).sum::<u64>() <= transformed.task.cost_of(&plan).0
        );
    }
    Some(after)
}

fn costs() -> impl Strategy<Value = Costs> {
    prop::sample::select(&[Costs::Ignored, Costs::Ignored, Costs::Kept])
}

#[test]
fn each_transformation_keeps_plans_and_has_work_to_do() {
    for (seed, rule) in (0..).zip([PRUNE, REDUCE, SHRINK, GOAL_EXITS, MERGE]) {
        let changed = Cell::new(0);
        check(seed, 400, (model::small(), costs()), |(model, costs)| {
            let result = apply(&model, costs, &[0, 1, 2, 3].map(|factor| (rule, factor)));
            let untouched = apply(&model, costs, &[]).unwrap().task;
            changed.set(
                changed.get()
                    + usize::from(matches!(&result, Outcome::Found(transformed) if transformed.task != untouched)),
            );
            assert_keeps_plans(&model, costs, result);
        });
        assert!(changed.get() >= 40, "transformation {seed} changed only {} tasks", changed.get());
    }
}

#[test]
fn any_sequence_of_transformations_keeps_plans() {
    let step = (prop::sample::select(&[PRUNE, REDUCE, REDUCE, SHRINK, SHRINK, GOAL_EXITS, MERGE]), 0..60usize);
    check(0, 3000, (model::small(), costs(), prop::collection::vec(step, 1..25)), |(model, costs, sequence)| {
        assert_keeps_plans(&model, costs, apply(&model, costs, &sequence));
    });
}

#[test]
fn every_setting_keeps_plans_and_reaches_a_fixed_point() {
    let settings =
        prop::sample::select(&["lr", "lr_s", "lr_s_m", "lr_s_m merge_strategy=dfp", "lr_s_m max_factor_size=10"]);
    check(0, 2000, (model::small(), costs(), settings), |(model, costs, words)| {
        let settings = options(&format!("transform={words}")).settings().unwrap();
        let run = |model: &Model| transform(&task_of(model), &settings, costs, false, &Monitor::unattended()).unwrap();
        let Some(after) = assert_keeps_plans(&model, costs, run(&model)) else { return };
        assert_eq!(run(&after).unwrap().task.size(), task_of(&after).size());
        assert!(after.systems.iter().all(|system| system.states <= settings.max_factor_size.0));
        assert!(words != "lr" || after.least_makespan(Steps::Strict) == model.least_makespan(Steps::Strict));
    });
}

#[test]
fn a_transformation_without_time_leaves_a_correct_task() {
    check(0, 100, model::small(), |model| {
        let settings = options("transform=lr_s_m max_time=0").settings().unwrap();
        let monitor = Monitor::within(crate::run::Limits::starting_now(&settings));
        let result = transform(&task_of(&model), &settings, Costs::Ignored, false, &monitor).unwrap();
        assert_eq!(assert_keeps_plans(&model, Costs::Ignored, result).unwrap().systems.len(), model.systems.len());
    });
}
