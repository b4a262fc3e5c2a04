//! Every kind of claim about constraints and preferences without time, against all paths of a few steps.

use super::model::check;
use super::numeric_model::{Change, Fraction, Metric, OBJECTS, Step, World, name_of};
use super::pddl::{run, translated};
use super::preference_model::{PreferenceModel, random_task};
use super::random_numeric::Generator;
use crate::{Answer, Input, Plan, ProvedBy, Status, Task, TaskFiles, Violation};
use proptest::prelude::any;
use std::cell::Cell;

const LONGEST_PATH: usize = 5;
const LONGEST_PLAN: usize = 20;
const MOST_PATHS: usize = 1500;
/// Larger numbers would overflow the oracle's fractions.
const MAX_NUMBER: i128 = 1 << 12;

struct Case {
    model: PreferenceModel,
    /// The states and the value of each path.
    paths: Vec<(Vec<World>, Fraction)>,
}

fn input(name: &str, text: String) -> Input {
    Input::Bytes { name: name.into(), content: text.into() }
}

impl Case {
    /// Nothing where the numbers grow large.
    fn new(model: PreferenceModel) -> Option<Self> {
        let (mut paths, mut pending) = (Vec::new(), std::collections::VecDeque::from([Vec::new()]));
        while let Some(steps) = pending.pop_front().filter(|_| paths.len() < MOST_PATHS) {
            let Some((worlds, value, _)) = model.follow(&steps) else { continue };
            worlds
                .last()?
                .values
                .iter()
                .flatten()
                .flatten()
                .all(|own| own.0.abs() < MAX_NUMBER && own.1 < MAX_NUMBER)
                .then_some(())?;
            let has_moved = !matches!(&worlds[..], [.., before, last] if before == last);
            if has_moved && steps.len() < LONGEST_PATH {
                pending.extend(model.base.steps().into_iter().map(|step| [&steps[..], &[step]].concat()));
            }
            paths.push((worlds, value));
        }
        Some(Self { model, paths })
    }

    fn files(&self) -> TaskFiles {
        TaskFiles::pddl(input("domain", self.model.domain()), input("problem", self.model.problem()))
    }

    fn answer(&self, options: &str) -> Answer {
        run(&format!("max_time=0.5 {options}")).answer_files(self.files(), &mut ()).unwrap()
    }

    /// Of the short plans.
    fn best(&self) -> Option<Fraction> {
        self.paths.iter().filter(|(worlds, _)| self.model.is_a_plan(worlds)).map(|&(_, value)| value).min()
    }

    fn steps_of(&self, task: &Task, plan: &Plan) -> Vec<Step> {
        let step = |name: &str| self.model.base.steps().into_iter().find(|&step| name_of(step) == name).unwrap();
        task.action_names(plan).iter().map(|name| step(name)).collect()
    }

    /// Of its first plan, which has the value and the violations that it claims.
    fn value_of(&self, answer: &Answer) -> Option<Fraction> {
        // The numbers of a long plan could overflow too.
        let plan = &answer.plans.first().filter(|own| own.plan.length() <= LONGEST_PLAN)?.plan;
        let (worlds, value, counts) =
            self.model.follow(&self.steps_of(answer.task.as_ref()?, plan)).expect("a step fails");
        assert!(self.model.is_a_plan(&worlds));
        assert_eq!((plan.value().to_f64(), counts_of(plan.violations())), (value.to_f64(), counts));
        Some(value)
    }
}

fn counts_of<const N: usize>(violations: &[Violation]) -> [u64; N] {
    std::array::from_fn(|name| {
        violations.iter().filter(|own| own.name == format!("w{name}")).map(|own| own.count).sum()
    })
}

/// The `property` tells whether a task was of the kind that it is about. At least `fewest` must be.
fn for_small_tasks(
    seed: u64,
    cases: u32,
    most: [usize; 2],
    fewest: usize,
    property: impl Fn(&Case, &mut Generator) -> bool,
) {
    let count = Cell::new(0);
    check(seed, cases, any::<u64>(), |seed| {
        let mut generator = Generator::new(seed, false);
        let Some(case) = Case::new(random_task(&mut generator, most)) else { return };
        let counted = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| property(&case, &mut generator)));
        count.set(
            count.get()
                + usize::from(
                    counted.unwrap_or_else(|_| panic!("in\n{}\n{}", case.model.domain(), case.model.problem())),
                ),
        );
    });
    assert!(count.get() >= fewest, "{count:?}");
}

#[test]
fn hard_constraints_are_kept_or_are_named_in_a_conflict() {
    let with_constraints = Cell::new(0);
    for_small_tasks(0, 900, [3, 0], 40, |case, generator| {
        let answer = case.answer(
            generator
                .random
                .choice(["", "strategies=horizons+width:1", "tune=whole_actions:0", "transform=none"])
                .unwrap(),
        );
        let value = case.value_of(&answer);
        assert!(value.is_some() || case.best().is_none() || matches!(answer.status, Status::Unfinished(_)));
        if let Status::Refuted(refutation) = &answer.status {
            // Each instance of a `forall` has a name of its own.
            let instances = case.model.hard.iter().flat_map(|own| {
                let plain = super::preference_model::Constraint { is_for_all: false, ..own.clone() };
                let name = |object: usize| {
                    if own.is_for_all { plain.text(1).replace("?v0", OBJECTS[object]) } else { plain.text(0) }
                };
                [0, 1]
                    .map(|object| (name(object), plain.clone(), if own.is_for_all { vec![object] } else { Vec::new() }))
            });
            let named = Vec::from_iter(instances.filter(|(name, ..)| refutation.clashing_goals.contains(name)));
            let keeps_all = |worlds: &[World]| named.iter().all(|(_, own, outer)| case.model.keeps(own, worlds, outer));
            assert!(
                case.paths
                    .iter()
                    .all(|(worlds, _)| !keeps_all(worlds) || !case.model.base.is_goal(&worlds[worlds.len() - 1])),
                "{answer:?}"
            );
            with_constraints.set(with_constraints.get() + usize::from(!named.is_empty()));
        }
        answer.plans.iter().any(|own| own.plan.length() > 1)
    });
    assert!(with_constraints.get() >= 100, "{with_constraints:?}");
}

#[test]
fn no_short_plan_beats_an_optimum_or_a_refuted_bound() {
    for_small_tasks(1, 700, [1, 4], 100, |case, generator| {
        let answer = case.answer(if generator.random.bool() { "optimal=true" } else { "anytime=true" });
        assert!(case.best().is_none() || !matches!(answer.status, Status::Refuted(_)));
        let Some(value) = case.value_of(&answer) else { return false };
        assert!(
            case.best().is_none_or(|best| answer.best_possible.is_none_or(|least| least.to_f64() <= best.to_f64()))
        );
        if !answer.plans[0].optimal {
            return false;
        }
        assert!(case.best().is_none_or(|best| value <= best));
        let [tight, loose] = [0.0, 0.25].map(|slack| case.answer(&format!("bound={}", value.to_f64() + slack)));
        assert!(case.value_of(&tight).is_none() && !matches!(loose.status, Status::Refuted(_)));
        assert!(case.value_of(&loose).is_none_or(|own| own >= value && own.to_f64() < value.to_f64() + 0.25));
        answer.plans[0].plan.length() > 0
            && loose.status == Status::Solved
            && matches!(tight.status, Status::Refuted(_))
    });
}

/// Without the searches through states, the lower bound is that of the conflicts among the preferences.
#[test]
fn no_short_plan_beats_the_bound_from_conflicts() {
    for_small_tasks(7, 400, [1, 6], 40, |case, _| {
        let mut model = case.model.clone();
        model.base.metric = Some(Metric { maximises: false, of_last_state: None });
        model.base.actions.iter_mut().for_each(|own| own.effects.retain(|own| !matches!(own.change, Change::Pay(_))));
        let Some(case) = Case::new(model) else { return false };
        let answer = case.answer("anytime=true tune=astar_bound:0+symbolic_bound:0");
        let (Some(least), Some(best)) = (answer.best_possible, case.best()) else { return false };
        assert!(least.to_f64() <= best.to_f64());
        let is_by_a_bound = answer.plans.first().is_some_and(|own| own.proved_by == Some(ProvedBy::LowerBound));
        case.value_of(&answer).is_some_and(|value| is_by_a_bound && value > Fraction::ZERO)
    });
}

#[test]
fn most_first_plans_are_as_good_as_the_best_short_one() {
    let as_good = Cell::new(0);
    let all = Cell::new(0);
    for_small_tasks(2, 400, [1, 4], 60, |case, _| {
        let (Some(best), Some(value)) = (case.best(), case.value_of(&case.answer(""))) else { return false };
        let has_to_do_more = !case.model.is_a_plan(&case.paths[0].0) || best < case.paths[0].1;
        all.set(all.get() + usize::from(has_to_do_more));
        as_good.set(as_good.get() + usize::from(has_to_do_more && value <= best));
        has_to_do_more
    });
    assert!(10 * as_good.get() >= 8 * all.get(), "{as_good:?} of {all:?}");
}

#[test]
fn soft_goals_leave_constraints_hard() {
    for_small_tasks(3, 700, [2, 2], 20, |case, _| {
        let answer = case.answer("soft_goals=true anytime=true");
        let Some(partial) = &answer.partial_plan else { return false };
        let (model, plan) = (&case.model, &partial.solution.plan);
        let (worlds, value, _) = model.follow(&case.steps_of(answer.task.as_ref().unwrap(), plan)).unwrap();
        assert!(model.hard.iter().all(|own| model.keeps(own, &worlds, &[])));
        assert_eq!(value.to_f64(), plan.value().to_f64());
        true
    });
}

#[test]
fn validation_gives_the_value_and_the_violations_of_the_definitions() {
    let invalid = Cell::new(0);
    for_small_tasks(4, 1500, [1, 4], 250, |case, generator| {
        let steps = generator.walk(&case.model.base);
        let text = steps.iter().map(|&step| format!("({})\n", name_of(step))).collect();
        let expected = case.model.follow(&steps).filter(|(worlds, ..)| case.model.is_a_plan(worlds));
        let verdict = run("").assess(case.files(), input("plan", text), &mut ());
        let found = verdict.as_ref().ok().map(|own| (own.validation.value.to_f64(), counts_of(&own.violations)));
        assert_eq!(found, expected.map(|(_, value, counts)| (value.to_f64(), counts)), "{steps:?} {verdict:?}");
        invalid.set(invalid.get() + usize::from(verdict.is_err_and(|error| error.to_string().contains("constraint"))));
        found.is_some()
    });
    assert!(invalid.get() >= 60, "{invalid:?}");
}

#[test]
fn a_sas_file_has_the_plans_that_keep_the_constraints() {
    for_small_tasks(5, 900, [3, 0], 40, |case, _| {
        let Ok(text) = translated(case.files()) else { return false };
        let answer = run("max_time=2 optimal=true").answer_files(input("task", text), &mut ()).unwrap();
        assert!(case.best().is_none() || !matches!(answer.status, Status::Refuted(_)));
        let Some(solution) = answer.plans.first() else { return false };
        let (worlds, value, _) =
            case.model.follow(&case.steps_of(answer.task.as_ref().unwrap(), &solution.plan)).unwrap();
        assert!(case.model.is_a_plan(&worlds) && case.best().is_none_or(|best| value <= best));
        solution.plan.length() > 1
    });
}
