//! Ever cheaper plans, against Dijkstra's algorithm.

use super::model::{self, Model, check};
use super::planning::solve;
use super::{indices, options, sas_model, sas_task, task_of};
use crate::engines::improve::{ErrandSearch, Improver};
use crate::engines::{Analyses, Problem};
use crate::run::Monitor;
use crate::{LogLevel, Observer, Plan, State, Task, TaskBuilder};
use fastrand::Rng;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;

/// With unit, zero, mixed and huge costs.
pub fn with_costs(models: impl Strategy<Value = Model>) -> impl Strategy<Value = Model> {
    let palettes: Vec<&[u64]> = vec![&[1], &[0, 0, 1], &[0, 1, 3, 1000], &[0, 1, 2_147_483_646, 2_147_483_647]];
    (models, select(palettes), vec(0..12usize, 40)).prop_map(|(mut model, palette, picks)| {
        model.costs.iter_mut().zip(picks).for_each(|(cost, pick)| *cost = palette[pick % palette.len()]);
        model
    })
}

pub fn priced() -> impl Strategy<Value = Model> {
    with_costs(prop_oneof![3 => model::with_preconditions(5), 1 => model::exchanges(), 1 => model::small()])
}

#[derive(Default)]
struct Bounds(Vec<u64>);

impl Observer for Bounds {
    fn log(&mut self, _: LogLevel, line: &str) {
        self.0.extend(line.strip_prefix("Lower bound: ").map(|bound| bound.parse::<u64>().unwrap()));
    }
}

#[test]
fn anytime_ends_by_itself_with_the_optimum_whatever_the_costs() {
    let logged = Cell::new(0);
    check(0, 600, (priced(), select(&["", "threads=2", "transform=none"])), |(model, words)| {
        let (Some(least), mut bounds) = (model.least_cost(), Bounds::default()) else { return };
        let solution = solve(&model, &format!("anytime=true {words}"), &mut bounds).unwrap();
        assert_eq!((solution.plan.cost(), solution.optimal), (least, true), "{words}");
        assert!(bounds.0.is_sorted() && bounds.0.iter().all(|&bound| bound <= least), "{:?}", bounds.0);
        logged.set(logged.get() + bounds.0.len());
    });
    assert!(logged.get() >= 50, "only {} bounds", logged.get());
}

/// A plan from a long horizon, with nothing done to it.
fn wasteful_plan(task: &Task) -> Plan {
    let words = "preset=paper transform=none parallelism=sweep first_horizon=4";
    crate::solve(task.clone(), &options(words), &mut ()).unwrap().plan
}

/// Says whether the windows made the plan cheaper. `is_plan` judges each plan that they have on the way.
fn improve_by_windows(task: &Task, threads: usize, is_plan: impl Fn(&[usize]) -> bool) -> bool {
    let settings = options(&format!("threads={threads}")).settings().unwrap();
    let (plan, analyses) = (wasteful_plan(task), &Analyses::default());
    let mut improver =
        Improver::new(Problem::new(task, analyses, &settings), &plan, &Monitor::unattended()).unwrap().unwrap();
    for _ in 0..12 {
        let before = improver.cost();
        improver.advance().unwrap();
        let labels = improver.labels().unwrap();
        assert!(is_plan(&indices(&labels)) && task.cost_of(&labels) == improver.cost() && improver.cost() <= before);
    }
    improver.cost() < plan.cost
}

#[test]
fn windows_keep_a_plan_and_never_make_it_dearer() {
    let (plain, with_logic) = (Cell::new(0), Cell::new(0));
    check(0, 600, (priced(), 1..4usize), |(model, threads)| {
        let has_gained =
            model.least_cost().is_some() && improve_by_windows(&task_of(&model), threads, |plan| model.is_plan(plan));
        plain.set(plain.get() + usize::from(has_gained));
    });
    check(0, 1500, sas_model::tasks(3..7, 6..14), |model| {
        let task = sas_task(&model);
        let has_gained = model.least(|_| 1).is_some() && improve_by_windows(&task, 1, |plan| model.is_plan(plan));
        with_logic.set(with_logic.get() + usize::from(has_gained && !task.logic().is_empty()));
    });
    assert!(plain.get() >= 30 && with_logic.get() >= 30, "{plain:?} {with_logic:?}");
}

#[test]
fn moving_errands_gives_only_cheaper_plans() {
    let gains = Cell::new(0);
    check(0, 1500, priced(), |model| {
        let task = task_of(&model);
        let Some(mut plan) = model.least_cost().map(|_| wasteful_plan(&task)) else { return };
        let mut search = ErrandSearch::new(&task, Rng::with_seed(1));
        while let (Some(labels), _) = search.improve(&plan, 10_000) {
            assert!(model.is_plan(&indices(&labels)) && task.cost_of(&labels) < plan.cost);
            plan = task.check(labels).unwrap();
            gains.set(gains.get() + 1);
        }
    });
    assert!(gains.get() >= 30, "{gains:?}");
}

#[test]
fn the_work_of_moving_an_errand_grows_only_as_the_plan_does() {
    let work = |length: u32| {
        let mut builder = TaskBuilder::new();
        let [step, ring] = ["step", "ring"].map(|name| builder.add_label(name, 1).unwrap());
        let place =
            builder.add_factor("place", length + 1, State(0), &Vec::from_iter((0..=length).map(State))).unwrap();
        builder.add_group(place, &[step], &Vec::from_iter((0..length).map(|n| (State(n), State(n + 1))))).unwrap();
        builder.add_group(place, &[ring], &[(State(length), State(length))]).unwrap();
        let bell = builder.add_factor("bell", 2, State(0), &[State(1)]).unwrap();
        // So the place is no vehicle.
        builder.add_group(bell, &[step], &[(State(0), State(0))]).unwrap();
        builder.add_group(bell, &[ring], &[(State(0), State(1))]).unwrap();
        let task = builder.build();
        let plan = task.check([vec![step; length as usize], vec![ring]].concat()).unwrap();
        ErrandSearch::new(&task, Rng::with_seed(1)).improve(&plan, 1).1
    };
    assert!(work(1600) < 5 * work(400), "{} and {}", work(1600), work(400));
}
