//! The whole pipeline: a plan exactly when there is one, and what the options promise about it.

use super::model::{self, Model, check};
use super::oracle::Steps;
use super::{indices, options, task_of};
use crate::{ErrorKind, FactorId, Observer, Solution};
use proptest::prelude::*;
use proptest::sample::select;

/// Checks whatever plan comes back, with its states and its cost.
pub fn solve(model: &Model, text: &str, observer: &mut dyn Observer) -> Result<Solution, ErrorKind> {
    let solution = crate::solve(task_of(model), &options(&format!("{text} max_time=60")), observer)
        .map_err(|error| error.kind())?;
    let labels = indices(solution.plan.labels());
    assert!(
        model.is_path(&labels, |factor, applied| solution.plan.state(FactorId::new(factor), applied).index()),
        "{labels:?} with {text}"
    );
    assert_eq!(solution.plan.cost(), labels.iter().map(|&label| model.costs[label]).sum::<u64>());
    Ok(solution)
}

/// The only ending besides a plan is a true proof that there is none.
fn unless_unsolvable(model: &Model, result: Result<Solution, ErrorKind>) -> Option<Solution> {
    result.inspect_err(|&kind| assert_eq!((kind, model.least_cost()), (ErrorKind::Unsolvable, None))).ok()
}

/// Few enough states that a horizon which covers them all is quickly refuted.
fn provable() -> impl Strategy<Value = Model> {
    let models = prop_oneof![model::tiny(), model::small(), model::small()];
    models.prop_filter("a large product", |model| {
        model.systems.iter().map(|system| system.states).product::<usize>() <= 150
    })
}

pub fn configurations() -> impl Strategy<Value = String> {
    let steps = ["sequential self_loops=false", "sequential", "self_loop", "chains", "exists", "sweep", "auto"];
    let choices = (
        select(&["auto", "paper"]),
        select(steps.to_vec()),
        select(&["auto", "one_by_one", "geometric", "auto strategies=agenda:95+horizons:5"]),
        select(&["none", "lr", "lr_s", "lr_s_m", "lr_s_m merge_strategy=dfp max_factor_size=12"]),
        any::<[bool; 4]>(),
        select(&[1, 1, 2, 3]),
    );
    choices.prop_map(|(preset, steps, schedule, transform, [mutexes, layers, symmetry, proves], threads)| {
        // A prover's plan could hide a fault of the formulas.
        let provers = if proves { "all" } else { "none" };
        format!("preset={preset} provers={provers} parallelism={steps} schedule={schedule} transform={transform} mutexes={mutexes} layers={layers} symmetry={symmetry} threads={threads}")
    })
}

#[test]
fn every_configuration_finds_a_plan_or_proves_that_there_is_none() {
    check(0, 2500, (provable(), configurations()), |(model, text)| {
        assert_eq!(
            solve(&model, &text, &mut ()).map(drop),
            model.least_cost().map(drop).ok_or(ErrorKind::Unsolvable),
            "{text}"
        );
    });
}

#[test]
fn one_by_one_finds_the_least_makespan() {
    let kinds = [
        (Steps::Strict, "sequential self_loops=false"),
        (Steps::Sequential, "sequential"),
        (Steps::SelfLoop, "self_loop"),
        (Steps::Chains, "chains"),
    ];
    check(0, 1000, (model::tiny(), select(kinds.to_vec())), |(model, (steps, words))| {
        let solution =
            solve(&model, &format!("preset=paper transform=none schedule=one_by_one parallelism={words}"), &mut ());
        assert_eq!(
            unless_unsolvable(&model, solution).map(|solution| solution.horizon as u64),
            model.least_makespan(steps)
        );
    });
}

#[test]
fn label_reduction_mutexes_layers_and_symmetry_keep_the_shortest_plan() {
    check(0, 1000, provable(), |model| {
        let solution =
            solve(&model, "transform=lr schedule=one_by_one parallelism=sequential improve_plan=false", &mut ());
        assert_eq!(
            unless_unsolvable(&model, solution).map(|solution| solution.plan.labels().len() as u64),
            model.least_makespan(Steps::Strict)
        );
    });
}

#[test]
fn max_horizon_cuts_exactly_at_the_least_makespan() {
    let schedules = select(&[
        "one_by_one",
        "geometric",
        "geometric self_loops=false",
        "geometric first_horizon=1 growth=3 live_horizons=1",
    ]);
    check(0, 600, (provable(), schedules), |(model, schedule)| {
        let Some(least @ 1..) = model.least_makespan(Steps::Strict) else { return };
        let run = |limit| {
            solve(
                &model,
                &format!("preset=paper transform=none parallelism=sequential schedule={schedule} max_horizon={limit}"),
                &mut (),
            )
        };
        assert_eq!(run(least - 1).unwrap_err(), ErrorKind::NoPlanWithinBounds);
        assert_eq!(run(least).unwrap().horizon as u64, least);
        assert!(run(least + 1).is_ok());
    });
}

#[test]
fn bound_cuts_exactly_at_the_least_cost() {
    // Large costs take the adder, and small ones the counter.
    check(0, 1000, (provable(), configurations(), select(&[1, 1, 1_000_003])), |(mut model, text, scale)| {
        model.costs.iter_mut().for_each(|cost| *cost *= scale);
        let Some(least) =
            model.least_cost().filter(|_| model.systems.iter().map(|system| system.states).product::<usize>() <= 40)
        else {
            return;
        };
        assert_eq!(
            solve(&model, &format!("{text} bound={least}"), &mut ()).unwrap_err(),
            ErrorKind::NoPlanWithinBounds,
            "{text}"
        );
        assert_eq!(
            solve(&model, &format!("{text} bound={}", least + 1), &mut ()).unwrap().plan.cost(),
            least,
            "{text}"
        );
    });
}

struct Costs(Vec<u64>);

impl Observer for Costs {
    fn plan_found(&mut self, solution: &Solution) {
        self.0.push(solution.plan.cost());
    }
}

#[test]
fn anytime_gives_ever_cheaper_plans_down_to_the_cheapest() {
    check(0, 500, (provable(), configurations()), |(model, text)| {
        let Some(least) =
            model.least_cost().filter(|_| model.systems.iter().map(|system| system.states).product::<usize>() <= 40)
        else {
            return;
        };
        let mut costs = Costs(Vec::new());
        let solution = solve(&model, &format!("{text} anytime=true"), &mut costs).unwrap();
        assert_eq!((solution.plan.cost(), solution.optimal), (least, true), "{text}");
        assert!(
            costs.0.is_sorted_by(|earlier, later| earlier > later) && costs.0.last() == Some(&least),
            "{:?}",
            costs.0
        );
    });
}

#[test]
fn an_improved_plan_has_no_action_to_spare() {
    check(0, 600, (provable(), select(&["none", "lr_s"])), |(model, transform)| {
        let result =
            solve(&model, &format!("preset=paper improve_plan=true first_horizon=8 transform={transform}"), &mut ());
        let Some(solution) = unless_unsolvable(&model, result) else { return };
        let labels = indices(solution.plan.labels());
        for spared in 0..labels.len() {
            assert!(
                !model.is_plan(&[&labels[..spared], &labels[spared + 1..]].concat()),
                "{labels:?} without position {spared}"
            );
        }
    });
}
