//! Conflicts and partial plans of PDDL tasks, against the goals as they are written.

use super::model::check;
use super::partial::FORCED;
use super::pddl::{files, run};
use super::pddl_model::{PddlModel, World, name_of};
use super::random_pddl::{Random, with_rival_goals};
use crate::{ErrorKind, Minimality, Observer, PartialPlan, Task};
use proptest::prelude::any;
use proptest::sample::select;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

const MAX_STATES: usize = 100;

/// Goals by their [`key`].
type Goals = BTreeSet<String>;

/// The same for `(not (p a))` and `not p(a)`. Any other name must have its parentheses where the goal has them.
fn key(name: &str) -> String {
    let spaced = name.replace('(', " ( ").replace(')', " ) ").replace(',', " ");
    let tokens = Vec::from_iter(spaced.split_whitespace());
    let words = Vec::from_iter(tokens.iter().copied().filter(|token| !["(", ")"].contains(token)));
    let connectives = words.iter().skip(usize::from(words[0] == "not"));
    let is_literal =
        !connectives.into_iter().any(|word| ["and", "or", "not", "imply", "exists", "forall"].contains(word));
    if is_literal { words.join(" ") } else { tokens.join(" ") }
}

fn holding(model: &PddlModel, world: World) -> Goals {
    let goals = model.goals().into_iter().filter(|(_, formula, binding)| formula.holds(world, binding));
    goals.map(|(text, ..)| key(&text)).collect()
}

/// The goals of each reachable state. Nothing if the states are too many.
fn reachable_goals(model: &PddlModel) -> Option<BTreeSet<Goals>> {
    let (steps, mut seen, mut open) = (model.steps(), BTreeSet::from([model.start()]), vec![model.start()]);
    while let Some(world) = open.pop().filter(|_| seen.len() <= MAX_STATES) {
        open.extend(steps.iter().filter_map(|step| model.apply(world, step)).filter(|&next| seen.insert(next)));
    }
    (seen.len() <= MAX_STATES).then(|| seen.iter().map(|&world| holding(model, world)).collect())
}

/// The goals of all sets of so many, as far as some state has them together.
fn all_sets_are_reached(goals: &[&String], size: usize, reached: &[&Goals]) -> bool {
    let Some(smaller) = size.checked_sub(1) else { return !reached.is_empty() };
    goals.iter().enumerate().all(|(position, goal)| {
        let with_it = Vec::from_iter(reached.iter().copied().filter(|each| each.contains(*goal)));
        all_sets_are_reached(&goals[position + 1..], smaller, &with_it)
    })
}

#[test]
fn a_conflict_names_goals_as_they_are_written_and_no_fewer_conflict() {
    let (several, with_a_group) = (Cell::new(0), Cell::new(0));
    let options = select(&["", "provers=pdr prove_first=true", "provers=enumeration mutexes=false", FORCED]);
    check(0, 4000, (with_rival_goals(), options), |(model, options)| {
        let all = Goals::from_iter(model.goals().iter().map(|(text, ..)| key(text)));
        let Some(reached) = reachable_goals(&model).filter(|reached| !reached.contains(&all)) else { return };
        let error =
            run(&format!("{options} explain=full max_time=60")).solve_files(files(&model), &mut ()).unwrap_err();
        let (refutation, context) =
            (error.refutation().unwrap(), format!("{error}\n{}\n{}", model.domain(), model.problem()));
        let named = Goals::from_iter(refutation.clashing_goals.iter().map(|name| key(name)));
        assert!(named.is_subset(&all) && !reached.iter().any(|each| each.is_superset(&named)), "{context}");
        assert_eq!(refutation.minimality, Minimality::Smallest, "{context}");
        assert!(all_sets_are_reached(&Vec::from_iter(&all), named.len() - 1, &Vec::from_iter(&reached)), "{context}");
        several.update(|count| count + usize::from(named.len() > 1));
        with_a_group
            .update(|count| count + usize::from(named.len() > 1 && named.iter().any(|name| name.starts_with("( and"))));
    });
    assert!(several.get() >= 40 && with_a_group.get() >= 15, "{several:?} {with_a_group:?}");
}

#[derive(Default)]
struct Heard {
    task: Option<Arc<Task>>,
    partial_plans: Vec<PartialPlan>,
}

impl Observer for Heard {
    fn task_read(&mut self, task: &Arc<Task>) {
        self.task = Some(task.clone());
    }

    fn partial_plan_found(&mut self, partial: &PartialPlan) {
        self.partial_plans.push(partial.clone());
    }
}

#[test]
fn a_partial_plan_loses_the_weights_of_the_goals_as_they_are_written() {
    let with_a_choice = Cell::new(0);
    check(1, 1200, (with_rival_goals(), any::<u64>()), |(model, seed)| {
        let Some(reached) = reachable_goals(&model) else { return };
        let mut random = Random(seed);
        let weighed = model.goals().into_iter().map(|(text, ..)| (key(&text), (text, 1 + random.below(9) as u64)));
        let weights = BTreeMap::from_iter(weighed);
        let loss =
            |holding: &Goals| weights.iter().filter(|(goal, _)| !holding.contains(*goal)).map(|(_, own)| own.1).sum();
        let least: u64 = reached.iter().map(loss).min().unwrap();
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, String::from_iter(weights.values().map(|(text, weight)| format!("{weight} {text}\n"))))
            .unwrap();
        let (options, mut heard) =
            (format!("soft_goals=true max_time=60 goal_weights={}", file.path().display()), Heard::default());
        let result = run(&options).solve_files(files(&model), &mut heard).map(drop);
        let context = format!("{result:?}\n{}\n{}", model.domain(), model.problem());
        assert_eq!(
            result.map_err(|error| error.kind()),
            if least == 0 { Ok(()) } else { Err(ErrorKind::Unsolvable) },
            "{context}"
        );
        for partial in &heard.partial_plans {
            let step = |name: &str| model.steps().into_iter().find(|step| name_of(step) == name).unwrap();
            let names = heard.task.as_ref().unwrap().action_names(&partial.solution.plan);
            let end = names.iter().fold(model.start(), |world, name| model.apply(world, &step(name)).unwrap());
            let missed = Goals::from_iter(partial.unreached_goals.iter().map(|name| key(name)));
            let claimed = Goals::from_iter(weights.keys().filter(|goal| !missed.contains(*goal)).cloned());
            assert!(holding(&model, end).is_superset(&claimed) && partial.lost_weight == loss(&claimed), "{context}");
        }
        let last = heard.partial_plans.last().map(|last| (last.lost_weight, last.is_best));
        assert!(least == 0 || last == Some((least, true)), "{context}");
        let reachable = Goals::from_iter(reached.iter().flatten().cloned());
        with_a_choice.update(|count| count + usize::from(least > loss(&reachable)));
    });
    assert!(with_a_choice.get() >= 30, "{with_a_choice:?}");
}
