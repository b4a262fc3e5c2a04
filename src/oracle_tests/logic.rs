//! Conditional effects and axioms, against an oracle that evaluates them by itself.

use super::encodings::{unrolled, words};
use super::model::check;
use super::oracle::Steps;
use super::planning::configurations;
use super::sas_model::{Implication, Operator, SasModel, Variable, hold, tasks};
use super::{indices, options, sas_task};
use crate::encode::{Encoding, Family, Request};
use crate::run::Monitor;
use crate::{ErrorKind, FactorId, Label, Run, Solution, Task};
use cadical_sys::Status;
use proptest::collection::vec;
use proptest::sample::select;
use std::cell::Cell;

/// Checks whatever plan comes back, with the values of all variables along it.
pub fn solve(model: &SasModel, task: Task, text: &str) -> Result<Solution, ErrorKind> {
    let solution =
        crate::solve(task, &options(&format!("{text} max_time=60")), &mut ()).map_err(|error| error.kind())?;
    let labels = indices(solution.plan.labels());
    assert!(model.is_plan(&labels), "{labels:?} with {text}");
    for (applied, values) in model.trace(&labels).unwrap().into_iter().enumerate() {
        assert!(
            (0..values.len())
                .all(|variable| solution.plan.state(FactorId::new(variable), applied).index() == values[variable])
        );
    }
    Ok(solution)
}

fn encoding(task: &Task, text: &str) -> Encoding {
    let settings = options(text).settings().unwrap();
    Encoding::new(task, Request::plain(settings.step_kind().unwrap()), &settings, &Monitor::unattended()).unwrap()
}

#[test]
fn the_check_of_a_plan_agrees_on_any_sequence() {
    check(0, 5000, (tasks(1..4, 1..6), vec(0..60usize, 0..5)), |(model, sequence)| {
        let sequence: Vec<usize> = sequence.iter().map(|operator| operator % model.operators.len()).collect();
        let checked = sas_task(&model).check(sequence.iter().copied().map(Label::new).collect());
        assert_eq!(checked.is_ok(), model.is_plan(&sequence));
        assert_eq!(checked.is_err_and(|failure| failure.position < sequence.len()), model.trace(&sequence).is_none());
    });
}

#[test]
fn every_model_of_every_formula_is_a_plan_and_no_plan_is_lost() {
    let kinds = [Steps::Strict, Steps::Sequential, Steps::SelfLoop, Steps::Chains, Steps::Exists, Steps::Sweep];
    let clauses = select(&[
        "projections=rcpol",
        "projections=none label_groups=true",
        "frame_axioms=true",
        "frame_axioms=true layers=true",
    ]);
    check(0, 5000, (tasks(1..4, 1..6), select(kinds.to_vec()), clauses), |(model, steps, clauses)| {
        let clauses = if steps == Steps::Strict { clauses.trim_start_matches("frame_axioms=true") } else { clauses };
        let encoding = encoding(&sas_task(&model), &format!("{} {clauses}", words(steps)));
        let shortest = model.least(|_| 1);
        for horizon in 0..=shortest.unwrap_or(3) {
            let mut formula = unrolled(&encoding, horizon as usize);
            formula.add_goal(&encoding);
            let mut plans = 0;
            while plans < 20 && formula.sink.solver.solve() == Status::SATISFIABLE {
                let plan = indices(&formula.decode(&encoding, |sink, lit| sink.solver.val(lit.0) > 0));
                assert!(model.is_plan(&plan), "{plan:?} at horizon {horizon}");
                formula.sink.block_labels();
                plans += 1;
            }
            assert!(plans > 0 || shortest != Some(horizon));
        }
    });
}

#[test]
fn every_configuration_finds_a_plan_or_proves_that_there_is_none() {
    check(0, 5000, (tasks(1..4, 2..9), configurations()), |(model, text)| {
        assert_eq!(
            solve(&model, sas_task(&model), &text).map(drop),
            model.least(|_| 1).map(drop).ok_or(ErrorKind::Unsolvable),
            "{text}"
        );
    });
}

#[test]
fn the_agenda_plans_larger_tasks_and_leaves_no_action_to_spare() {
    let text = select(&[
        "transform=none strategies=agenda:95+horizons:5",
        "transform=none strategies=agenda:95+horizons:5 parallelism=exists mutexes=false",
        "transform=none strategies=agenda:95+horizons:5 tune=large_task:0",
        "",
    ]);
    check(0, 2500, (tasks(4..8, 6..16), text), |(model, text)| {
        if model.least(|_| 1).is_some() {
            let labels = indices(solve(&model, sas_task(&model), text).unwrap().plan.labels());
            assert!(
                (0..labels.len()).all(|spared| !model.is_plan(&[&labels[..spared], &labels[spared + 1..]].concat()))
            );
        }
    });
}

#[test]
fn bound_and_anytime_find_the_least_cost() {
    check(0, 1200, (tasks(1..4, 2..8), configurations()), |(model, text)| {
        let Some(least) = model.least(|operator| operator.cost) else { return };
        let run = |words: String| solve(&model, sas_task(&model), &format!("{text} {words}"));
        assert_eq!(run(format!("bound={least}")).unwrap_err(), ErrorKind::NoPlanWithinBounds);
        let solution = run("anytime=true".into()).unwrap();
        assert_eq!((solution.plan.cost(), solution.optimal), (least, true));
    });
}

fn as_json(task: &Task) -> Vec<u8> {
    let mut json = Vec::new();
    crate::write_json(task, &mut json).unwrap();
    json
}

#[test]
fn json_holds_a_task_and_its_transformations() {
    check(0, 500, (tasks(1..4, 2..8), select(&["lr", "lr_s", "lr_s_m"])), |(model, transform)| {
        let task = sas_task(&model);
        let json = as_json(&task);
        assert_eq!(json.starts_with(b"{\"format\":1,"), task.logic().is_empty());
        let reread = crate::read_task(&json, "json").unwrap();
        assert_eq!(as_json(&reread), json);
        let ending = |task| {
            crate::solve(task, &options("transform=none anytime=true"), &mut ()).map(|solution| solution.plan.cost())
        };
        let least = model.least(|operator| operator.cost).ok_or(ErrorKind::Unsolvable);
        assert_eq!(ending(reread).map_err(|error| error.kind()), least);
        let transformed =
            Run::new(&options(&format!("transform={transform} anytime=true"))).unwrap().transform(task, &mut ());
        let reread = transformed.map(|task| crate::read_task(&as_json(&task), "json").unwrap());
        assert_eq!(reread.and_then(ending).map_err(|error| error.kind()), least);
    });
}

/// Each derived variable follows from each of its `neighbours`, and the first also from a switch that stays off
/// unless `has_operator`. The goal is all of them.
fn cycle(length: usize, neighbours: impl Fn(usize) -> Vec<usize>, has_operator: bool) -> SasModel {
    let variable = |layer| Variable { size: 2, init: 0, layer };
    let rule = |from: usize, to: usize| Implication { when: vec![(from, 1)], then: (to, 1) };
    let rules = (0..length).flat_map(|head| neighbours(head).into_iter().map(move |other| rule(1 + other, 1 + head)));
    let switch = Operator {
        needs: vec![],
        effects: vec![Implication { when: vec![], then: (0, usize::from(has_operator)) }],
        cost: 1,
    };
    SasModel {
        variables: [variable(None)].into_iter().chain(vec![variable(Some(0)); length]).collect(),
        operators: vec![switch],
        rules: rules.chain([rule(0, 1)]).collect(),
        goal: (1..=length).map(|derived| (derived, 1)).collect(),
    }
}

#[test]
fn a_long_ring_does_not_support_itself_and_takes_few_clauses() {
    const LENGTH: usize = 500;
    for has_operator in [false, true] {
        let model = cycle(LENGTH, |head| vec![(head + LENGTH - 1) % LENGTH], has_operator);
        assert_eq!(one_step(&model, 2 * LENGTH), has_operator);
    }
}

/// Whether one step reaches the goal. Keeping cycles founded may take `most_clauses`.
fn one_step(model: &SasModel, most_clauses: usize) -> bool {
    let encoding = encoding(&sas_task(model), "parallelism=exists");
    let mut formula = unrolled(&encoding, 1);
    formula.add_goal(&encoding);
    assert!(formula.tally.clauses[Family::Acyclic as usize] <= most_clauses as u64);
    formula.sink.solver.solve() == Status::SATISFIABLE
}

#[test]
fn a_dense_cycle_does_not_support_itself_or_cost_its_length_cubed() {
    // With the switch off only the first few may hold, and those could only support each other.
    const LENGTH: usize = 100;
    for has_operator in [false, true] {
        let mut model = cycle(LENGTH, |head| (0..LENGTH).filter(|&other| other != head).collect(), has_operator);
        model.rules.iter_mut().filter(|rule| rule.then.0 > 3).for_each(|rule| rule.when.push((0, 1)));
        model.goal = vec![(3, 1)];
        assert_eq!(one_step(&model, 25 * LENGTH * LENGTH), has_operator);
    }
}

#[test]
fn the_random_tasks_have_every_hard_case() {
    type Test = fn(&SasModel, &Vec<usize>) -> bool;
    fn fired<'a>(model: &'a SasModel, values: &'a Vec<usize>) -> impl Iterator<Item = Vec<&'a Implication>> {
        let applicable = model.operators.iter().filter(|operator| hold(&operator.needs, values));
        applicable.map(|operator| operator.effects.iter().filter(|effect| hold(&effect.when, values)).collect())
    }
    let features: [(&str, Test); 4] = [
        ("effects that disagree", |model, values| {
            fired(model, values)
                .any(|all| all.iter().any(|a| all.iter().any(|b| a.then.0 == b.then.0 && a.then.1 != b.then.1)))
        }),
        ("a condition that its operator changes", |model, values| {
            let changes = |all: &[&Implication], &(variable, value): &(usize, usize)| {
                all.iter().any(|b| b.then.0 == variable && b.then.1 != value)
            };
            fired(model, values)
                .any(|all| all.iter().any(|a| a.when.iter().any(|read| read.0 != a.then.0 && changes(&all, read))))
        }),
        ("a default in a condition", |model, values| {
            let is_default = |&(variable, value): &(usize, usize)| {
                model.variables[variable].layer.is_some() && model.variables[variable].init == value
            };
            fired(model, values).flatten().any(|effect| effect.when.iter().any(is_default))
        }),
        ("a cycle that could support itself", |model, values| {
            let links = |from: &Implication, to: &Implication| {
                from.then.0 != to.then.0 && to.when.contains(&from.then) && !hold(&[to.then], values)
            };
            model.rules.iter().any(|a| model.rules.iter().any(|b| links(a, b) && links(b, a)))
        }),
    ];
    for (name, has) in features {
        let count = Cell::new(0);
        check(0, 1000, tasks(1..4, 1..6), |model| {
            count.set(count.get() + usize::from(model.distances(|_| 1).keys().any(|values| has(&model, values))));
        });
        assert!(count.get() >= 15, "only {} tasks have {name}", count.get());
    }
}
