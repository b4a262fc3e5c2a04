//! Every kind of claim about tasks with numbers, against explicit search in exact arithmetic.

use super::model::check;
use super::numeric_model::{Fraction, NumericModel, Step, World, name_of};
use super::optima::run_alone;
use super::pddl::{run, translated};
use super::random_numeric::Generator;
use crate::engines::prove::{numeric_bound, numeric_bound_by_cuts};
use crate::task::Cost;
use crate::{Answer, Input, Plan, Status, Task, TaskFiles};
use proptest::prelude::any;
use std::cell::Cell;
use std::collections::BTreeMap;

const MAX_STATES: usize = 300;
const MAX_TRIES_FOR_GOALS: usize = 100;
/// Larger numbers would overflow the oracle's fractions.
const MAX_NUMBER: i128 = 1 << 12;

/// The reachable states with what the best way to each has paid, or with `maximises` earned.
pub(super) struct Space {
    pub paid: BTreeMap<World, Fraction>,
    /// Otherwise a cycle makes paths ever better.
    pub has_best_ways: bool,
}

fn is_better(model: &NumericModel, one: Fraction, other: Fraction) -> bool {
    if model.metric.as_ref().is_some_and(|metric| metric.maximises) { one > other } else { one < other }
}

/// By Bellman and Ford. Nothing if there are too many states.
pub(super) fn explore(model: &NumericModel) -> Option<Space> {
    let (mut paid, mut changed) = (BTreeMap::from([(model.start.clone(), Fraction::ZERO)]), vec![model.start.clone()]);
    let mut rounds = 0;
    while !changed.is_empty() && rounds <= paid.len() {
        for world in std::mem::take(&mut changed) {
            for (after, more) in model.steps().into_iter().filter_map(|step| model.apply(&world, step)) {
                let is_small = |value: &Fraction| value.0.abs() < MAX_NUMBER && value.1 < MAX_NUMBER;
                let sum = Some(paid[&world].plus(more)).filter(|sum| sum.1 < MAX_NUMBER)?;
                (paid.len() < MAX_STATES && after.values.iter().flatten().flatten().all(is_small)).then_some(())?;
                if paid.get(&after).is_none_or(|&known| is_better(model, sum, known)) {
                    paid.insert(after.clone(), sum);
                    changed.push(after);
                }
            }
        }
        changed.sort();
        changed.dedup();
        rounds += 1;
    }
    Some(Space { paid, has_best_ways: changed.is_empty() })
}

struct Case<'a> {
    model: &'a NumericModel,
    space: Space,
}

pub(super) fn files(model: &NumericModel) -> TaskFiles {
    let input = |name: &str, text: String| Input::Bytes { name: name.into(), content: text.into() };
    TaskFiles::pddl(input("domain", model.domain()), input("problem", model.problem()))
}

pub(super) fn text_of(steps: &[Step]) -> String {
    steps.iter().map(|&step| format!("({})\n", name_of(step))).collect()
}

impl Case<'_> {
    fn answer(&self, options: &str) -> Answer {
        run(&format!("max_time=20 {options}")).answer_files(files(self.model), &mut ()).unwrap()
    }

    fn steps_of(&self, task: &Task, plan: &Plan) -> Vec<Step> {
        let step = |name: &str| self.model.steps().into_iter().find(|&step| name_of(step) == name).unwrap();
        task.action_names(plan).iter().map(|name| step(name)).collect()
    }

    /// It can be taken, and has the value that it claims.
    fn end_of(&self, answer: &Answer, plan: &Plan) -> (World, Fraction) {
        let (world, value) =
            self.model.follow(&self.steps_of(answer.task.as_ref().unwrap(), plan)).expect("a step fails");
        assert_eq!(plan.value().to_f64(), value.to_f64());
        (world, value)
    }

    /// Of its first plan. The answer has one exactly if there `is_a_plan`.
    fn value_of(&self, answer: &Answer, is_a_plan: bool) -> Option<Fraction> {
        assert_eq!(
            (answer.status == Status::Solved, matches!(answer.status, Status::Refuted(_))),
            (is_a_plan, !is_a_plan),
            "{answer:?}"
        );
        let ends = Vec::from_iter(answer.plans.iter().map(|solution| self.end_of(answer, &solution.plan)));
        assert!(ends.iter().all(|(world, _)| self.model.is_goal(world)));
        ends.first().map(|&(_, value)| value)
    }

    fn best_among(&self, counts: impl Fn(&World) -> bool) -> Option<Fraction> {
        let values = self
            .space
            .paid
            .iter()
            .filter(|(world, _)| counts(world))
            .map(|(world, &paid)| self.model.value(paid, world));
        values.reduce(|best, value| if is_better(self.model, value, best) { value } else { best })
    }

    fn optimum(&self) -> Option<Fraction> {
        self.best_among(|world| self.model.is_goal(world))
    }

    /// For each goal, its name as an answer has it.
    fn goal_names(&self) -> Vec<String> {
        let as_fact = |text: &str| match text.trim_matches(['(', ')']).split_once(' ') {
            Some((predicate @ ("p" | "q"), object @ ("a" | "b"))) => Some(format!("{predicate}({object})")),
            _ => (text == "(derived)").then(|| "derived()".into()),
        };
        let name = |text: String| {
            let negated = text.strip_prefix("(not ").and_then(|rest| as_fact(&rest[..rest.len() - 1]));
            negated.map(|fact| format!("not {fact}")).or(as_fact(&text)).unwrap_or(text)
        };
        self.model.goals.iter().map(|goal| name(goal.text(0))).collect()
    }
}

/// Most random goals hold at the start, or are plainly out of reach. These hold each in some state, and not all near the start.
fn choose_hard_goals(model: &mut NumericModel, space: &Space, generator: &mut Generator) {
    let after_a_step = model.steps().into_iter().filter_map(|step| Some(model.apply(&model.start, step)?.0));
    let near = Vec::from_iter(after_a_step.chain([model.start.clone()]));
    let are_hard = |model: &NumericModel| {
        model.goals.iter().all(|goal| space.paid.keys().any(|world| model.holds(goal, world)))
            && !near.iter().any(|world| model.is_goal(world))
    };
    for _ in 0..MAX_TRIES_FOR_GOALS {
        if are_hard(model) {
            break;
        }
        model.goals = generator.goals();
    }
}

/// The `property` tells whether a task was of the kind that it is about. At least `fewest` must be, both with numbers that become
/// factors and with numbers that stay.
fn for_small_tasks(seed: u64, cases: u32, fewest: usize, property: impl Fn(&Case, &mut Generator) -> bool) {
    let counts = [Cell::new(0), Cell::new(0)];
    check(seed, cases, any::<u64>(), |seed| {
        let mut generator = Generator::new(seed, false);
        let mut model = generator.task();
        let Some(space) = explore(&model) else { return };
        if generator.random.u8(..4) > 0 {
            choose_hard_goals(&mut model, &space, &mut generator);
        }
        let model = &model;
        let counted =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| property(&Case { model, space }, &mut generator)));
        let counted = counted.unwrap_or_else(|_| panic!("in\n{}\n{}", model.domain(), model.problem()));
        let own = &counts[usize::from(run("").read_task(files(model), &mut ()).unwrap().has_numbers())];
        own.set(own.get() + usize::from(counted));
    });
    assert!(counts.iter().all(|count| count.get() >= fewest), "{counts:?}");
}

#[test]
fn there_is_a_plan_or_a_conflict_as_explicit_search_says() {
    let conflicts = Cell::new(0);
    for_small_tasks(0, 1000, 30, |case, generator| {
        let options = generator.random.choice([
            "",
            "tune=pursuit:0+label_counts:0",
            "tune=whole_actions:0",
            "improve_plan=false",
        ]);
        let answer = case.answer(options.unwrap());
        case.value_of(&answer, case.optimum().is_some());
        if let Status::Refuted(refutation) = &answer.status {
            let named = case
                .model
                .goals
                .iter()
                .zip(case.goal_names())
                .filter(|(_, name)| refutation.clashing_goals.contains(name));
            let named = Vec::from_iter(named.map(|(goal, _)| goal));
            // The instances of a `forall` are goals of their own, which the model has no names for.
            assert!(
                named.is_empty()
                    || named.len() < refutation.clashing_goals.len()
                    || case.best_among(|world| named.iter().all(|goal| case.model.holds(goal, world))).is_none()
            );
            conflicts.set(conflicts.get() + usize::from(named.len() > 1));
        }
        answer.plans.iter().any(|solution| solution.plan.labels().len() > 1)
    });
    assert!(conflicts.get() >= 5, "{conflicts:?}");
}

#[test]
fn optima_and_bounds_are_those_of_explicit_search() {
    for_small_tasks(1, 700, 30, |case, generator| {
        let Some(optimum) = case.optimum().filter(|_| case.space.has_best_ways) else { return false };
        let answer = case.answer(if generator.random.bool() { "optimal=true" } else { "anytime=true" });
        assert_eq!((case.value_of(&answer, true), answer.plans[0].optimal), (Some(optimum), true));
        assert_eq!(answer.best_possible, answer.best_found);
        // A bound is a decimal, so these are the nearest hundredths on both sides.
        let hundredths = optimum.to_f64() * 100.0;
        for bound in [hundredths.floor() - 1.0, hundredths.round(), hundredths.ceil() + 1.0]
            .map(|own| Fraction::new(own as i128, 100))
        {
            let answer = case.answer(&format!("bound={}", bound.to_f64()));
            let value = case.value_of(&answer, is_better(case.model, optimum, bound));
            assert!(value.is_none_or(|value| is_better(case.model, value, bound)));
            if let Status::Refuted(refutation) = &answer.status
                && let Some(whole) = refutation.bound.filter(|_| optimum >= Fraction::ZERO)
            {
                assert!(!is_better(case.model, optimum, Fraction::new(whole.into(), 1)));
            }
        }
        !answer.plans[0].plan.labels().is_empty()
    });
}

#[test]
fn each_estimate_leads_to_the_optimum_and_has_no_bound_above_it() {
    let long_plans = Cell::new(0);
    for_small_tasks(6, 2500, 0, |case, _| {
        let task = run("").read_task(files(case.model), &mut ()).unwrap();
        let applies = task.has_numbers() && task.metric().of_last_state().is_none();
        for build in [numeric_bound, numeric_bound_by_cuts].into_iter().filter(|_| applies) {
            let (bound, cheapest) = run_alone(&task, None, (build, "none"), u64::MAX);
            let value = cheapest.map(|cost| task.metric().value(Cost(cost)).unwrap().to_f64());
            assert_eq!((bound, value), (cheapest.unwrap_or(u64::MAX), case.optimum().map(Fraction::to_f64)));
            long_plans.set(long_plans.get() + usize::from(cheapest.is_some_and(|cost| cost > 1)));
        }
        applies
    });
    assert!(long_plans.get() >= 100, "{long_plans:?}");
}

#[test]
fn soft_goals_lose_the_least_and_then_cost_the_least() {
    for_small_tasks(2, 500, 15, |case, _| {
        let (model, names) = (case.model, case.goal_names());
        let missed = |world: &World| model.goals.iter().filter(|goal| !model.holds(goal, world)).count();
        let least = case.space.paid.keys().map(missed).min().unwrap();
        // The instances of a `forall` are goals of their own, and goals with one name are one.
        let are_plain = names
            .iter()
            .all(|name| !name.starts_with("(forall") && names.iter().filter(|own| *own == name).count() == 1);
        if least == 0 || !are_plain || !case.space.has_best_ways {
            return false;
        }
        let answer = case.answer("soft_goals=true optimal=true");
        let partial = answer.partial_plan.as_ref().unwrap();
        let (world, value) = case.end_of(&answer, &partial.solution.plan);
        assert_eq!((missed(&world), partial.lost_weight as usize, partial.is_best), (least, least, true));
        assert_eq!(Some(value), case.best_among(|world| missed(world) == least));
        true
    });
}

#[test]
fn a_given_plan_is_judged_and_repaired() {
    for_small_tasks(3, 600, 30, |case, generator| {
        let (steps, folder) = (generator.walk(case.model), tempfile::tempdir().unwrap());
        let (path, end) =
            (folder.path().join("plan"), case.model.follow(&steps).filter(|(world, _)| case.model.is_goal(world)));
        std::fs::write(&path, text_of(&steps)).unwrap();
        let trace = run("").trace(files(case.model), Input::File(path.clone()), &mut ()).unwrap();
        assert_eq!(trace.verdict.ok().map(|valid| valid.value.to_f64()), end.as_ref().map(|(_, value)| value.to_f64()));
        let taken = (0..=steps.len()).rfind(|&length| case.model.follow(&steps[..length]).is_some()).unwrap();
        let (last, _) = case.model.follow(&steps[..taken]).unwrap();
        let applicable = case.model.steps().into_iter().filter(|&step| case.model.apply(&last, step).is_some());
        assert_eq!((trace.steps.len(), trace.applicable), (taken, applicable.map(name_of).collect()));
        let value = case.value_of(&case.answer(&format!("from_plan={}", path.display())), case.optimum().is_some());
        assert!(end.is_none_or(|(_, given)| !is_better(case.model, given, value.unwrap())));
        value.is_some() && !steps.is_empty()
    });
}

#[test]
fn no_more_plans_is_said_only_where_each_other_has_the_actions_of_one() {
    for_small_tasks(4, 500, 15, |case, _| {
        if case.optimum().is_none() {
            return false;
        }
        let answer = case.answer("plans=4");
        case.value_of(&answer, true);
        let known =
            Vec::from_iter(answer.plans.iter().map(|own| case.steps_of(answer.task.as_ref().unwrap(), &own.plan)));
        let count_in = |steps: &[Step], step: &Step| steps.iter().filter(|own| *own == step).count();
        let mut paths = vec![Vec::new()];
        for _ in 0..4 * usize::from(answer.plans[0].no_more_plans) {
            for path in paths.iter().filter(|path| case.model.is_goal(&case.model.follow(path).unwrap().0)) {
                assert!(known.iter().any(|plan| plan.iter().all(|step| count_in(plan, step) <= count_in(path, step))));
            }
            let longer = paths
                .iter()
                .flat_map(|path| case.model.steps().into_iter().map(move |step| [&path[..], &[step]].concat()));
            paths = longer.filter(|path| case.model.follow(path).is_some()).collect();
        }
        answer.plans[0].no_more_plans
    });
}

#[test]
fn a_sas_file_has_the_same_cheapest_plans() {
    let with_numbers = Cell::new(0);
    for_small_tasks(5, 800, 0, |case, _| {
        // Others may take a file of many megabytes.
        if run("").read_task(files(case.model), &mut ()).unwrap().has_numbers() {
            return false;
        }
        let text = match translated(files(case.model)) {
            Err(error) if error.to_string().contains("it takes over") => return false,
            text => text.unwrap(),
        };
        let file = Input::Bytes { name: "task".into(), content: text.clone().into() };
        let answer = run("max_time=20 optimal=true").answer_files(file, &mut ()).unwrap();
        let names = answer.plans.first().map(|own| answer.task.as_ref().unwrap().names_of(own.plan.labels()));
        let step = |name: &String| case.model.steps().into_iter().find(|&step| name_of(step) == *name).unwrap();
        let end = names.map(|names| case.model.follow(&Vec::from_iter(names.iter().map(step))).unwrap());
        assert!(end.as_ref().is_none_or(|(world, _)| case.model.is_goal(world)));
        assert_eq!(end.map(|(_, value)| value), case.optimum());
        with_numbers.set(with_numbers.get() + usize::from(text.contains("Atom (= (")));
        true
    });
    assert!(with_numbers.get() >= 50, "{with_numbers:?}");
}
