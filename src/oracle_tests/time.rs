//! Every kind of claim about tasks with time, against a search through all schedules.
//!
//! With whole durations and `epsilon=1`, every order of events that has a schedule has a best one at whole times.

use super::model::check;
use super::pddl::run;
use super::random_timed::Generator;
use super::timed_model::{Event, Step, TimedModel, UNIT, World, after, plan_text};
use crate::{Answer, Input, Plan, Status, TaskFiles};
use proptest::prelude::any;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

const MAX_STATES: usize = 1000;
const MAX_TRIES_FOR_GOALS: usize = 60;

/// Just before the events of a whole time.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Moment {
    world: World,
    /// Each action with the time that is left to it.
    under_way: Vec<(usize, i64)>,
    /// It stops after the last timed literal.
    time: i64,
}

/// Each set of actions with durations that may start at one time. A second copy of one can only be of use if it changes the level.
fn choices(model: &TimedModel) -> Vec<Vec<(usize, i64)>> {
    let mut all = vec![Vec::new()];
    let actions = model.actions.iter().enumerate();
    for (number, action) in actions.clone().chain(actions.filter(|(_, own)| own.end.increases())) {
        let (least, most) = action.duration.unwrap_or((0, 0));
        let longer = all.iter().flat_map(|set| (least..=most).map(move |own| [&set[..], &[(number, own)]].concat()));
        all.extend(longer.collect::<Vec<_>>());
    }
    all.iter_mut().for_each(|set| set.sort_unstable());
    BTreeSet::from_iter(all).into_iter().collect()
}

fn next_moment(model: &TimedModel, now: &Moment, starting: &[(usize, i64)]) -> Option<Moment> {
    let ends = now.under_way.iter().filter(|&&(_, left)| left == 0).map(|&(action, _)| &model.actions[action].end);
    let literals = model.literals.iter().filter(|(time, _)| *time == now.time).map(|(_, event)| event);
    let starts = starting.iter().map(|&(action, _)| &model.actions[action].start);
    let world = after(&Vec::<&Event>::from_iter(ends.chain(literals).chain(starts)), &now.world)?;
    let going_on = now.under_way.iter().chain(starting).filter(|&&(_, left)| left > 0);
    let mut under_way = Vec::from_iter(going_on.map(|&(action, left)| (action, left - 1)));
    under_way.sort_unstable();
    under_way
        .iter()
        .flat_map(|&(action, _)| &model.actions[action].over_all)
        .all(|own| own.holds(&world))
        .then_some(())?;
    let last = model.literals.last().map_or(0, |(time, _)| time + 1);
    Some(Moment { world, under_way, time: last.min(now.time + 1) })
}

/// For each state in which a plan can leave the world, the best metric among those with at most so many actions at once. Nothing if
/// there are too many states.
fn outcomes(model: &TimedModel, most_at_once: usize) -> Option<BTreeMap<World, i64>> {
    let (mut best, mut seen, choices) = (BTreeMap::new(), BTreeSet::new(), choices(model));
    let mut note = |moment: &Moment, value: i64| {
        let later = model.literals.iter().filter(|(time, _)| *time >= moment.time);
        let last = later.fold(moment.world, |world, (_, event)| after(&[event], &world).unwrap());
        best.entry(last).and_modify(|known: &mut i64| *known = value.min(*known)).or_insert(value);
    };
    let first = Moment { world: model.init, under_way: Vec::new(), time: 0 };
    note(&first, 0);
    let mut open = BinaryHeap::from([Reverse((0, first))]);
    while let Some(Reverse((paid, now))) = open.pop() {
        if !seen.insert(now.clone()) {
            continue;
        }
        (seen.len() < MAX_STATES).then_some(())?;
        for starting in choices.iter().filter(|set| set.is_empty() || now.under_way.len() + set.len() <= most_at_once) {
            let Some(next) = next_moment(model, &now, starting) else { continue };
            let paid = paid + starting.iter().map(|&(action, _)| model.actions[action].cost).sum::<i64>();
            if next.under_way.is_empty() {
                note(&next, paid * UNIT);
            }
            open.push(Reverse((paid + model.weight_of_time, next)));
        }
    }
    Some(best)
}

struct Case {
    model: TimedModel,
    outcomes: BTreeMap<World, i64>,
    needs_overlap: bool,
}

fn files(model: &TimedModel) -> TaskFiles {
    let input = |name: &str, text: String| Input::Bytes { name: name.into(), content: text.into() };
    TaskFiles::pddl(input("domain", model.domain()), input("problem", model.problem()))
}

pub fn steps_of(plan: &Plan) -> Vec<Step> {
    let in_ticks = |time: f64| (time * UNIT as f64).round() as i64;
    let steps = plan.schedule().unwrap().iter().map(|step| Step {
        action: step.action()[1..].parse().unwrap(),
        start: in_ticks(step.start()),
        duration: step.duration().map(in_ticks),
    });
    steps.collect()
}

impl Case {
    fn optimum(&self) -> Option<i64> {
        self.outcomes.iter().filter(|(world, _)| self.model.is_goal(world)).map(|(_, &value)| value).min()
    }

    fn answer(&self, options: &str) -> crate::Result<Answer> {
        run(&format!("max_time=10 {options}")).answer_files(files(&self.model), &mut ())
    }

    /// It can be taken, and has the value that it claims.
    fn end_of(&self, plan: &Plan) -> (World, i64) {
        let steps = steps_of(plan);
        let (world, value) = self.model.follow(&steps).unwrap_or_else(|| panic!("invalid:\n{}", plan_text(&steps)));
        assert_eq!((plan.value().to_f64() * UNIT as f64).round() as i64, value);
        (world, value)
    }

    /// Of its first plan, which is the best.
    fn value_of(&self, answer: &Answer) -> Option<i64> {
        let ends = Vec::from_iter(answer.plans.iter().map(|solution| self.end_of(&solution.plan)));
        assert!(ends.iter().all(|(world, _)| self.model.is_goal(world)));
        ends.first().map(|&(_, value)| value)
    }
}

/// Prints the task that a test failed on.
struct Witness<'a>(&'a TimedModel);

impl Drop for Witness<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}\n{}", self.0.domain(), self.0.problem());
        }
    }
}

/// Most random goals hold at the start or need no overlap. These are of the kind that is wanted, if some tries find such.
fn case_for(generator: &mut Generator) -> Option<Case> {
    let mut model = generator.task();
    let (outcomes, one_by_one) = (outcomes(&model, usize::MAX)?, outcomes(&model, 1)?);
    let reaches = |model: &TimedModel, outcomes: &BTreeMap<World, i64>| outcomes.keys().any(|own| model.is_goal(own));
    let (needs_overlap, kind) =
        (|model: &TimedModel| reaches(model, &outcomes) && !reaches(model, &one_by_one), generator.random.u8(..4));
    for tries in 0..MAX_TRIES_FOR_GOALS {
        let is_wanted = match kind {
            0 => !reaches(&model, &outcomes),
            _ if tries < MAX_TRIES_FOR_GOALS * 2 / 3 => needs_overlap(&model),
            _ => reaches(&model, &outcomes) && !model.is_goal(&model.init),
        };
        if is_wanted {
            break;
        }
        model.goals = generator.goals();
    }
    Some(Case { needs_overlap: needs_overlap(&model), model, outcomes })
}

/// The `property` tells whether a task was of the kind that it is about. At least `fewest` must be: of those that need no overlap,
/// and of those that do.
fn for_small_tasks(seed: u64, cases: u32, fewest: [usize; 2], property: impl Fn(&Case, &mut Generator) -> bool) {
    let counts = [Cell::new(0), Cell::new(0)];
    check(seed, cases, any::<u64>(), |seed| {
        let mut generator = Generator::new(seed);
        let Some(case) = case_for(&mut generator) else { return };
        let (_witness, count) = (Witness(&case.model), &counts[usize::from(case.needs_overlap)]);
        count.set(count.get() + usize::from(property(&case, &mut generator)));
    });
    assert!(counts[0].get() >= fewest[0] && counts[1].get() >= fewest[1], "{counts:?}");
}

#[test]
fn a_valid_plan_is_found_where_there_is_one() {
    for_small_tasks(1, 300, [60, 25], |case, _| {
        case.optimum().is_some() && {
            assert!(case.value_of(&case.answer("").unwrap()).is_some());
            true
        }
    });
}

#[test]
fn tasks_without_a_schedule_are_refuted() {
    for_small_tasks(2, 300, [60, 0], |case, _| {
        case.optimum().is_none() && {
            let answer = case.answer("epsilon=1 max_time=0.3").unwrap();
            assert_eq!(case.value_of(&answer), None);
            matches!(answer.status, Status::Refuted(_))
        }
    });
}

#[test]
fn optima_are_those_of_all_schedules() {
    for_small_tasks(3, 300, [50, 20], |case, _| {
        let Some(optimum) = case.optimum() else { return false };
        let answer = case.answer("epsilon=1 anytime=true max_time=0.5").unwrap();
        let Some(value) = case.value_of(&answer) else {
            assert!(matches!(answer.status, Status::Unfinished(_)));
            return false;
        };
        assert!(value >= optimum && (value == optimum || !answer.plans[0].optimal), "{value} for {optimum}");
        answer.plans[0].optimal
    });
}

#[test]
fn bounds_are_kept_and_only_true_ones_are_refuted() {
    for_small_tasks(4, 300, [50, 20], |case, _| {
        let Some(optimum) = case.optimum() else { return false };
        let below = |bound: i64| case.answer(&format!("epsilon=1 max_time=0.5 bound={}", bound / UNIT)).unwrap();
        let (loose, tight) = (below(optimum + UNIT), below(optimum));
        assert!(!matches!(loose.status, Status::Refuted(_)));
        assert!(case.value_of(&loose).is_none_or(|value| value == optimum));
        assert_eq!(case.value_of(&tight), None);
        loose.status == Status::Solved && matches!(tight.status, Status::Refuted(_))
    });
}

#[test]
fn a_best_partial_plan_reaches_the_most_goals() {
    for_small_tasks(5, 300, [50, 0], |case, _| {
        let missed = |world: &World| case.model.goals.iter().filter(|goal| !goal.holds(world)).count();
        let texts = BTreeSet::from_iter(case.model.goals.iter().map(|goal| format!("{goal:?}")));
        if case.optimum().is_some() || texts.len() < case.model.goals.len() {
            return false;
        }
        let Some(partial) = case.answer("epsilon=1 soft_goals=true max_time=0.5").unwrap().partial_plan else {
            return false;
        };
        let (world, _) = case.end_of(&partial.solution.plan);
        assert_eq!(missed(&world), partial.unreached_goals.len());
        assert!(!partial.is_best || case.outcomes.keys().all(|other| missed(other) >= missed(&world)));
        partial.is_best
    });
}

#[test]
fn validation_agrees_on_shifted_schedules() {
    let verdicts = [Cell::new(0), Cell::new(0)];
    check(6, 4000, any::<u64>(), |seed| {
        let mut generator = Generator::new(seed);
        let mut model = generator.task();
        model.goals.truncate(generator.random.usize(..3) / 2);
        if !model.is_plain_to_val() {
            return;
        }
        let (plan, _witness) = (generator.schedule(&model, &[0, UNIT / 2, UNIT, 2 * UNIT]), Witness(&model));
        let expected = model.follow(&plan).filter(|(world, _)| model.is_goal(world)).map(|(_, value)| value);
        let text = Input::Bytes { name: "plan".into(), content: plan_text(&plan).into() };
        let verdict = run("").validate(files(&model), text, &mut ());
        let value = verdict.as_ref().ok().map(|valid| (valid.value.to_f64() * UNIT as f64).round() as i64);
        assert_eq!(value, expected, "{}{verdict:?}", plan_text(&plan));
        verdicts[usize::from(value.is_some())].update(|count| count + 1);
    });
    assert!(verdicts.iter().all(|count| count.get() >= 200), "{verdicts:?}");
}
