//! Grounding on demand, forced on small tasks, against the oracle that works on the lifted task.

use super::model::check;
use super::pddl::{assert_is_a_plan, files, run, translated, walk};
use super::pddl_model::PddlModel;
use super::random_pddl::{counting_tasks, tasks};
use super::sas_reader::read_sas;
use crate::Status;
use crate::pddl::{Goals, OnDemand, Quota, Source, Translation, with_parsed};
use crate::run::Monitor;
use crate::task::timing::Overlap;
use fastrand::Rng;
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
        let as_text = |translation: Translation| {
            let mut text = Vec::new();
            translation.write_sas(&mut text).unwrap();
            String::from_utf8(text).unwrap()
        };
        let settings = OnDemand {
            given_actions: Vec::new(),
            whole,
            folds_counters: false,
            first_quota,
            random: Rng::with_seed(0),
        };
        let last = with_parsed(domain, problem, Goals::Hard, &Monitor::unattended(), |parsed| {
            parsed.with_groundings(Overlap::Envelopes, Some(settings), |mut groundings| {
                while let Some(partial) = groundings.next_partial()? {
                    walk(&model, &read_sas(&as_text(partial)), false);
                    partial_count.set(partial_count.get() + 1);
                }
                groundings.whole()
            })
        });
        assert_eq!(as_text(last.unwrap()), translated(files(&model)).unwrap());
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
    // With the second, searches end early and go on from where they have come.
    let more = select(&["", "+partial_work:0 mutexes=false transform=none"]);
    check(1, 1500, (tasks(), more, select(&[false, true])), |(model, more, anytime)| {
        let (partial_tasks, _) = assert_answer_holds(&model, &format!("{FORCED}{more}"), anytime);
        from_partial_tasks.update(|count| count + partial_tasks.min(1));
    });
    assert!(from_partial_tasks.get() >= 30, "{from_partial_tasks:?}");
}

#[test]
fn every_query_has_the_answer_that_it_has_without_partial_tasks() {
    let served = std::cell::RefCell::new(std::collections::BTreeMap::new());
    let queries = [
        "bound=3",
        "plans=3",
        "plans=3 anytime=true",
        "soft_goals=true",
        "soft_goals=true anytime=true",
        "certificate=FILE",
    ];
    let models = proptest::prop_oneof![3 => tasks(), 1 => counting_tasks()];
    check(3, 1500, (models, select(queries.to_vec())), |(model, query)| {
        if walk(&model, &read_sas(&translated(files(&model)).unwrap()), true).is_none() {
            return;
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        let answer_with = |options: &str| {
            let run = run(&format!("{} {options} max_time=60", query.replace("FILE", file.path().to_str().unwrap())));
            (run.answer_files(files(&model), &mut ()), run.statistics().partial_tasks)
        };
        let ((whole, _), (on_demand, partial_tasks)) = (answer_with("partial_grounding=false"), answer_with(FORCED));
        let (whole, on_demand) = (whole.unwrap(), on_demand.unwrap());
        let claims = |answer: &crate::Answer| {
            answer.plans.iter().for_each(|each| assert_is_a_plan(&model, answer.task.as_ref().unwrap(), &each.plan));
            let is_cheapest = query.contains("anytime");
            let costs = Vec::from_iter(answer.plans.iter().map(|each| is_cheapest.then(|| each.plan.cost())));
            let partial = answer
                .partial_plan
                .as_ref()
                .map(|each| (each.lost_weight, each.is_best, is_cheapest.then(|| each.solution.plan.cost())));
            (std::mem::discriminant(&answer.status), costs, partial)
        };
        assert_eq!(claims(&on_demand), claims(&whole), "{query}");
        if query.starts_with("certificate") && matches!(on_demand.status, Status::Refuted(_)) {
            let run = run("");
            run.check(run.read_task(files(&model), &mut ()).unwrap(), crate::Input::File(file.path().into()), &mut ())
                .unwrap();
        }
        *served.borrow_mut().entry(query).or_insert(0) += partial_tasks.min(1);
    });
    assert!(served.borrow().values().all(|&count| count >= 5), "{served:?}");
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
