//! Grounding on demand, forced on small tasks, against the oracle that works on the lifted task.

use super::model::check;
use super::pddl::{assert_is_a_plan, files, run, translated, walk};
use super::pddl_model::PddlModel;
use super::random_pddl::{counting_tasks, tasks};
use super::sas_reader::read_sas;
use crate::pddl::{Next, OnDemand, Quota, SmallerTask, Source, translate_on_demand};
use crate::run::Monitor;
use crate::task::Random;
use proptest::sample::select;
use std::cell::Cell;

pub const FORCED: &str = "tune=whole_actions:0+whole_atoms:0+partial_actions:1+partial_atoms:1";

#[test]
fn partial_tasks_have_only_true_actions_and_end_in_the_whole_one() {
    let partial_count = Cell::new(0);
    check(0, 2000, (tasks(), 1..4usize, 1..4usize), |(model, instances, atoms)| {
        let (domain, problem) = (model.domain(), model.problem());
        let [domain, problem] = [&domain, &problem].map(|text| Source { name: "model", text });
        let (whole, first_quota) = (Quota { instances: 0, atoms: 0 }, Quota { instances, atoms });
        let use_partial = &mut |partial: SmallerTask| {
            let mut text = Vec::new();
            partial.translation.write_sas(&mut text).unwrap();
            walk(&model, &read_sas(str::from_utf8(&text).unwrap()), false);
            partial_count.set(partial_count.get() + 1);
            Ok(Next::Larger)
        };
        let settings =
            OnDemand { given_actions: Vec::new(), whole, folds_counters: false, first_quota, random: Random(0) };
        let last = translate_on_demand(domain, problem, settings, &Monitor::unattended(), use_partial);
        let mut text = Vec::new();
        last.unwrap().unwrap().write_sas(&mut text).unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), translated(files(&model)).unwrap());
    });
    assert!(partial_count.get() >= 100, "{partial_count:?}");
}

/// Returns how many partial tasks were searched, and whether the plan has a label with open arguments.
fn assert_answer_holds(model: &PddlModel, options: &str, anytime: bool) -> (usize, bool) {
    let Some(cheapest) = walk(model, &read_sas(&translated(files(model)).unwrap()), true) else { return (0, false) };
    let run = run(&format!("{options} anytime={anytime} max_time=60"));
    match run.solve_files(files(model), &mut ()) {
        Ok((task, solution)) => {
            assert_is_a_plan(model, &task, &solution.plan);
            assert!(solution.optimal || !anytime);
            assert!(!solution.optimal || Some(solution.plan.cost()) == cheapest);
            assert!(Some(solution.lower_bound) <= cheapest);
            let is_open = solution.plan.labels().iter().any(|&label| task.label_name(label).contains('?'));
            (run.statistics().partial_tasks, is_open)
        }
        Err(error) => {
            assert!(cheapest.is_none() && error.kind().exit_code() == 11, "{error}");
            (0, false)
        }
    }
}

#[test]
fn plans_of_partial_tasks_hold_and_claims_are_about_the_whole() {
    let from_partial_tasks = Cell::new(0);
    check(1, 1500, (tasks(), select(&[false, true])), |(model, anytime)| {
        let (partial_tasks, _) = assert_answer_holds(&model, FORCED, anytime);
        from_partial_tasks.update(|count| count + partial_tasks.min(1));
    });
    assert!(from_partial_tasks.get() >= 30, "{from_partial_tasks:?}");
}

#[test]
fn folding_counters_keeps_the_plans_and_their_costs() {
    let with_open_arguments = Cell::new(0);
    let options = select(&[FORCED, "tune=whole_actions:0"]);
    check(2, 1000, (counting_tasks(), options, select(&[false, true, true])), |(model, options, anytime)| {
        let (_, is_open) = assert_answer_holds(&model, options, anytime);
        with_open_arguments.update(|count| count + usize::from(is_open));
    });
    assert!(with_open_arguments.get() >= 50, "{with_open_arguments:?}");
}
