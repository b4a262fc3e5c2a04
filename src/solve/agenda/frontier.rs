//! A frontier of stops, in place of one trail. No goal is protected, and a leg may aim at any progress.
//!
//! The stops that are nearest to the goal in the relaxation, and those that are most novel, are extended in turn.

use super::context::Context;
use super::scouting::scout;
use crate::analysis::{Combine, Novelty, PlainView, UNREACHED, relaxed_plan};
use crate::error::Result;
use crate::options::StepKind;
use crate::solve::problem::{Found, Problem};
use crate::solve::strategy::{Progress, Slot, Strategy, Work};
use crate::task::{FactorId, State, scramble};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// A stop is extended this many times at most.
const ROUNDS: u32 = 4;
/// This many extensions count as its first try.
const FIRST_TRY: usize = 20;
/// What a stop takes besides its state.
const STOP_BYTES: usize = 600;

struct Stop {
    state: Rc<[State]>,
    parent: Option<usize>,
    /// From the parent.
    leg: Found,
    /// Of all legs so far.
    cost: u64,
    /// The labels of a relaxed plan.
    distance: usize,
    open_goals: usize,
    rounds: u32,
}

/// The least key comes first. An entry is stale once its stop has had that round.
type Queue = BinaryHeap<Reverse<([usize; 3], usize, u32)>>;

pub(in crate::solve) struct Frontier<'a> {
    context: Context<'a>,
    goals: Vec<FactorId>,
    stops: Vec<Stop>,
    seen: FxHashSet<Rc<[State]>>,
    novelty: Novelty,
    queues: [Queue; 2],
    turn: usize,
    nearest: usize,
    spent: Work,
}

impl<'a> Frontier<'a> {
    pub fn new(problem: Problem<'a>, steps: StepKind, slot: Slot<'a>) -> Self {
        Self {
            goals: problem
                .task
                .numbered_factors()
                .filter(|(_, factor)| factor.restricts_goal())
                .map(|(id, _)| id)
                .collect(),
            context: Context::new(problem, steps, slot),
            stops: Vec::new(),
            seen: FxHashSet::default(),
            novelty: Novelty::default(),
            queues: Default::default(),
            turn: 0,
            nearest: usize::MAX,
            spent: 0,
        }
    }

    /// Returns the plan if the leg ends at a goal.
    fn arrive(&mut self, parent: Option<usize>, mut leg: Found) -> Option<Found> {
        let Context { problem, graph, slot, .. } = &self.context;
        let task = problem.task;
        let cost = parent.map_or(0, |parent| self.stops[parent].cost) + task.cost_of(&leg.labels);
        let mut state = parent.map_or_else(|| task.initial_state(), |parent| self.stops[parent].state.to_vec());
        std::mem::take(&mut leg.end)
            .into_iter()
            .map(|fact| task.locate(fact))
            .for_each(|(factor, own)| state[factor.index()] = own);
        task.logic().axioms.evaluate(&mut state);
        let state: Rc<[State]> = state.into();
        if problem.bound.is_some_and(|bound| cost >= bound) || !self.seen.insert(state.clone()) {
            return None;
        }
        let distances = graph.explore(&PlainView::state(graph.task, &state), Combine::Sum);
        self.spent += graph.size() as Work;
        if self.goals.iter().any(|&goal| distances.goal_distance(task, goal) == UNREACHED) {
            return None;
        }
        let distance = relaxed_plan(graph, &distances, &self.goals).labels.len();
        let open_goals = self.goals.iter().filter(|&&goal| !task.factor(goal).is_goal(state[goal.index()])).count();
        if distance < self.nearest {
            self.nearest = distance;
            slot.monitor.detail(format!("{}: distance {distance} after {} stops", slot.name, self.stops.len()));
            slot.show(format!("{} at distance {distance}", slot.name));
        }
        let novelty = self.novelty.note(task, open_goals, &state);
        self.stops.push(Stop { state, parent, leg, cost, distance, open_goals, rounds: 0 });
        self.enqueue(self.stops.len() - 1, novelty);
        let most = self.context.problem.settings.max_horizon;
        (open_goals == 0).then(|| self.plan()).filter(|plan| most.is_none_or(|most| plan.horizon as u64 <= most))
    }

    fn enqueue(&mut self, number: usize, novelty: u8) {
        let Stop { distance, open_goals, rounds, .. } = self.stops[number];
        self.queues[0].push(Reverse(([distance + 2 * rounds as usize, open_goals, 0], number, rounds)));
        self.queues[1].push(Reverse(([novelty.into(), open_goals, distance], number, rounds)));
    }

    fn next_stop(&mut self) -> Option<usize> {
        let queue = &mut self.queues[self.turn % 2];
        self.turn += 1;
        std::iter::from_fn(|| queue.pop())
            .find(|&Reverse((_, number, round))| self.stops[number].rounds == round)
            .map(|Reverse((_, number, _))| number)
    }

    /// All legs up to the newest stop.
    fn plan(&self) -> Found {
        let way: Vec<&Stop> =
            std::iter::successors(self.stops.last(), |stop| stop.parent.map(|parent| &self.stops[parent])).collect();
        Found::joined(way.iter().rev().map(|stop| &stop.leg))
    }
}

impl Strategy for Frontier<'_> {
    fn advance(&mut self) -> Result<Progress> {
        if self.turn == 0 {
            self.turn = 1;
            return Ok(self.arrive(None, Found::default()).map_or(Progress::Running, Progress::Found));
        }
        let Some(number) = self.next_stop().filter(|_| self.bytes() < self.context.slot.memory) else {
            return Ok(Progress::GaveUp);
        };
        self.context.random = scramble(self.context.random);
        let stop = &self.stops[number];
        let (legs, work) = scout(&self.context, &self.goals, &stop.state, stop.rounds, |fact| {
            !self.novelty.has_seen(stop.open_goals, fact)
        })?;
        self.spent += work;
        self.stops[number].rounds += 1;
        if self.stops[number].rounds < ROUNDS {
            self.enqueue(number, 3);
        }
        Ok(legs.into_iter().find_map(|leg| self.arrive(Some(number), leg)).map_or(Progress::Running, Progress::Found))
    }

    fn spent(&self) -> Work {
        self.spent
    }

    fn bytes(&self) -> u64 {
        (self.seen.len() * (STOP_BYTES + 4 * self.context.problem.task.factor_count())) as u64
    }

    fn make_room(&mut self) {
        self.queues = Default::default();
    }

    fn deserves_overtime(&self) -> bool {
        self.nearest > 0 && self.turn < FIRST_TRY
    }
}
