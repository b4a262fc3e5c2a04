//! Translation and validation, against an oracle that works on the lifted task.

use super::model::check;
use super::options;
use super::pddl_model::{PddlModel, Step, World, all_atoms, name_of};
use super::random_pddl::{Random, tasks};
use super::sas_model::{Operator, SasModel, Values, hold};
use super::sas_reader::{SasFile, read_sas};
use crate::{ErrorKind, Input, Plan, Result, Run, Task, TaskFiles};
use proptest::prelude::any;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

/// Of a larger task, the cheapest this many states are compared.
const MAX_STATES: usize = 200;

fn input(name: &str, text: String) -> Input {
    Input::Bytes { name: name.into(), content: text.into() }
}

pub fn files(model: &PddlModel) -> TaskFiles {
    TaskFiles::pddl(input("domain", model.domain()), input("problem", model.problem()))
}

pub fn run(text: &str) -> Run {
    Run::new(&options(text)).unwrap()
}

pub fn translated(files: TaskFiles) -> Result<String> {
    let mut text = Vec::new();
    run("max_time=60").translate(files, &mut ())?.write_sas(&mut text).unwrap();
    Ok(String::from_utf8(text).unwrap())
}

/// Whether the effects that fire agree, as FTSPlan needs.
fn is_unambiguous(operator: &Operator, values: &Values) -> bool {
    let firing = operator.effects.iter().filter(|effect| hold(&operator.needs, values) && hold(&effect.when, values));
    let set: BTreeSet<_> = firing.map(|effect| effect.then).collect();
    set.len() == set.iter().map(|(variable, _)| variable).collect::<BTreeSet<_>>().len()
}

/// Walks both tasks side by side. Returns the cost of the cheapest plan, or that there is none, if it saw every state.
fn compare(model: &PddlModel, file: &SasFile) -> Option<Option<u64>> {
    walk(model, file, true)
}

/// Unless the translation `is_whole`, it may lack any action.
pub fn walk(model: &PddlModel, file: &SasFile, is_whole: bool) -> Option<Option<u64>> {
    let context = format!("{}\n{}", model.domain(), model.problem());
    let atoms: BTreeMap<String, World> = all_atoms()
        .into_iter()
        .map(|(bit, words)| (format!("Atom {}({})", words[0], words[1..].join(", ")), bit))
        .collect();
    let mut meanings = Vec::new();
    for (variable, names) in file.values.iter().enumerate() {
        meanings
            .extend(names.iter().enumerate().filter_map(|(value, name)| Some((variable, value, *atoms.get(name)?))));
    }
    let agree = |world: World, values: &Values| {
        meanings.iter().all(|&(variable, value, bit)| (values[variable] == value) == (world & bit != 0))
    };
    let operators_of = |step: &Step| {
        (0..file.names.len()).filter(|&operator| file.names[operator] == name_of(step)).collect::<Vec<_>>()
    };
    let steps: Vec<_> = model.steps().into_iter().map(|step| (operators_of(&step), step)).collect();
    assert_eq!(steps.iter().map(|(operators, _)| operators.len()).sum::<usize>(), file.names.len(), "{context}");
    let SasModel { goal, operators, .. } = &file.model;
    let (mut queue, mut seen, mut cheapest) =
        (BTreeSet::from([(0, model.start(), file.model.init())]), BTreeSet::new(), None);
    assert!(agree(model.start(), &file.model.init()), "{context}");
    while let Some((distance, world, values)) = queue.pop_first() {
        if !seen.insert(world) {
            continue;
        } else if seen.len() > MAX_STATES {
            return None;
        }
        assert_eq!(hold(goal, &values), model.goal.holds(world, &[]), "{context}");
        assert!(
            file.groups.iter().all(|group| group.iter().filter(|&&atom| hold(&[atom], &values)).count() < 2),
            "{context}"
        );
        cheapest = cheapest.or(hold(goal, &values).then_some(distance));
        for (own, step) in &steps {
            let successors: Vec<_> = own.iter().filter_map(|&operator| file.model.apply(&values, operator)).collect();
            assert!(own.iter().all(|&operator| operators[operator].cost == model.cost(step)), "{context}");
            assert!(own.iter().all(|&operator| is_unambiguous(&operators[operator], &values)), "{context}");
            let Some(next) = model.apply(world, step) else {
                assert!(successors.is_empty(), "{step:?} in {context}");
                continue;
            };
            if successors.is_empty() && !is_whole {
                continue;
            }
            // An action that changes nothing that matters needs no operator.
            let after = successors.first().unwrap_or(&values);
            assert!(agree(next, after) && successors.iter().all(|other| other == after), "{step:?} in {context}");
            queue.insert((distance + model.cost(step), next, after.clone()));
        }
    }
    Some(cheapest)
}

#[test]
fn the_translation_has_the_states_and_the_cheapest_plans_of_the_lifted_task() {
    let features = ["<none of those>", "holds@", "condition@", "begin_mutex_group", "Atom e("];
    let (counts, with_a_cost) = (features.map(|_| Cell::new(0)), Cell::new(0));
    check(0, 4000, tasks(), |model| {
        let text = translated(files(&model)).unwrap();
        let file = read_sas(&text);
        if let Some(cheapest) = compare(&model, &file) {
            assert_eq!(file.model.least(|operator| operator.cost), cheapest);
            with_a_cost.set(with_a_cost.get() + usize::from(cheapest > Some(1)));
        }
        features
            .iter()
            .zip(&counts)
            .for_each(|(feature, count)| count.set(count.get() + usize::from(text.contains(feature))));
    });
    assert!(with_a_cost.get() >= 100 && counts.iter().all(|count| count.get() >= 20), "{with_a_cost:?} {counts:?}");
}

pub fn assert_is_a_plan(model: &PddlModel, task: &Task, plan: &Plan) {
    let (steps, text) = (model.steps(), crate::plan_to_text(task, plan));
    let step = |line: &str| steps.iter().find(|step| format!("({})", name_of(step)) == line).unwrap().clone();
    let taken: Vec<_> = text.lines().filter(|line| line.starts_with('(')).map(step).collect();
    assert_eq!(model.cost_of_plan(&taken), Some(plan.cost()));
}

#[test]
fn the_planners_answers_hold_in_the_lifted_task() {
    check(1, 400, tasks(), |model| {
        let Some(cheapest) = compare(&model, &read_sas(&translated(files(&model)).unwrap())) else { return };
        let run = run(if cheapest.is_some() { "max_time=60" } else { "max_time=60 max_horizon=4" });
        let task = run.read_task(files(&model), &mut ()).unwrap();
        match run.solve(task.clone(), &mut ()) {
            Ok(solution) => assert_is_a_plan(&model, &task, &solution.plan),
            Err(error) => assert!(cheapest.is_none() && [11, 12].contains(&error.kind().exit_code()), "{error}"),
        }
    });
}

#[test]
fn validation_agrees_on_walks_and_on_walks_with_a_wrong_step() {
    let valid = Cell::new(0);
    check(2, 3000, (tasks(), any::<u64>()), |(model, seed)| {
        let (mut random, steps, mut world, mut plan) = (Random(seed), model.steps(), model.start(), Vec::new());
        for _ in 0..steps.len() {
            let step = random.pick(&steps);
            let next = model.apply(world, &step).or((random.below(40) == 0).then_some(world));
            world = next.unwrap_or(world);
            plan.extend(next.map(|_| step));
        }
        let text = plan.iter().map(|step| format!("({})\n", name_of(step))).collect();
        let verdict = run("").validate(files(&model), input("plan", text), &mut ());
        assert_eq!(
            verdict.map(|valid| valid.cost).map_err(|error| error.kind()),
            model.cost_of_plan(&plan).ok_or(ErrorKind::InvalidInput)
        );
        valid.set(valid.get() + usize::from(!plan.is_empty() && model.cost_of_plan(&plan).is_some()));
    });
    assert!(valid.get() >= 100, "{valid:?}");
}

#[test]
fn a_mangled_task_is_translated_or_refused_with_a_place() {
    const WORDS: [&str; 16] = [
        "(",
        ")",
        "-",
        "()",
        "?v9",
        "not",
        "=",
        "either",
        "forall",
        "when",
        ":effect",
        "-1",
        "2.5",
        "99999999999999999999",
        "é",
        ";",
    ];
    let accepted = Cell::new(0);
    check(3, 10_000, (tasks(), any::<u64>()), |(model, seed)| {
        let (mut random, mut texts) = (Random(seed), [model.domain(), model.problem()]);
        let text = &mut texts[random.below(2)];
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        let mut words: Vec<&str> = spaced.split_whitespace().collect();
        for _ in 0..=random.below(2) {
            let (at, other) = (random.below(words.len()), random.below(words.len()));
            match random.below(5) {
                0 => drop(words.remove(at)),
                1 => words.insert(at, random.pick(&WORDS)),
                2 => words[at] = random.pick(&WORDS),
                3 => words[at] = words[other],
                _ => words.swap(at, other),
            }
        }
        *text = words.join(" ");
        let [domain, problem] = texts;
        match translated(TaskFiles::pddl(input("domain", domain), input("problem", problem))) {
            Ok(sas) => accepted.set(accepted.get() + crate::read_task(sas.as_bytes(), "sas").map(|_| 1).unwrap()),
            Err(error) => assert!(
                error.kind() == ErrorKind::InvalidPddl
                    && ["domain:", "problem:"].iter().any(|file| error.to_string().starts_with(file)),
                "{error}"
            ),
        }
    });
    assert!(accepted.get() >= 100, "{accepted:?}");
}
