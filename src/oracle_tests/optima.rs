//! Each lower bound alone, and the option `optimal`, against Dijkstra's algorithm.

use super::costs::{priced, with_costs};
use super::model::{self, Model, System, check, loops};
use super::planning::solve;
use super::symmetry::with_copies;
use super::{indices, model_of, options, sas_model, sas_task, task_of};
use crate::analysis::{Pruning, prune_with_mutexes};
use crate::run::Monitor;
use crate::solve::{Analyses, LowerBound, Problem};
use crate::transform::SplitLabels;
use crate::{ErrorKind, Observer, Solution, Task};
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;

const METHODS: [&str; 3] = ["symbolic_bound:0", "symbolic_bound:0+abstractions:0", "astar_bound:0"];

/// Two tasks that share no label, so that the costs of their patterns add up.
fn side_by_side() -> impl Strategy<Value = Model> {
    (model::with_preconditions(3), model::with_preconditions(3)).prop_map(|(one, other)| {
        let padded = |system: &System, before: usize, after: usize| {
            let idle = |count| vec![loops(system.states); count];
            System { transitions: [idle(before), system.transitions.clone(), idle(after)].concat(), ..system.clone() }
        };
        let first = one.systems.iter().map(|system| padded(system, 0, other.costs.len()));
        let second = other.systems.iter().map(|system| padded(system, one.costs.len(), 0));
        Model { costs: [&one.costs[..], &other.costs].concat(), systems: first.chain(second).collect() }
    })
}

fn models() -> impl Strategy<Value = Model> {
    prop_oneof![3 => priced(), 1 => with_copies(), 1 => with_costs(side_by_side()), 1 => with_costs(model::transfers())]
}

/// The bound at its end, and the cost of the last plan that it has met.
fn run_alone(problem: Problem, levers: &str, mut ceiling: u64) -> (u64, Option<u64>) {
    let (settings, monitor) = (&options(&format!("tune={levers}")).settings().unwrap(), Monitor::unattended());
    let (mut lower, mut cheapest) = (LowerBound::new(Problem { settings, ..problem }, &monitor), None);
    while let Some(met) = lower.raise(ceiling, 1 << 40, &monitor).unwrap() {
        let cost = problem.task.check(met.labels).unwrap().cost();
        assert!(cost < ceiling, "{levers}");
        (ceiling, cheapest) = (cost, Some(cost));
    }
    (lower.value, cheapest)
}

/// With and without mutexes.
fn check_each_method(task: &Task, least: Option<u64>) {
    let (settings, analyses) = (options("").settings().unwrap(), [(); 2].map(|()| Analyses::default()));
    let (least, plain) = (least.unwrap_or(u64::MAX), Problem::new(task, &analyses[0], &settings));
    let pruned = prune_with_mutexes(task, usize::MAX, &Monitor::unattended()).unwrap();
    let with_mutexes = match &pruned {
        Pruning::Done(subtask, mutexes) => {
            Some(Problem { mutexes: Some(mutexes), ..Problem::new(&subtask.task, &analyses[1], &settings) })
        }
        _ => None,
    };
    let runs = [(plain, least / 2), (plain, least), (plain, u64::MAX)];
    for (problem, ceiling) in runs.into_iter().chain(with_mutexes.map(|problem| (problem, least.saturating_add(1)))) {
        for levers in METHODS {
            let (bound, cheapest) = run_alone(problem, levers, ceiling);
            assert_eq!(cheapest, (least < ceiling).then_some(least), "{levers} below {ceiling}");
            assert!((least.min(ceiling)..=least).contains(&bound), "{levers}: {bound} for {least} below {ceiling}");
        }
    }
}

#[test]
fn each_method_reaches_the_optimum_and_has_no_bound_above_it() {
    let solvable = Cell::new(0);
    check(0, 1500, models(), |model| {
        let least = model.least_cost();
        solvable.set(solvable.get() + usize::from(least > Some(0)));
        check_each_method(&task_of(&model), least);
    });
    assert!(solvable.get() >= 200, "{solvable:?}");
}

#[test]
fn so_it_is_with_conditional_effects_and_axioms() {
    check(0, 1000, sas_model::tasks(2..6, 3..12), |model| {
        check_each_method(&sas_task(&model), model.least(|operator| operator.cost));
    });
}

#[test]
fn split_labels_have_the_same_transitions_at_the_same_costs() {
    let split = Cell::new(0);
    check(0, 300, with_costs(model::small()), |model| {
        let Some(pieces) = SplitLabels::new(&task_of(&model)) else { return };
        let distances = |model: &Model| model.distances(super::oracle::Steps::Strict, |labels| model.costs[labels[0]]);
        assert_eq!(distances(&model_of(&pieces.task)), distances(&model));
        split.set(split.get() + 1);
    });
    assert!(split.get() >= 100, "{split:?}");
}

/// What it was told of plans and drafts.
#[derive(Default)]
struct Told(Vec<(u64, bool)>);

impl Observer for Told {
    fn plan_found(&mut self, solution: &Solution) {
        self.0.push((solution.plan.cost(), solution.optimal));
    }

    fn draft_found(&mut self, solution: &Solution) {
        self.plan_found(solution);
    }
}

#[test]
fn optimal_tells_of_the_cheapest_plan_alone() {
    let words = select(&["", "threads=2", "transform=none", "transform=lr_s_m", "mutexes=false", "tune=astar_bound:0"]);
    check(0, 250, (models(), words), |(model, words)| {
        let (least, mut told) = (model.least_cost(), Told::default());
        let ending = solve(&model, &format!("optimal=true {words}"), &mut told).map(|solution| solution.lower_bound);
        assert_eq!(ending, least.ok_or(ErrorKind::Unsolvable), "{words}");
        assert_eq!(told.0, Vec::from_iter(least.map(|least| (least, true))));
        if let Some(least) = least {
            let below = |bound: u64| solve(&model, &format!("optimal=true bound={bound} {words}"), &mut ());
            assert_eq!(below(least).map(drop), Err(ErrorKind::NoPlanWithinBounds));
            assert_eq!(below(least + 2).map(|solution| solution.plan.cost()), Ok(least));
        }
    });
    check(0, 300, sas_model::tasks(2..6, 3..12), |model| {
        let solution = crate::solve(sas_task(&model), &options("optimal=true"), &mut ()).ok();
        assert!(solution.iter().all(|solution| model.is_plan(&indices(solution.plan.labels()))));
        assert_eq!(solution.map(|solution| solution.plan.cost()), model.least(|operator| operator.cost));
    });
}
