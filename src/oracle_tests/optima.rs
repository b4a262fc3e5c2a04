//! Each lower bound alone, and the option `optimal`, against Dijkstra's algorithm.

use super::costs::{priced, with_costs};
use super::model::{self, Model, System, check, loops};
use super::planning::solve;
use super::symmetry::with_copies;
use super::{indices, model_of, options, sas_model, sas_task, task_of, with_problem};
use crate::analysis::{Mutexes, Pruning, prune_with_mutexes};
use crate::engines::prove::{astar_bound, symbolic_bound};
use crate::engines::{Built, Problem, Progress, Slot};
use crate::run::Monitor;
use crate::task::Bound;
use crate::transform::SplitLabels;
use crate::{ErrorKind, Observer, Solution, Task};
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;

/// With its levers.
pub type Method = (for<'a> fn(Problem<'a>, Slot<'a>) -> Built<'a>, &'static str);

const METHODS: [Method; 3] = [(astar_bound, "none"), (astar_bound, "abstractions:0"), (symbolic_bound, "none")];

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
pub fn run_alone(task: &Task, mutexes: Option<&Mutexes>, (build, levers): Method, ceiling: u64) -> (u64, Option<u64>) {
    with_problem(
        task,
        &format!("tune={levers}"),
        Bound::new((ceiling < u64::MAX).then_some(ceiling)),
        |problem, slot| {
            let incumbent = slot.incumbent;
            let (mut engine, mut cheapest) = (build(Problem { mutexes, ..problem }, slot).unwrap().unwrap(), None);
            let bounds = || {
                let known = incumbent.known();
                let is_unsolvable =
                    known.refutation.as_ref().is_some_and(|proof| proof.scope == crate::task::Scope::AllPlans);
                (if is_unsolvable { Bound::Infinite } else { known.lower_bound.0 }, known.ceiling())
            };
            while bounds().0 < bounds().1 {
                match engine.advance().unwrap() {
                    Progress::Running => {}
                    Progress::Found(met) => {
                        let cost = task.check(met.labels).unwrap().cost;
                        assert!(bounds().1.is_above(cost), "{levers}");
                        (incumbent.known().wanted.bound, cheapest) = (Bound::At(cost), Some(cost.0));
                    }
                    _ => break,
                }
            }
            (bounds().0.finite().unwrap_or(u64::MAX), cheapest)
        },
    )
}

/// With and without mutexes.
fn check_each_method(task: &Task, least: Option<u64>) {
    let (least, pruned) =
        (least.unwrap_or(u64::MAX), prune_with_mutexes(task, usize::MAX, None, &Monitor::unattended()).unwrap());
    let with_mutexes = match &pruned {
        Pruning::Done(subtask, mutexes) => Some((&subtask.task, Some(mutexes), least.saturating_add(1))),
        _ => None,
    };
    for (task, mutexes, ceiling) in
        [least / 2, least, u64::MAX].map(|ceiling| (task, None, ceiling)).into_iter().chain(with_mutexes)
    {
        for method @ (_, levers) in METHODS {
            let (bound, cheapest) = run_alone(task, mutexes, method, ceiling);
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
