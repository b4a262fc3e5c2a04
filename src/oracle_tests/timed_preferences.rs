//! Constraints and preferences with time, against random schedules. Those have simultaneous events too.

use super::model::check;
use super::pddl::run;
use super::random_timed::Generator;
use super::time::steps_of;
use super::timed_model::{Condition, Step, TimedModel, UNIT, plan_text};
use super::trajectory_model::Operator;
use crate::{ErrorKind, Input, Status, TaskFiles};
use proptest::prelude::any;
use std::cell::Cell;

const SCHEDULES: usize = 60;

struct Case {
    model: TimedModel,
    /// Each with its weight, unless it is hard.
    constraints: Vec<(Operator, [Condition; 2], Option<i64>)>,
}

impl Case {
    fn new(generator: &mut Generator) -> Self {
        let mut model = generator.task();
        model.goals.truncate(1);
        let constraints = (0..generator.random.usize(1..4)).map(|number| {
            let weight = (number > 0 || generator.random.u8(..3) == 0).then(|| generator.random.i64(1..30));
            (
                Operator::random(&mut generator.random, Some(UNIT)),
                [generator.condition(), generator.condition()],
                weight,
            )
        });
        Self { model, constraints: constraints.collect() }
    }

    fn problem(&self) -> String {
        let (mut all, mut terms) = (String::new(), String::new());
        for (number, (operator, conditions, weight)) in self.constraints.iter().enumerate() {
            let text = operator.text(conditions.each_ref().map(Condition::text), UNIT);
            all += &if weight.is_some() { format!("(preference w{number} {text})") } else { text };
            terms.extend(weight.map(|weight| format!(" (* {weight} (is-violated w{number}))")));
        }
        self.model
            .problem()
            .replace("(:metric minimize (+", &format!("(:constraints (and {all}))\n(:metric minimize (+{terms}"))
    }

    fn files(&self) -> TaskFiles {
        let input = |name: &str, text: String| Input::Bytes { name: name.into(), content: text.into() };
        TaskFiles::pddl(input("domain", self.model.domain()), input("problem", self.problem()))
    }

    /// In millionths. Nothing unless it is a plan.
    fn value(&self, plan: &[Step]) -> Option<i64> {
        let (states, value) =
            self.model.trajectory(plan).filter(|(states, _)| self.model.is_goal(&states[states.len() - 1].1))?;
        self.constraints.iter().try_fold(value, |value, (operator, conditions, weight)| {
            let moments = states.iter().map(|(time, world)| (*time, conditions.each_ref().map(|own| own.holds(world))));
            if operator.holds(&Vec::from_iter(moments)) {
                Some(value)
            } else {
                weight.map(|weight| value + weight * UNIT)
            }
        })
    }
}

fn for_small_tasks(seed: u64, cases: u32, property: impl Fn(&Case, &mut Generator)) {
    check(seed, cases, any::<u64>(), |seed| {
        let mut generator = Generator::new(seed);
        let case = Case::new(&mut generator);
        let ended = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| property(&case, &mut generator)));
        ended.unwrap_or_else(|_| panic!("in\n{}\n{}", case.model.domain(), case.problem()));
    });
}

fn in_millionths(value: crate::MetricValue) -> i64 {
    (value.to_f64() * UNIT as f64).round() as i64
}

#[test]
fn plans_keep_their_constraints_and_no_schedule_contradicts_a_proof() {
    let [known, found, optima, refuted] = [(); 4].map(|()| Cell::new(0));
    for_small_tasks(0, 300, |case, generator| {
        let best = (0..SCHEDULES).filter_map(|_| case.value(&generator.schedule(&case.model, &[0]))).min();
        let options = if generator.random.bool() { "anytime=true epsilon=1 max_time=0.2" } else { "max_time=0.2" };
        let answer = run(options).answer_files(case.files(), &mut ()).unwrap();
        assert!(answer.status != Status::Unfinished(ErrorKind::Internal));
        refuted.update(|count| count + usize::from(matches!(answer.status, Status::Refuted(_))));
        assert!(best.is_none() || !matches!(answer.status, Status::Refuted(_)));
        known.update(|count| count + usize::from(best.is_some()));
        let Some(solution) = answer.plans.first() else { return };
        let (steps, value) = (steps_of(&solution.plan), in_millionths(solution.plan.value()));
        assert_eq!(case.value(&steps), Some(value), "{}", plan_text(&steps));
        assert!(
            !solution.optimal || !options.contains("epsilon") || best.is_none_or(|best| value <= best),
            "{value} for {best:?}"
        );
        found.update(|count| count + usize::from(best.is_some()));
        optima.update(|count| count + usize::from(solution.optimal));
    });
    let counts = [&known, &found, &optima, &refuted].map(Cell::get);
    assert!(10 * found.get() >= 9 * known.get() && counts.iter().all(|&count| count >= 12), "{counts:?}");
}

#[test]
fn validation_agrees_on_shifted_schedules() {
    let verdicts = [Cell::new(0), Cell::new(0)];
    for_small_tasks(1, 4000, |case, generator| {
        if case.model.is_plain_to_val() {
            let plan = generator.schedule(&case.model, &[0, 0, UNIT / 2, UNIT]);
            let verdict = run("").validate(
                case.files(),
                Input::Bytes { name: "plan".into(), content: plan_text(&plan).into() },
                &mut (),
            );
            assert_eq!(
                verdict.as_ref().ok().map(|own| in_millionths(own.value)),
                case.value(&plan),
                "{}{verdict:?}",
                plan_text(&plan)
            );
            let is_about_a_constraint =
                verdict.as_ref().map_or_else(|error| error.to_string().contains("constraint"), |_| true);
            verdicts[usize::from(verdict.is_ok())].update(|count| count + usize::from(is_about_a_constraint));
        }
    });
    assert!(verdicts.iter().all(|count| count.get() >= 100), "{verdicts:?}");
}
