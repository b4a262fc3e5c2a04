//! The option `soft_goals`, against the goals of every reachable state.

use super::explicit::{Goals, provers, with_many_goals};
use super::model::check;
use super::{indices, options};
use crate::{ErrorKind, Observer, PartialPlan};
use proptest::collection::vec;
use proptest::option;
use proptest::sample::select;
use std::cell::Cell;
use std::collections::BTreeMap;

#[derive(Default)]
struct PartialPlans(Vec<PartialPlan>);

impl Observer for PartialPlans {
    fn partial_plan_found(&mut self, partial: &PartialPlan) {
        self.0.push(partial.clone());
    }
}

#[test]
fn the_last_partial_plan_loses_the_least_weight() {
    let (partial_count, without_any) = (Cell::new(0), Cell::new(0));
    // Nothing is a hard goal.
    let weights = vec(option::weighted(0.9, select(&[1, 1, 1, 2, 3, 1000, 2_147_483_647u64])), 9);
    let cases = (
        with_many_goals(),
        weights,
        option::weighted(0.25, 0..6u64),
        provers(),
        select(&["", "", "optimal=true", "anytime=true"]),
    );
    check(0, 600, cases, |(explicit, weights, bound, provers, quality)| {
        let weights = BTreeMap::from_iter(explicit.goals.iter().cloned().zip(weights));
        let loss = |reached: &Goals| explicit.goals.difference(reached).map(|goal| weights[goal]).sum::<Option<u64>>();
        let affordable = explicit
            .reached
            .iter()
            .zip(explicit.distances())
            .filter(|(_, cost)| bound.is_none_or(|bound| *cost < bound));
        let (least, least_cost) = affordable.filter_map(|(reached, cost)| Some((loss(reached)?, cost))).min().unzip();

        let file = tempfile::NamedTempFile::new().unwrap();
        let line = |(goal, weight): (&String, &Option<u64>)| {
            format!("{} {goal}\n", weight.map_or("hard".into(), |each| each.to_string()))
        };
        std::fs::write(&file, String::from_iter(weights.iter().map(line))).unwrap();
        let limit = bound.map_or("infinity".into(), |bound| bound.to_string());
        let text = format!(
            "soft_goals=true {quality} {} bound={limit} goal_weights={}",
            provers.options,
            file.path().display()
        );
        let mut heard = PartialPlans::default();
        let result = crate::solve(explicit.task.clone(), &options(&text), &mut heard);

        for partial in &heard.0 {
            let (labels, missed) =
                (indices(partial.solution.plan.labels()), Goals::from_iter(partial.unreached_goals.clone()));
            let reached = &explicit.goals - &missed;
            assert!(
                explicit.leads_to(&labels, &reached) && bound.is_none_or(|bound| explicit.cost_of(&labels) < bound)
            );
            assert_eq!(Some(partial.lost_weight), loss(&reached));
            assert!(!missed.is_empty() && (!partial.is_best || Some(partial.lost_weight) == least));
            assert!(!partial.solution.optimal || (partial.is_best && Some(explicit.cost_of(&labels)) == least_cost));
            assert!(partial.solution.optimal || quality != "optimal=true");
        }
        match result {
            Ok(solution) => {
                assert!(explicit.is_plan(&indices(solution.plan.labels())) && least == Some(0));
                assert!(quality.is_empty() || !provers.always_end || Some(solution.plan.cost()) == least_cost);
            }
            Err(error) if provers.may_end_with(&error) => {}
            Err(error) => {
                if error.kind() == ErrorKind::Unsolvable {
                    explicit.assert_conflict_holds(&error);
                }
                let is_true = match error.kind() {
                    ErrorKind::Unsolvable => !explicit.can_reach(&explicit.goals),
                    kind => kind == ErrorKind::NoPlanWithinBounds && bound.is_some(),
                };
                assert!(is_true && least != Some(0), "{error}");
                let last = heard.0.last().map(|last| (last.lost_weight, last.is_best));
                assert!(last == least.map(|least| (least, true)) || !provers.always_end, "{last:?} for {least:?}");
                let is_cheapest = heard.0.last().is_none_or(|last| last.solution.optimal);
                assert!(is_cheapest || quality.is_empty() || !provers.always_end);
                let count = if least.is_some() { &partial_count } else { &without_any };
                count.set(count.get() + 1);
            }
        }
    });
    assert!(partial_count.get() >= 100 && without_any.get() >= 20, "{partial_count:?} {without_any:?}");
}

#[test]
fn the_goals_that_a_run_says_it_has_reached_can_hold_together() {
    let told = Cell::new(0);
    check(0, 600, with_many_goals(), |explicit| {
        let run =
            crate::Run::new(&options("strategies=agenda+frontier provers=none mutexes=false max_time=0.02")).unwrap();
        let open = Goals::from_iter(run.answer(explicit.task.clone(), &mut ()).unwrap().open_goals);
        assert!(open.is_subset(&explicit.goals) && (open.is_empty() || explicit.can_reach(&(&explicit.goals - &open))));
        told.update(|count| count + open.len().min(1));
    });
    assert!(told.get() >= 20, "{told:?}");
}
