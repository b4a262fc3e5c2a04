//! With the default portfolio, whatever a run claims agrees with Dijkstra's algorithm.

use super::model::{self, Model, check};
use super::oracle::Steps;
use super::planning::solve;
use crate::{ErrorKind, LogLevel, Observer};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

/// The least cost of a plan with at most `length` labels.
fn least_cost_within(model: &Model, length: u64) -> Option<u64> {
    let mut costs = BTreeMap::from([(model.init(), 0)]);
    for _ in 0..length {
        for (state, cost) in costs.clone() {
            for (labels, end) in model.steps(Steps::Strict, &model.all_labels(), &state) {
                let known = costs.entry(end).or_insert(u64::MAX);
                *known = (cost + model.costs[labels[0]]).min(*known);
            }
        }
    }
    costs.into_iter().filter(|(state, _)| model.is_goal(state)).map(|(_, cost)| cost).min()
}

#[test]
fn every_claim_holds_under_threads_bounds_horizons_and_anytime() {
    let seen = RefCell::new(BTreeSet::new());
    let limits = (1..4u8, option::of(select(&[0, 1, 2, 5000, 1 << 40])), option::of(0..6u64), any::<bool>());
    check(
        0,
        500,
        ((2..4usize).prop_flat_map(model::with_preconditions), limits),
        |(model, (threads, slack, horizon, anytime))| {
            let least = model.least_cost();
            let bound = slack.map(|slack| least.unwrap_or(3) + slack);
            let text = |limit: Option<u64>| limit.map_or("infinity".into(), |limit| limit.to_string());
            let words =
                format!("threads={threads} bound={} max_horizon={} anytime={anytime}", text(bound), text(horizon));
            // A step holds any one label, so every kind of step must find what that many labels reach.
            let within_horizon = horizon.map_or(least, |length| least_cost_within(&model, length));
            let findable = within_horizon.filter(|&cost| bound.is_none_or(|bound| cost < bound));
            let claim = match solve(&model, &words, &mut ()) {
                Ok(solution) => {
                    let cost = solution.plan.cost();
                    assert!(bound.is_none_or(|bound| cost < bound), "{words}");
                    assert!(horizon.is_none_or(|most| solution.horizon as u64 <= most), "{words}");
                    assert!(!solution.optimal || Some(cost) == least, "{words}");
                    assert!(!anytime || findable.is_none_or(|findable| cost <= findable), "{words}");
                    assert!(solution.optimal || !anytime || horizon.is_some(), "{words}");
                    if solution.optimal { "optimal" } else { "a plan" }
                }
                Err(ErrorKind::Unsolvable) if least.is_none() => "unsolvable",
                Err(ErrorKind::NoPlanWithinBounds) if findable.is_none() && (bound.is_some() || horizon.is_some()) => {
                    "none within"
                }
                Err(kind) => panic!("{kind:?} with {words}"),
            };
            seen.borrow_mut().insert(claim);
        },
    );
    assert_eq!(seen.borrow().len(), 4);
}

#[test]
fn max_horizon_admits_the_horizon_that_any_portfolio_reports() {
    let reporter = select(&["", "", "parallelism=sweep schedule=one_by_one", "parallelism=exists schedule=one_by_one"]);
    let extra = select(&["", "threads=2", "threads=3", "bound=1000000000000"]);
    check(0, 1000, (model::with_preconditions(5), reporter, extra), |(model, reporter, extra)| {
        if model.least_cost().is_some() {
            let horizon = solve(&model, reporter, &mut ()).unwrap().horizon;
            let limited = solve(&model, &format!("max_horizon={horizon} {extra}"), &mut ());
            assert!(limited.unwrap().horizon <= horizon);
        }
    });
}

#[derive(Default)]
struct Log(String);

impl Observer for Log {
    fn log(&mut self, _: LogLevel, line: &str) {
        self.0.extend([line, "\n"]);
    }
}

#[test]
fn the_agenda_finds_plans_of_several_subplans_by_itself() {
    let by_agenda = RefCell::new(0);
    check(0, 300, model::with_preconditions(5), |model| {
        let mut log = Log::default();
        if model.least_cost().is_some() {
            solve(&model, "strategies=agenda:95+horizons:5 transform=none parallelism=exists", &mut log).unwrap();
            let has_subplans = log.0.matches("agenda_exists: a subplan of").count() > 1;
            *by_agenda.borrow_mut() += usize::from(has_subplans && log.0.contains("agenda_exists: found the plan"));
        }
    });
    assert!(*by_agenda.borrow() >= 21, "only {} plans", by_agenda.borrow());
}

#[test]
fn the_frontier_finds_plans_where_goals_get_in_each_others_way() {
    let by_frontier = RefCell::new(0);
    check(0, 400, model::with_preconditions(7), |model| {
        let mut log = Log::default();
        if model.least_cost().is_some() {
            solve(&model, "transform=none mutexes=false", &mut log).unwrap();
            *by_frontier.borrow_mut() += usize::from(log.0.contains("frontier_sweep: found the plan"));
        }
    });
    assert!(*by_frontier.borrow() >= 6, "only {} plans", by_frontier.borrow());
}
