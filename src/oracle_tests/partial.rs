//! Grounding on demand, forced on small tasks, against the oracle that works on the lifted task.

use super::model::{check, is_at_least};
use super::pddl::{assert_is_a_plan, files, run, translated, walk};
use super::random_pddl::tasks;
use super::sas_reader::read_sas;
use crate::pddl::{Next, OnDemand, PartialTask, Quota, Source, translate_on_demand};
use crate::run::Monitor;
use crate::task::Random;
use proptest::sample::select;
use std::cell::Cell;

const FORCED: &str = "tune=whole_actions:0+whole_atoms:0+partial_actions:1+partial_atoms:1";

#[test]
fn partial_tasks_have_only_true_actions_and_end_in_the_whole_one() {
    let partial_count = Cell::new(0);
    check(0, 2000, (tasks(), 1..4usize, 1..4usize), |(model, instances, atoms)| {
        let (domain, problem) = (model.domain(), model.problem());
        let [domain, problem] = [&domain, &problem].map(|text| Source { name: "model", text });
        let (whole, first_quota) = (Quota { instances: 0, atoms: 0 }, Quota { instances, atoms });
        let use_partial = &mut |partial: PartialTask| {
            let mut text = Vec::new();
            partial.translation.write_sas(&mut text).unwrap();
            walk(&model, &read_sas(str::from_utf8(&text).unwrap()), false);
            partial_count.set(partial_count.get() + 1);
            Ok(Next::Larger)
        };
        let settings = OnDemand { whole, first_quota, random: Random(0) };
        let last = translate_on_demand(domain, problem, settings, &Monitor::unattended(), use_partial);
        let mut text = Vec::new();
        last.unwrap().unwrap().write_sas(&mut text).unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), translated(files(&model)).unwrap());
    });
    assert!(is_at_least(partial_count.get(), 100), "{partial_count:?}");
}

#[test]
fn plans_of_partial_tasks_hold_and_claims_are_about_the_whole() {
    let from_partial_tasks = Cell::new(0);
    check(1, 1500, (tasks(), select(&[false, true])), |(model, anytime)| {
        let Some(cheapest) = walk(&model, &read_sas(&translated(files(&model)).unwrap()), true) else { return };
        let run = run(&format!("{FORCED} anytime={anytime} max_time=60"));
        match run.solve_files(files(&model), &mut ()) {
            Ok((task, solution)) => {
                assert_is_a_plan(&model, &task, &solution.plan);
                assert!(solution.optimal || !anytime);
                assert!(!solution.optimal || Some(solution.plan.cost()) == cheapest);
                assert!(Some(solution.lower_bound) <= cheapest);
                from_partial_tasks.set(from_partial_tasks.get() + run.statistics().partial_tasks.min(1));
            }
            Err(error) => assert!(cheapest.is_none() && error.kind().exit_code() == 11, "{error}"),
        }
    });
    assert!(is_at_least(from_partial_tasks.get(), 30), "{from_partial_tasks:?}");
}
