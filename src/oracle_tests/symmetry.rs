//! Interchangeable objects, against explicit search.

use super::model::{self, Model, System, check, loops};
use super::oracle::Steps;
use super::planning::solve;
use super::{options, task_of};
use crate::analysis::Interchangeable;
use crate::task::State;
use crate::{ErrorKind, FoundBy, Input, Run};
use proptest::collection::vec;
use proptest::prelude::*;
use std::cell::Cell;
use std::collections::BTreeMap;

/// The first factor of a tiny task is copied, with a set of labels for each copy and a start of its own. In half of the
/// tasks one cost or one transition then differs, so that the copies only look alike.
pub fn with_copies() -> impl Strategy<Value = Model> {
    (model::tiny(), vec(0..100usize, 2..4), 0..4usize, 0..100usize).prop_map(|(base, starts, flaw, pick)| {
        let Some((object, shared)) = base.systems.split_first().filter(|_| !base.costs.is_empty()) else { return base };
        let (count, label) = (starts.len(), pick % base.costs.len());
        let copy = |(own, start): (usize, &usize)| {
            let of_copy = |copy| {
                object.transitions.iter().map(move |each| if copy == own { each.clone() } else { loops(object.states) })
            };
            System {
                init: start % object.states,
                transitions: (0..count).flat_map(of_copy).collect(),
                ..object.clone()
            }
        };
        let repeated = |system: &System| System {
            transitions: vec![system.transitions.clone(); count].concat(),
            ..system.clone()
        };
        let systems = starts.iter().enumerate().map(copy).chain(shared.iter().map(repeated)).collect();
        let mut model = Model { costs: base.costs.repeat(count), systems };
        match flaw {
            0 => model.costs[label] += 1,
            1 => drop(model.systems[0].transitions[label].pop_first()),
            _ => {}
        }
        model
    })
}

#[test]
fn states_with_the_same_digest_have_equally_cheap_plans() {
    let merged = Cell::new(0);
    check(0, 600, with_copies(), |mut model| {
        let (task, mut least_costs) = (task_of(&model), BTreeMap::new());
        let (objects, _) = Interchangeable::find(&task, usize::MAX);
        for product in model.distances(Steps::Strict, |_| 1).into_keys().take(30).collect::<Vec<_>>() {
            model.systems.iter_mut().zip(&product).for_each(|(system, &state)| system.init = state);
            let (state, least) = (Vec::from_iter(product.iter().map(|&state| State::new(state))), model.least_cost());
            if let Some(known) = least_costs.insert(objects.digest(task.facts_of(&state)), least) {
                assert_eq!(known, least, "{product:?}");
                merged.set(merged.get() + 1);
            }
        }
    });
    assert!(merged.get() >= 300, "{merged:?}");
}

#[test]
fn plans_and_claims_stay_right_under_a_bound_and_with_a_certificate() {
    const STRATEGIES: &str = "transform=none strategies=width:20+horizons";
    let (folder, by_width) = (tempfile::tempdir().unwrap(), Cell::new(0));
    let file = folder.path().join("certificate");
    check(0, 300, with_copies(), |model| {
        let Some(least) = model.least_cost() else {
            let run = Run::new(options(STRATEGIES).set("certificate", file.to_str().unwrap()).unwrap()).unwrap();
            assert_eq!(run.solve(task_of(&model), &mut ()).unwrap_err().kind(), ErrorKind::Unsolvable);
            let certificate = Input::Bytes { name: "proof".into(), content: std::fs::read(&file).unwrap() };
            return run.check(task_of(&model), certificate, &mut ()).unwrap();
        };
        assert!(
            solve(&model, &format!("{STRATEGIES} bound={least}"), &mut ())
                .is_err_and(|kind| kind != ErrorKind::Internal)
        );
        let solution = solve(&model, &format!("{STRATEGIES} bound={} provers=none", least + 1), &mut ()).unwrap();
        assert_eq!(solution.plan.cost(), least);
        by_width.set(by_width.get() + usize::from(solution.found_by == FoundBy::Width));
    });
    assert!(by_width.get() >= 30, "{by_width:?}");
}
