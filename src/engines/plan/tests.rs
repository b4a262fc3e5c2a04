//! The incomplete strategies, each by itself, against explicit search.

use super::{Agenda, BestFirst, ErrandPlanner, FlowPlanner, GoalOrder, MacroSearch};
use crate::encode::{Formula, Verdict};
use crate::engines::improve::Neighbourhoods;
use crate::engines::plan::subplans::{Context, Subplan, SubplanKind};
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::oracle_tests::model::{self, Model, System, check};
use crate::oracle_tests::{indices, sas_model, task_of};
use crate::run::{Monitor, StepKind, StrategyName};
use crate::task::{Fact, Label, Task};
use crate::transform::{Macros, without_cycles};
use proptest::prelude::{any, prop_oneof};
use proptest::sample::select;
use std::cell::Cell;
use std::collections::BTreeSet;

fn with_problem<T>(task: &Task, words: &str, work: impl FnOnce(Problem, Slot) -> T) -> T {
    crate::oracle_tests::with_problem(task, words, crate::task::Bound::Infinite, work)
}

/// What a strategy finds within some turns.
fn plan_of(task: &Task, name: StrategyName, words: &str) -> Option<Vec<usize>> {
    with_problem(task, words, |problem, slot| {
        let mut strategy: Box<dyn Engine> = match name {
            StrategyName::Frontier => Box::new(BestFirst::frontier(problem, slot)),
            StrategyName::Width => Box::new(BestFirst::width(problem, slot).unwrap()),
            StrategyName::Errands => Box::new(ErrandPlanner::new(problem, slot).unwrap()),
            StrategyName::Flows => Box::new(FlowPlanner::new(problem, slot).unwrap()?),
            _ => Box::new(Agenda::new(problem, GoalOrder::Loose, slot).unwrap()),
        };
        plan_within(200, &mut *strategy)
    })
}

fn plan_within(turns: usize, strategy: &mut dyn Engine) -> Option<Vec<usize>> {
    match (0..turns).map(|_| strategy.advance().unwrap()).find(|progress| !matches!(progress, Progress::Running))? {
        Progress::Found(found) => Some(indices(&found.labels)),
        _ => None,
    }
}

#[test]
fn each_finds_nearly_every_plan_of_small_tasks_and_no_wrong_one() {
    for name in [StrategyName::Agenda, StrategyName::Frontier, StrategyName::Width] {
        let (solvable, solved) = (Cell::new(0), Cell::new(0));
        let count = |has_plan: bool, plan: Option<Vec<usize>>| {
            solvable.set(solvable.get() + usize::from(has_plan));
            solved.set(solved.get() + usize::from(plan.is_some()));
        };
        let words = select(&["", "layers=false", "improve_plan=false random_seed=1"]);
        check(0, 600, (prop_oneof![model::small(), model::with_preconditions(5)], words.clone()), |(model, words)| {
            let plan = plan_of(&task_of(&model), name, words);
            assert!(plan.as_ref().is_none_or(|plan| model.is_plan(plan)), "{plan:?}");
            count(model.least_cost().is_some(), plan);
        });
        check(0, 600, (sas_model::tasks(2..6, 3..10), words), |(model, words)| {
            let task = crate::read_task(model.to_sas().as_bytes(), "model").unwrap();
            let plan = plan_of(&task, name, words);
            assert!(plan.as_ref().is_none_or(|plan| model.is_plan(plan)), "{plan:?}");
            count(model.least(|_| 1).is_some(), plan);
        });
        assert!(solvable.get() >= 300 && 100 * solved.get() >= 95 * solvable.get(), "{solved:?} of {solvable:?}");
    }
}

#[test]
fn a_subplan_with_folded_constants_ends_with_a_fact_exactly_if_the_plain_formula_can() {
    let steps = select(&[StepKind::Sweep, StepKind::Exists, StepKind::Sequential]);
    let cases = (model::small(), steps, 1..3usize, any::<bool>(), select(&["", "layers=false"]));
    check(0, 1000, cases, |(model, steps, horizon, is_brief, words)| {
        let task = task_of(&model);
        with_problem(&task, words, |problem, slot| {
            let (monitor, context) = (slot.monitor, Context::new(problem, steps, slot));
            let (labels, facts): (Vec<Label>, Vec<Fact>) =
                (task.labels().collect(), Fact::all(task.fact_count()).collect());
            let free = vec![false; task.factor_count()];
            let (subplan, folded) = Subplan::encoded(
                &context,
                &task.initial_state(),
                &free,
                &labels,
                &facts,
                if is_brief { SubplanKind::Narrow } else { SubplanKind::Long },
            )
            .unwrap();
            let (own, request) = (&subplan.subtask.task, crate::encode::Request::plain(steps));
            let plain = crate::encode::Encoding::new(own, request, problem.settings, monitor).unwrap();
            for &fact in subplan.subgoal() {
                let [found, expected] = [&folded, &plain].map(|encoding| {
                    let mut formula = Formula::new(encoding, problem.settings, monitor).unwrap();
                    formula.fix_horizon(encoding, horizon, None, monitor).unwrap();
                    match formula.solve_for(encoding, &[], &[fact], 10_000, monitor).unwrap() {
                        Verdict::Plan(found) => Some(found),
                        _ => None,
                    }
                });
                assert_eq!(found.is_some(), expected.is_some());
                let Some(found) = found else { continue };
                assert!(found.end.len() == own.factor_count() && found.end.contains(&fact));
                assert!(own.with_goals(found.end.iter().copied()).check(found.labels).is_ok());
            }
        });
    });
}

#[test]
fn a_macro_does_what_its_labels_do() {
    let checked = Cell::new(0);
    check(0, 30, model::puzzles(), |model| {
        let task = task_of(&model);
        let Some(macros) = Macros::find(&task, &Monitor::unattended()).unwrap() else { return };
        let after = |task: &Task, labels: &[Label]| {
            let mut state = task.initial_state();
            for (factor, relation) in labels.iter().flat_map(|&label| task.relations(label)) {
                state[factor.index()] = relation.from(state[factor.index()])[0].target;
            }
            state
        };
        for label in macros.task.labels() {
            assert_eq!(after(&macros.task, &[Label(0), label]), after(&task, &macros.expand(&[Label(0), label])));
            checked.set(checked.get() + 1);
        }
    });
    assert!(checked.get() >= 1000, "{checked:?}");
}

#[test]
fn macros_solve_nearly_every_scrambled_puzzle_that_has_some() {
    let (tried, solved) = (Cell::new(0), Cell::new(0));
    check(0, 60, model::puzzles(), |model| {
        let task = task_of(&model);
        let search =
            |problem: Problem, slot: Slot| Some(plan_within(500, &mut MacroSearch::new(problem, slot).unwrap()?));
        let Some(plan) = with_problem(&task, "", search) else { return };
        assert!(plan.as_ref().is_none_or(|plan| model.is_plan(plan)), "{plan:?}");
        tried.set(tried.get() + 1);
        solved.set(solved.get() + usize::from(plan.is_some()));
    });
    assert!(tried.get() >= 30 && 10 * solved.get() >= 9 * tried.get(), "{solved:?} of {tried:?}");
}

#[test]
fn a_subplan_of_the_frontier_takes_the_road_that_needs_the_least_fuel() {
    for best_road in 0..6 {
        let burning = |road: usize| if road == best_road { 1 } else { 2 + road };
        let driving = (0..6).map(|road| (burning(road)..20).map(|fuel| (fuel, fuel - burning(road))).collect());
        let fuel = System { states: 20, init: 19, goals: (0..20).collect(), transitions: driving.collect() };
        let truck = System { states: 2, init: 0, goals: [1].into(), transitions: vec![[(0, 1)].into(); 6] };
        let task = task_of(&Model { costs: vec![1; 6], systems: vec![truck, fuel] });
        assert_eq!(plan_of(&task, StrategyName::Frontier, ""), Some(vec![best_road]));
    }
}

#[test]
fn a_neighbourhood_with_all_states_has_the_cheapest_plan() {
    let gains = Cell::new(0);
    check(0, 2000, prop_oneof![model::small(), model::with_preconditions(5)], |model| {
        let task = task_of(&model);
        let Some(labels) = plan_of(&task, StrategyName::Width, "") else { return };
        let plan = task.check(labels.into_iter().map(Label::new).collect()).unwrap();
        let (cheaper, _) = Neighbourhoods::new(&task).unwrap().improve(&plan, usize::MAX);
        assert!(cheaper.as_ref().is_none_or(|labels| model.is_plan(&indices(labels))), "{cheaper:?}");
        assert_eq!(Some(task.cost_of(cheaper.as_deref().unwrap_or(plan.labels())).0), model.least_cost());
        gains.update(|count| count + usize::from(cheaper.is_some()));
    });
    assert!(gains.get() >= 20, "{gains:?}");
}

#[test]
fn errands_make_a_plan_fit_where_the_fuel_only_lasts_for_the_shortest_tour() {
    // A van on a line of places fetches a parcel from each, and must be back. Label `place` fetches, and two more drive.
    const PLACES: usize = 9;
    let (forth, back) = (PLACES, PLACES + 1);
    let system = |states: usize,
                  init: usize,
                  goals: BTreeSet<usize>,
                  of_label: &dyn Fn(usize) -> Option<Vec<(usize, usize)>>| {
        let transitions =
            (0..PLACES + 2).map(|label| of_label(label).map_or(model::loops(states), BTreeSet::from_iter));
        System { states, init, goals, transitions: transitions.collect() }
    };
    let with_fuel = |fuel: usize| {
        let van = system(PLACES, 4, [4].into(), &|label| match label {
            _ if label == forth => Some((1..PLACES).map(|place| (place - 1, place)).collect()),
            _ if label == back => Some((1..PLACES).map(|place| (place, place - 1)).collect()),
            place => Some(vec![(place, place)]),
        });
        let burning = |label: usize| (label >= forth).then(|| (1..=fuel).map(|level| (level, level - 1)).collect());
        let parcels =
            (0..PLACES).map(|place| system(2, 0, [1].into(), &|label| (label == place).then(|| vec![(0, 1)])));
        let systems = parcels.chain([van, system(fuel + 1, fuel, (0..=fuel).collect(), &burning)]).collect();
        Model { costs: vec![1; PLACES + 2], systems }
    };
    let enough = with_fuel(2 * (PLACES - 1));
    for words in ["", "random_seed=1", "random_seed=2"] {
        assert!(enough.is_plan(&plan_of(&task_of(&enough), StrategyName::Errands, words).unwrap()));
    }
    assert_eq!(plan_of(&task_of(&with_fuel(2 * (PLACES - 1) - 1)), StrategyName::Errands, ""), None);
}

/// Whether some labels that are not in `plan` complete it, each once.
fn can_be_completed(model: &Model, plan: &[usize]) -> bool {
    let mut unused = (0..model.costs.len()).filter(|label| !plan.contains(label));
    model.is_plan(plan) || unused.any(|label| can_be_completed(model, &[plan, &[label]].concat()))
}

/// The first labels of a model, without the transitions that lead back.
fn only_forward(mut model: Model) -> Model {
    const LABELS: usize = 5;
    model.costs.truncate(LABELS);
    for system in &mut model.systems {
        system.init = 0;
        system.transitions.truncate(LABELS);
        system.transitions.iter_mut().for_each(|own| own.retain(|(source, target)| source <= target));
    }
    model
}

#[test]
fn flows_find_a_plan_without_cycles_exactly_if_one_has_each_label_once() {
    let answers = [Cell::new(0), Cell::new(0)];
    check(0, 1000, prop_oneof![model::small(), model::with_preconditions(4)], |model| {
        let model = only_forward(model);
        let plan = plan_of(&task_of(&model), StrategyName::Flows, "");
        assert!(plan.as_ref().is_none_or(|plan| model.is_plan(plan)), "{plan:?}");
        assert_eq!(plan.is_some(), can_be_completed(&model, &[]));
        answers[usize::from(plan.is_some())].update(|count| count + 1);
    });
    assert!(answers.iter().all(|count| count.get() >= 100), "{answers:?}");
}

#[test]
fn merging_cycles_away_keeps_the_plans() {
    let merged = Cell::new(0);
    check(0, 1000, model::small(), |model| {
        let mut model = only_forward(model);
        // A flag for "the first factor is in an odd state" has cycles.
        let Some(first) = model.systems.first() else { return };
        let parities = |own: &model::Transitions| own.iter().map(|(source, target)| (source % 2, target % 2)).collect();
        let transitions = first.transitions.iter().map(parities).collect();
        model.systems.push(System { states: 2, init: 0, goals: [0].into(), transitions });
        let task = task_of(&model);
        let Some(acyclic) = without_cycles(&task) else { return };
        let mut sequences = vec![Vec::new()];
        while let Some(labels) = sequences.pop() {
            assert_eq!(acyclic.check(labels.clone()).is_ok(), model.is_plan(&indices(&labels)), "{labels:?}");
            sequences.extend(task.labels().filter(|_| labels.len() < 3).map(|label| [&labels[..], &[label]].concat()));
        }
        merged.update(|count| count + usize::from(acyclic.factor_count() < task.factor_count()));
    });
    assert!(merged.get() >= 10, "{merged:?}");
}

#[test]
fn flows_find_a_knights_tour_exactly_on_the_boards_that_have_one() {
    // From a corner. The knight's own factor has cycles, but each leap uses up its square.
    let tour = |rows: usize, columns: usize| {
        let squares = rows * columns;
        let is_a_leap =
            |a: usize, b: usize| (a / columns).abs_diff(b / columns) * (a % columns).abs_diff(b % columns) == 2;
        let leaps_to = |to| (0..squares).filter(|&from| is_a_leap(from, to)).map(|from| (from, to)).collect();
        let transitions = (1..squares).map(leaps_to).collect();
        let knight = System { states: squares, init: 0, goals: (0..squares).collect(), transitions };
        let square = |own: usize| {
            let transitions = (1..squares).map(|to| if to == own { [(0, 1)].into() } else { model::loops(2) });
            System { states: 2, init: 0, goals: [1].into(), transitions: transitions.collect() }
        };
        Model { costs: vec![1; squares - 1], systems: (1..squares).map(square).chain([knight]).collect() }
    };
    for (rows, columns, has_one) in [(3, 4, true), (4, 4, false), (3, 5, false), (5, 5, true), (6, 6, true)] {
        let model = tour(rows, columns);
        let plan = plan_of(&task_of(&model), StrategyName::Flows, "");
        assert_eq!(plan.map(|plan| model.is_plan(&plan)), has_one.then_some(true), "{rows} by {columns}");
    }
}

#[test]
fn flows_forbid_tours_that_the_start_does_not_lead_to() {
    // A walk from a corner through each cell of a board: a cell is fresh, then has the walker, and then is left.
    let walk = |side: usize, last: usize| {
        let is_next = |a: usize, b: usize| (a / side).abs_diff(b / side) + (a % side).abs_diff(b % side) == 1;
        let pairs = (0..side * side).flat_map(|from| (0..side * side).map(move |to| (from, to)));
        let steps = Vec::from_iter(pairs.filter(|&(from, to)| is_next(from, to)));
        let cell = |cell: usize| {
            let of_step = |&(from, to): &(usize, usize)| match cell {
                _ if cell == from => [(1, 2)].into(),
                _ if cell == to => [(0, 1)].into(),
                _ => model::loops(3),
            };
            let (init, goal) = (usize::from(cell == 0), if cell == last { 1 } else { 2 });
            System { states: 3, init, goals: [goal].into(), transitions: steps.iter().map(of_step).collect() }
        };
        Model { costs: vec![1; steps.len()], systems: (0..side * side).map(cell).collect() }
    };
    let to_the_centre = walk(7, 24);
    assert!(to_the_centre.is_plan(&plan_of(&task_of(&to_the_centre), StrategyName::Flows, "").unwrap()));
    // The walker cannot leave the centre, but the other cells make up a ring.
    let mut ring = walk(3, 4);
    (ring.systems[0].init, ring.systems[4].init) = (0, 1);
    assert_eq!(plan_of(&task_of(&ring), StrategyName::Flows, ""), None);
}
