//! A planner after random changes, against explicit search in a model that has had the same changes. And the partial order of a plan.

use super::model::check;
use super::numbers::{explore, files, text_of};
use super::numeric_model::{Fraction, Metric, NumericModel, Step, name_of};
use super::pddl::run;
use super::random_numeric::Generator;
use crate::{Change, Input, Planner, Status};
use proptest::prelude::any;
use std::cell::Cell;

const ROUNDS: usize = 6;

fn facts_of(model: &NumericModel) -> Vec<String> {
    Planner::new(files(model), &mut ()).unwrap().facts().map(String::from).collect()
}

/// To another initial state or goal, or along some steps. A value that the metric reads stays defined.
fn change_both(planner: &mut Planner, model: &mut NumericModel, generator: &mut Generator) {
    match generator.random.u8(..4) {
        0 => {
            let steps = generator.walk(model);
            let after = model.follow(&steps).map(|(world, _)| world);
            // The model could not write other values exactly.
            if after.iter().flat_map(|own| own.values.iter().flatten().flatten()).all(|value| 1000 % value.1 == 0) {
                assert_eq!(planner.advance(&text_of(&steps)).is_ok(), after.is_some(), "{steps:?}");
                planner.change(&[Change::AddFact("(= (paid) 0)".into())]).unwrap();
                model.start = after.unwrap_or(model.start.clone());
            }
        }
        1 => {
            let old = planner.goals().map(|goal| Change::RemoveGoal(goal.into()));
            model.goals = generator.goals();
            let changes = Vec::from_iter(old.chain(model.goals.iter().map(|goal| Change::AddGoal(goal.text(0)))));
            planner.change(&changes).unwrap();
        }
        _ => {
            let (old, other, part) = (facts_of(model), generator.task().start, generator.random.usize(..6));
            match part {
                0 | 1 => model.start.atoms[part] = other.atoms[part],
                _ => model.start.values[part - 2] = other.values[part - 2],
            }
            let new = facts_of(model);
            let removed = old.iter().filter(|fact| !new.contains(fact)).cloned().map(Change::RemoveFact);
            let added = new.iter().filter(|fact| !old.contains(fact)).cloned().map(Change::AddFact);
            planner.change(&Vec::from_iter(removed.chain(added))).unwrap();
        }
    }
}

#[test]
fn after_any_changes_the_verdicts_are_those_of_the_changed_task() {
    // Of repairs, refutations and optima.
    let counts = [const { Cell::new(0) }; 3];
    check(0, 1200, any::<u64>(), |seed| {
        let mut generator = Generator::new(seed, false);
        let mut model = generator.task();
        model.metric = model.metric.map(|_| Metric { maximises: false, of_last_state: None });
        let mut planner = Planner::new(files(&model), &mut ()).unwrap();
        let mut was_refuted = false;
        for _ in 0..ROUNDS {
            let Some(space) = explore(&model).filter(|own| own.has_best_ways) else { return };
            let least = space.paid.iter().filter(|(world, _)| model.is_goal(world)).map(|(_, paid)| *paid).min();
            let is_optimal = generator.random.u8(..4) == 0;
            let answer = planner.answer(&run(&format!("max_time=20 optimal={is_optimal}")), &mut ()).unwrap();
            let context = format!("{}\n{}\n{}\n{answer:?}", model.domain(), model.problem(), planner.problem());
            assert_eq!(
                (answer.status == Status::Solved, matches!(answer.status, Status::Refuted(_))),
                (least.is_some(), least.is_none()),
                "{context}"
            );
            if let Some(best) = answer.plans.first() {
                let step = |name: &str| model.steps().into_iter().find(|&step| name_of(step) == *name).unwrap();
                let steps = Vec::from_iter(
                    answer.task.as_ref().unwrap().action_names(&best.plan).iter().map(|name| step(name)),
                );
                let (end, value): (_, Fraction) = model.follow(&steps).expect(&context);
                assert!(model.is_goal(&end) && value.to_f64() == best.plan.value().to_f64(), "{context}");
                assert!(!best.optimal || Some(value) == least, "{context}");
            }
            let is_repaired = answer.plans.iter().any(|own| own.changes.is_some_and(|own| own.added > 0));
            let kinds = [is_repaired, least.is_none(), is_optimal && least.is_some()];
            counts.iter().zip(kinds).for_each(|(count, is_one)| count.set(count.get() + usize::from(is_one)));
            // Most such tasks stay without a plan.
            if std::mem::replace(&mut was_refuted, least.is_none()) && least.is_none() {
                return;
            }
            change_both(&mut planner, &mut model, &mut generator);
        }
    });
    assert!(counts.iter().all(|count| count.get() >= 30), "{counts:?}");
}

#[test]
fn every_order_that_keeps_what_steps_wait_for_ends_in_the_same_state() {
    let reordered = Cell::new(0);
    check(1, 3000, any::<u64>(), |seed| {
        let mut generator = Generator::new(seed, false);
        let model = NumericModel { goals: Vec::new(), ..generator.task() };
        let steps = generator.walk(&model);
        let Some(end) = model.follow(&steps) else { return };
        let plan = Input::Bytes { name: "plan".into(), content: text_of(&steps).into() };
        let picture = run("").draw(files(&model), plan, &mut ()).unwrap();
        let mut order = Vec::new();
        let is_ready = |order: &[usize], step: usize| {
            !order.contains(&step) && picture.waits_for[step].iter().all(|other| order.contains(other))
        };
        while let Some(next) =
            generator.random.choice(Vec::from_iter((0..steps.len()).filter(|&step| is_ready(&order, step))))
        {
            order.push(next);
        }
        let other: Vec<Step> = order.into_iter().map(|step| steps[step]).collect();
        assert_eq!(model.follow(&other), Some(end), "{}\n{}\n{steps:?}\n{other:?}", model.domain(), model.problem());
        assert!(picture.longest_chain.windows(2).all(|pair| picture.waits_for[pair[1]].contains(&pair[0])));
        reordered.set(reordered.get() + usize::from(other != steps));
    });
    assert!(reordered.get() >= 100, "{reordered:?}");
}
