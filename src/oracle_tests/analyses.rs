//! No analysis rules out a state that a plan visits.

use super::model::{self, Model, check};
use super::oracle::{Product, Steps};
use super::task_of;
use crate::analysis::{Combine, Pruning, RelaxedGraph, UNREACHED, explain_dead_end, prune_with_mutexes};
use crate::run::Monitor;
use crate::task::{FactorId, State};
use std::cell::Cell;
use std::collections::BTreeSet;

fn reachable(model: &Model) -> Vec<Product> {
    model.distances(Steps::Strict, |_| 1).into_keys().collect()
}

fn on_plans(model: &Model) -> BTreeSet<Product> {
    let successors: Vec<_> = reachable(model)
        .into_iter()
        .map(|state| (model.steps(Steps::Strict, &model.all_labels(), &state), state))
        .collect();
    let mut live = BTreeSet::new();
    loop {
        let is_live = |(steps, state): &&(BTreeSet<(Vec<usize>, Product)>, Product)| {
            model.is_goal(state) || steps.iter().any(|(_, end)| live.contains(end))
        };
        let more: BTreeSet<Product> = successors.iter().filter(is_live).map(|(_, state)| state.clone()).collect();
        if more == live {
            return live;
        }
        live = more;
    }
}

fn states(product: &Product) -> Vec<State> {
    product.iter().map(|&state| State::new(state)).collect()
}

#[test]
fn mutexes_allow_every_state_on_a_plan() {
    let found = Cell::new(0);
    check(0, 3000, model::small(), |model| {
        let (task, live) = (task_of(&model), on_plans(&model));
        let Pruning::Done(pruned, mutexes) =
            prune_with_mutexes(&task, usize::MAX, None, &Monitor::unattended()).unwrap()
        else {
            return assert!(live.is_empty());
        };
        found.set(found.get() + mutexes.pairs(&pruned.task).count());
        for state in live {
            let kept: Vec<State> = task
                .facts_of(&states(&state))
                .map(|fact| pruned.task.locate(pruned.fact_of(fact).unwrap()).1)
                .collect();
            assert!(mutexes.allows(&pruned.task, &kept), "{state:?}");
        }
        assert_eq!(super::model_of(&pruned.task).least_cost(), model.least_cost());
    });
    assert!(found.get() >= 300, "only {} mutexes were put to the test", found.get());
}

#[test]
fn a_dead_end_clause_excludes_its_state_and_none_on_a_plan() {
    let explained = Cell::new(0);
    check(0, 1000, model::small(), |model| {
        let (task, live) = (task_of(&model), on_plans(&model));
        let graph = RelaxedGraph::new(&task);
        for state in reachable(&model).iter().map(states) {
            let distances = graph.explore(&state, Combine::Sum);
            let is_lost =
                |&factor: &FactorId| task.goal_facts(factor).all(|goal| distances.facts[goal.index()] == UNREACHED);
            let Some(lost) = FactorId::all(task.factor_count()).find(is_lost) else { continue };
            let (clause, _) = explain_dead_end(&graph, &state, lost, &[], usize::MAX).unwrap();
            let satisfies = |state: &[State]| task.facts_of(state).any(|fact| clause.contains(&fact));
            assert!(!satisfies(&state) && live.iter().all(|other| satisfies(&states(other))));
            explained.set(explained.get() + usize::from(!live.is_empty()));
        }
    });
    assert!(explained.get() >= 200, "only {} dead ends were put to the test", explained.get());
}

#[test]
fn a_clause_for_a_kept_goal_excludes_no_state_that_reaches_the_other_while_it_holds() {
    let explained = Cell::new(0);
    check(0, 3000, model::with_preconditions(4), |model| {
        let (task, all) = (task_of(&model), reachable(&model));
        let &[kept, lost, ..] = &task.factors_with_goal()[..] else { return };
        let holds = |goal: FactorId, state: &Product| task.factor(goal).is_goal(State::new(state[goal.index()]));
        let keeping: Vec<&Product> = all.iter().filter(|state| holds(kept, state)).collect();
        let mut live: BTreeSet<&Product> = keeping.iter().copied().filter(|state| holds(lost, state)).collect();
        while let Some(state) = keeping.iter().find(|&&state| {
            let onward = model.steps(Steps::Strict, &model.all_labels(), state);
            !live.contains(state) && onward.iter().any(|(_, end)| live.contains(end))
        }) {
            live.insert(state);
        }
        let graph = RelaxedGraph::new(&task);
        for state in keeping.into_iter().map(states) {
            let Some((clause, _)) = explain_dead_end(&graph, &state, lost, &[kept], usize::MAX) else { continue };
            let satisfies = |state: &[State]| task.facts_of(state).any(|fact| clause.contains(&fact));
            assert!(!satisfies(&state) && live.iter().all(|other| satisfies(&states(other))));
            explained.set(explained.get() + usize::from(explain_dead_end(&graph, &state, lost, &[], 0).is_none()));
        }
    });
    assert!(explained.get() >= 50, "only {} clauses were due to the kept goal", explained.get());
}
