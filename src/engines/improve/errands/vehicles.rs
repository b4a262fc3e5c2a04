//! Vehicles: factors that some labels move without regard to any other factor.

use crate::task::{Dijkstra, FactorId, Label, Lists, State, Task};
use std::cell::OnceCell;

/// The cost of a way that does not exist. Sums of a few stay far from overflow.
pub(super) const NO_WAY: i64 = 1 << 56;
/// The table of a vehicle's ways grows with the square of its states.
const MOST_STATES: usize = 2000;

/// The cheapest way to a state: its cost, its length, and its last move with the state before it.
type Way = (i64, u32, Label, State);

struct Vehicle {
    /// For each state, the cheapest label of each group that leaves it, with its target.
    moves: Lists<(Label, State)>,
    /// By start and end. Each row is made when it is first needed.
    ways: Vec<OnceCell<Vec<Way>>>,
}

pub(super) struct Vehicles<'a> {
    task: &'a Task,
    by_factor: Vec<Option<Vehicle>>,
}

impl<'a> Vehicles<'a> {
    pub fn new(task: &'a Task) -> Self {
        let by_factor = task.factors().iter().map(|factor| {
            let own = factor.moving_groups().filter_map(|group| {
                Some((task.private_labels(group).min_by_key(|&label| task.label_cost(label))?, &group.relation))
            });
            let own = Vec::from_iter(own);
            let moves = own
                .iter()
                .flat_map(|&(label, each)| each.non_loops().map(move |t| (t.source.index(), (label, t.target))));
            (!own.is_empty() && factor.size <= MOST_STATES)
                .then(|| Vehicle { moves: Lists::new(factor.size, moves), ways: vec![OnceCell::new(); factor.size] })
        });
        Self { task, by_factor: by_factor.collect() }
    }

    pub fn has(&self, factor: FactorId) -> bool {
        self.by_factor[factor.index()].is_some()
    }

    /// The other factors that have a goal.
    pub fn cargo_goals(&self) -> Vec<FactorId> {
        self.task.factors_with_goal().into_iter().filter(|&goal| !self.has(goal)).collect()
    }

    /// Whether the label concerns one vehicle and nothing else.
    pub fn is_own_move(&self, label: Label) -> bool {
        matches!(self.task.parts(label), [only] if self.has(only.factor))
    }

    pub fn cost(&self, vehicle: FactorId, from: State, to: State) -> i64 {
        if from == to { 0 } else { self.ways_from(vehicle, from)[to.index()].0 }
    }

    /// The goal state that costs least from here.
    pub fn nearest_goal(&self, vehicle: FactorId, from: State) -> State {
        let factor = self.task.factor(vehicle);
        let nearest = || factor.goals.iter().copied().min_by_key(|&goal| self.cost(vehicle, from, goal));
        if factor.is_goal(from) { from } else { nearest().unwrap_or(from) }
    }

    /// For a way that exists.
    pub fn append_way(&self, vehicle: FactorId, from: State, mut to: State, labels: &mut Vec<Label>) {
        let first = labels.len();
        while to != from {
            let (.., label, before) = self.ways_from(vehicle, from)[to.index()];
            labels.push(label);
            to = before;
        }
        labels[first..].reverse();
    }

    fn ways_from(&self, vehicle: FactorId, from: State) -> &[Way] {
        let Vehicle { moves, ways } = self.by_factor[vehicle.index()].as_ref().expect("it is a vehicle");
        ways[from.index()].get_or_init(|| {
            let mut search = Dijkstra::from([(from, (0, 0, Label(0), from))]);
            let mut row = vec![(NO_WAY, 0, Label(0), from); ways.len()];
            while let Some((state, way @ (cost, length, ..))) = search.settle() {
                row[state.index()] = way;
                for &(label, target) in &moves[state.index()] {
                    search.offer(target, (cost + i64::from(self.task.label_cost(label)), length + 1, label, state));
                }
            }
            row
        })
    }
}
