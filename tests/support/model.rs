//! Tasks in the plainest form, and random ones. Nothing here comes from the crate under test.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::json;
use std::collections::BTreeSet;
use std::num::NonZeroU32;

pub type Transitions = BTreeSet<(usize, usize)>;

#[derive(Clone, Debug)]
pub struct System {
    pub states: usize,
    pub init: usize,
    pub goals: BTreeSet<usize>,
    /// By label. An irrelevant label has all its loops here.
    pub transitions: Vec<Transitions>,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub costs: Vec<u64>,
    pub systems: Vec<System>,
}

pub fn loops(states: usize) -> Transitions {
    (0..states).map(|state| (state, state)).collect()
}

impl Model {
    pub fn to_json(&self) -> String {
        let labels: Vec<_> = self
            .costs
            .iter()
            .enumerate()
            .map(|(label, cost)| json!({"name": format!("l{label}"), "cost": cost}))
            .collect();
        let factor = |system: &System| {
            let groups: Vec<_> = system
                .transitions
                .iter()
                .enumerate()
                .map(|(label, all)| json!({"labels": [label], "transitions": all}))
                .collect();
            json!({"states": system.states, "init": system.init, "goals": system.goals, "groups": groups})
        };
        json!({"format": 1, "labels": labels, "factors": self.systems.iter().map(factor).collect::<Vec<_>>()})
            .to_string()
    }
}

/// The shapes that operators, label reduction and shrinking give a label.
fn transitions(states: usize, irrelevance: u32) -> impl Strategy<Value = Transitions> {
    let state = move || 0..states;
    prop_oneof![
        irrelevance => Just(loops(states)),
        4 => vec(state(), 1..3).prop_map(|at| at.into_iter().map(|state| (state, state)).collect()),
        8 => (state(), state()).prop_map(|transition| Transitions::from([transition])),
        3 => state().prop_map(move |target| (0..states).map(|source| (source, target)).collect()),
        2 => vec(state(), states).prop_map(|targets| targets.into_iter().enumerate().collect()),
        6 => vec((state(), state()), 2..7).prop_map(|all| all.into_iter().collect()),
        1 => (state(), state()).prop_map(move |extra| loops(states).into_iter().chain([extra]).collect()),
        1 => vec((state(), state()), 0..2).prop_map(|all| all.into_iter().collect()),
    ]
}

fn system(states: impl Strategy<Value = usize>, labels: usize, irrelevance: u32) -> impl Strategy<Value = System> {
    states.prop_flat_map(move |states| {
        let goals = prop_oneof![1 => Just((0..states).collect::<Vec<_>>()), 3 => vec(0..states, 1..3)];
        // A label may repeat the one before it, which makes groups.
        let all = vec((transitions(states, irrelevance), prop::bool::weighted(0.2)), labels);
        (0..states, goals, all).prop_map(move |(init, goals, all)| {
            let mut transitions: Vec<Transitions> = Vec::new();
            for (own, repeats) in all {
                transitions.push(transitions.last().filter(|_| repeats).cloned().unwrap_or(own));
            }
            System { states, init, goals: goals.into_iter().collect(), transitions }
        })
    })
}

/// Pieces in a row, which each label permutes, scrambled by some labels. Each piece numbers the places in its own way.
pub fn puzzles() -> impl Strategy<Value = Model> {
    let parts = |size: usize| {
        let permutation = Just(Vec::from_iter(0..size)).prop_shuffle();
        (vec(permutation.clone(), 2..4), vec(permutation, size), vec(0..2usize, 0..30))
    };
    (5..9usize).prop_flat_map(parts).prop_map(|(turns, numberings, scramble)| {
        let piece = |(home, own): (usize, &Vec<usize>)| System {
            states: own.len(),
            init: own[scramble.iter().fold(home, |place, &turn| turns[turn][place])],
            goals: BTreeSet::from([own[home]]),
            transitions: turns
                .iter()
                .map(|turn| turn.iter().zip(own).map(|(&to, &from)| (from, own[to])).collect())
                .collect(),
        };
        Model { costs: vec![1; turns.len()], systems: numberings.iter().enumerate().map(piece).collect() }
    })
}

fn models(
    labels: std::ops::Range<usize>,
    factors: std::ops::Range<usize>,
    states: usize,
    irrelevance: u32,
) -> BoxedStrategy<Model> {
    let parts = move |labels| (vec(0..4u64, labels), vec(system(1..=states, labels, irrelevance), factors.clone()));
    labels.prop_flat_map(parts).prop_map(|(costs, systems)| Model { costs, systems }).boxed()
}

/// Few enough labels to try every set of them in every state.
pub fn tiny() -> BoxedStrategy<Model> {
    prop_oneof![3 => models(0..6, 0..4, 4, 14), 1 => shared_effects()].boxed()
}

/// Enough labels, and enough of them irrelevant, for long plans and for transformations to have work.
pub fn small() -> BoxedStrategy<Model> {
    prop_oneof![models(4..14, 1..5, 5, 30), models(8..20, 3..6, 4, 60)].boxed()
}

/// Operators with preconditions, so that plans are long and kinds of step differ, at zero, small and huge costs.
pub fn with_preconditions(factors: usize) -> BoxedStrategy<Model> {
    const STATES: usize = 3;
    let cost = prop::sample::select(&[0, 1, 1, 3, 1000, 2_147_483_646, 2_147_483_647]);
    let fact = move || (0..factors, 0..STATES);
    let operator = (fact(), 1..STATES, vec(fact(), 0..3), cost);
    let parts = (vec(operator, 3 * factors..5 * factors), vec((0..STATES, 0..STATES), factors));
    let model = parts.prop_map(|(operators, ends)| {
        let system = |(factor, (init, goal)): (usize, (usize, usize))| {
            let transitions = operators.iter().map(|((moved, source), stride, conditions, _)| {
                match conditions.iter().find(|(other, _)| *other == factor) {
                    _ if *moved == factor => [(*source, (source + stride) % STATES)].into(),
                    Some(&(_, state)) => [(state, state)].into(),
                    None => loops(STATES),
                }
            });
            System { states: STATES, init, goals: [goal].into(), transitions: transitions.collect() }
        };
        Model {
            systems: ends.into_iter().enumerate().map(system).collect(),
            costs: operators.iter().map(|operator| operator.3).collect(),
        }
    });
    model.boxed()
}

/// Labels that move several factors at once, so that pairs of facts rarely show whether there is a plan.
/// Some labels run a factor down from any state but its last, and some only read one.
pub fn exchanges() -> BoxedStrategy<Model> {
    let parts = |(factors, states): (usize, usize)| {
        let part = prop_oneof![
            6 => (0..states, 1..states).prop_map(move |(from, stride)| Transitions::from([(from, (from + stride) % states)])),
            2 => Just((1..states).map(|from| (from, from - 1)).collect()),
            2 => (0..states).prop_map(move |stride| (0..states).map(|from| (from, (from + stride) % states)).collect()),
            1 => transitions(states, 1),
        ];
        let label = proptest::collection::btree_map(0..factors, part, 2..4);
        let ends = vec((0..states, proptest::option::weighted(0.8, 0..states)), factors);
        (vec(label, 2 * factors..factors * (states + 2)), ends).prop_map(move |(labels, ends)| {
            let system = |(factor, &(init, goal)): (usize, &(usize, Option<usize>))| System {
                states,
                init,
                goals: goal.map_or_else(|| (0..states).collect(), |goal| [goal].into()),
                transitions: labels
                    .iter()
                    .map(|parts| parts.get(&factor).cloned().unwrap_or_else(|| loops(states)))
                    .collect(),
            };
            Model { costs: vec![1; labels.len()], systems: ends.iter().enumerate().map(system).collect() }
        })
    };
    prop_oneof![(4..8usize, Just(2)), (3..6usize, Just(3)), (3..5usize, 4..6usize)].prop_flat_map(parts).boxed()
}

/// Counters, and labels that take from some and give to others. Few give more than they take.
pub fn transfers() -> BoxedStrategy<Model> {
    const LEVELS: usize = 3;
    let amounts =
        prop::sample::select(&[[-1, 1, 0], [-1, 1, 0], [-1, 1, 0], [-1, -1, 1], [-1, -1, 2], [-2, 1, 1], [-1, 1, 1]]);
    let parts = move |factors: usize| {
        let label = (Just(Vec::from_iter(0..factors)).prop_shuffle(), amounts.clone());
        (vec(label, factors..3 * factors), vec((0..LEVELS, 0..LEVELS), factors))
    };
    let model = (4..7usize).prop_flat_map(parts).prop_map(|(labels, ends)| {
        let system = |(factor, &(init, goal)): (usize, &(usize, usize))| {
            let transitions = labels.iter().map(|(order, amounts): &(Vec<usize>, [isize; 3])| {
                let amount =
                    order.iter().zip(amounts).find(|(other, _)| **other == factor).map_or(0, |(_, amount)| *amount);
                (0..LEVELS)
                    .filter_map(|from| Some((from, from.checked_add_signed(amount).filter(|&to| to < LEVELS)?)))
                    .collect()
            });
            System { states: LEVELS, init, goals: [goal].into(), transitions: transitions.collect() }
        };
        Model { costs: vec![1; labels.len()], systems: ends.iter().enumerate().map(system).collect() }
    });
    model.boxed()
}

/// Tiles that slide into the one gap, on a board of five cells with random edges. Tile 0 is the gap.
pub fn sliding() -> BoxedStrategy<Model> {
    const CELLS: usize = 5;
    // Only a board without odd cycles has a parity.
    let edges = [(0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (1, 4), (2, 3)];
    let parts = (prop::sample::subsequence(edges.to_vec(), 5..7), Just(Vec::from_iter(0..CELLS)).prop_shuffle());
    let model = parts.prop_map(|(edges, start)| {
        let moves = edges.iter().flat_map(|&(a, b)| (1..CELLS).flat_map(move |tile| [(tile, a, b), (tile, b, a)]));
        let system = |cell: usize| {
            let transitions = moves.clone().map(|(tile, from, to)| match cell {
                _ if cell == from => [(tile, 0)].into(),
                _ if cell == to => [(0, tile)].into(),
                _ => loops(CELLS),
            });
            System { states: CELLS, init: start[cell], goals: [cell].into(), transitions: transitions.collect() }
        };
        Model { costs: vec![1; moves.clone().count()], systems: (0..CELLS).map(system).collect() }
    });
    model.boxed()
}

/// Each label switches on a factor of its own, and all move one more factor, often to the same state.
/// That is what tells chains from self-loop parallelism.
pub fn shared_effects() -> BoxedStrategy<Model> {
    let to_one_state =
        || vec(0..3usize, 1..4).prop_map(|sources| sources.into_iter().chain([0]).map(|source| (source, 1)).collect());
    let model = |shared: Vec<Transitions>| {
        let labels = shared.len();
        let switch = |own| System {
            states: 2,
            init: 0,
            goals: [1].into(),
            transitions: (0..labels).map(|label| if label == own { [(0, 1)].into() } else { loops(2) }).collect(),
        };
        let common = System { states: 3, init: 0, goals: [0, 1, 2].into(), transitions: shared };
        Model { costs: vec![1; labels], systems: (0..labels).map(switch).chain([common]).collect() }
    };
    vec(prop_oneof![5 => to_one_state(), 1 => transitions(3, 1)], 2..4).prop_map(model).boxed()
}

/// One factor beyond the paper's limit for pairwise at-most-one, with a goal that is a few labels away.
pub fn wide() -> BoxedStrategy<Model> {
    let model = |(states, strides, path): (usize, Vec<usize>, Vec<usize>)| {
        let targets = |stride: usize| {
            (0..states)
                .flat_map(move |state| [(state, (state + stride) % states), (state, (state * 2 + stride) % states)])
        };
        let goal = path.iter().map(|&label| strides[label]).sum::<usize>() % states;
        let transitions = strides.iter().map(|&stride| targets(stride).collect()).collect();
        Model { costs: vec![1; 2], systems: vec![System { states, init: 0, goals: [goal].into(), transitions }] }
    };
    (257..270usize, vec(1..250usize, 2), vec(0..2usize, 2)).prop_map(model).boxed()
}

fn setting<T: std::str::FromStr<Err: std::fmt::Debug>>(name: &str, default: T) -> T {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Runs a property on `cases` values, or FTSAT_TEST_FACTOR times as many. The seed is fixed, so a failure repeats;
/// FTSAT_TEST_SEED picks another.
pub fn check<S: Strategy>(seed: u64, cases: u32, values: S, property: impl Fn(S::Value)) {
    let (offset, cases) = (setting("FTSAT_TEST_SEED", 0), cases * setting("FTSAT_TEST_FACTOR", NonZeroU32::MIN).get());
    let bytes = [seed, offset, 1, 2].map(u64::to_le_bytes).concat();
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 300, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &bytes));
    let outcome = runner.run(&values, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
