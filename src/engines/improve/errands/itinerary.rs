//! A plan without the vehicles' own moves, and what each factor goes through along it.

use super::vehicles::{NO_WAY, Vehicles};
use crate::task::{FactorId, Label, Plan, Relation, State, Task, Transition};
use std::rc::Rc;

/// A stop whose absence still shows after so many visits is taken to be needed.
const MOST_VISITS_AHEAD: usize = 50;

/// A label that is no vehicle's own move.
#[derive(Clone)]
pub(super) struct Stop {
    pub label: Label,
    /// One for each of the label's factors. A vehicle keeps to its transition, and another factor does so where it can.
    pub transitions: Rc<[Transition]>,
}

/// What a stop does in one factor.
#[derive(Clone, Copy)]
pub(super) struct Visit<'a> {
    pub position: usize,
    pub relation: &'a Relation,
    pub taken: Transition,
}

impl Visit<'_> {
    /// Where the stop would take a factor that is no vehicle, if that came to it in `state`.
    pub fn target_from(&self, state: State) -> Option<State> {
        if state == self.taken.source {
            return Some(self.taken.target);
        }
        let row = self.relation.from(state);
        row.iter().find(|t| t.target == self.taken.target).or(row.first()).map(|t| t.target)
    }
}

pub(super) struct Itinerary<'a> {
    pub task: &'a Task,
    pub vehicles: Rc<Vehicles<'a>>,
    pub stops: Vec<Stop>,
    /// By factor.
    visits: Vec<Vec<Visit<'a>>>,
    /// With the vehicles' own moves, also those to their goals.
    pub cost: i64,
    /// The visits that were made or looked at so far.
    pub work: usize,
}

impl<'a> Itinerary<'a> {
    /// Without stops.
    pub fn new(task: &'a Task, vehicles: Rc<Vehicles<'a>>) -> Self {
        Self { task, vehicles, stops: Vec::new(), visits: vec![Vec::new(); task.factor_count()], cost: 0, work: 0 }
    }

    pub fn follow_plan(&mut self, plan: &Plan) {
        let stop = |(position, &label): (usize, &Label)| {
            let taken = |factor| Transition::new(plan.state(factor, position), plan.state(factor, position + 1));
            Stop { label, transitions: self.task.parts(label).iter().map(|part| taken(part.factor)).collect() }
        };
        let stops = plan.labels().iter().enumerate().filter(|(_, label)| !self.vehicles.is_own_move(**label)).map(stop);
        self.follow(stops.collect());
    }

    /// Takes those of the `stops` that can be made in their order, in place of its own.
    pub fn follow(&mut self, mut stops: Vec<Stop>) {
        self.visits.iter_mut().for_each(Vec::clear);
        let (mut position, mut cost) = (0, 0);
        stops.retain(|stop| {
            let more = self.visit(stop, position);
            position += usize::from(more.is_some());
            cost += more.unwrap_or(0);
            more.is_some()
        });
        let vehicles = FactorId::all(self.visits.len()).filter(|&factor| self.vehicles.has(factor));
        self.cost = vehicles
            .map(|id| self.onward_cost(id, self.end(id), usize::MAX))
            .fold(cost, |sum, more| NO_WAY.min(sum + more));
        self.work += self.visits.len();
        self.stops = stops;
    }

    /// Returns its cost with the vehicles' ways to it. Nothing, and no change, if it cannot be made.
    fn visit(&mut self, stop: &Stop, position: usize) -> Option<i64> {
        let (task, mut cost) = (self.task, i64::from(self.task.label_cost(stop.label)));
        self.work += stop.transitions.len();
        for (done, ((factor, relation), &taken)) in task.relations(stop.label).zip(&*stop.transitions).enumerate() {
            let (state, mut visit) = (self.end(factor), Visit { position, relation, taken });
            if self.vehicles.has(factor) {
                cost += self.vehicles.cost(factor, state, taken.source);
            } else if let Some(target) = visit.target_from(state) {
                visit.taken = Transition::new(state, target);
            } else {
                cost = NO_WAY;
            }
            if cost >= NO_WAY {
                for part in &task.parts(stop.label)[..done] {
                    self.visits[part.factor.index()].pop();
                }
                return None;
            }
            self.visits[factor.index()].push(visit);
        }
        Some(cost)
    }

    pub fn visits(&self, factor: FactorId) -> &[Visit<'a>] {
        &self.visits[factor.index()]
    }

    /// How many of the factor's visits come before the stop at `position`.
    pub fn visits_before(&self, factor: FactorId, position: usize) -> usize {
        self.visits(factor).partition_point(|visit| visit.position < position)
    }

    /// The factor's state after so many of its visits.
    pub fn state_after(&self, factor: FactorId, visits: usize) -> State {
        self.visits(factor)[..visits].last().map_or(self.task.factor(factor).init, |visit| visit.taken.target)
    }

    pub fn end(&self, factor: FactorId) -> State {
        self.state_after(factor, self.visits(factor).len())
    }

    /// What it costs a vehicle that has made so many `visits` to go from `state` to its next one, or else to its goal.
    pub fn onward_cost(&self, vehicle: FactorId, state: State, visits: usize) -> i64 {
        let next = self.visits(vehicle).get(visits).map(|visit| visit.taken.source);
        self.vehicles.cost(vehicle, state, next.unwrap_or_else(|| self.vehicles.nearest_goal(vehicle, state)))
    }

    /// For a factor that is no vehicle and is in `state` after so many `visits`: that state, and those after each further
    /// visit. They end where it is as in the itinerary again, or before a visit that fails.
    pub fn deviating_states(&self, factor: FactorId, visits: usize, state: State) -> impl Iterator<Item = State> {
        let mut later = self.visits(factor)[visits..].iter();
        std::iter::successors(Some(state), move |&state| {
            later.next().and_then(|visit| visit.target_from(state).filter(|&next| next != visit.taken.target))
        })
    }

    /// The position of the stop that fails if those states end with `last`, after so many `visits`. The end of the
    /// itinerary if the factor loses its goal.
    pub fn failure(&self, factor: FactorId, visits: usize, last: State) -> Option<usize> {
        match self.visits(factor).get(visits) {
            Some(visit) => visit.target_from(last).is_none().then_some(visit.position),
            None => (!self.task.factor(factor).is_goal(last)).then_some(self.stops.len()),
        }
    }

    /// Whether a factor that is no vehicle gets through its visits and keeps its goal, without the one at `position`.
    /// Adds the visits that it looks at to the `lookups`.
    pub fn can_do_without(&self, factor: FactorId, position: usize, lookups: &mut usize) -> bool {
        let before = self.visits_before(factor, position);
        let states = self.deviating_states(factor, before + 1, self.state_after(factor, before));
        let (ahead, last) = states.take(MOST_VISITS_AHEAD + 1).enumerate().last().expect("the first state is given");
        *lookups += 4 + ahead;
        ahead < MOST_VISITS_AHEAD && self.failure(factor, before + 1 + ahead, last).is_none()
    }

    /// With the vehicles' own moves, each as late as it can be. For an itinerary whose cost is finite.
    pub fn labels(&self) -> Vec<Label> {
        let (mut state, mut labels) = (self.task.initial_state(), Vec::new());
        for Stop { label, transitions } in &self.stops {
            let taken = self.task.parts(*label).iter().map(|part| part.factor).zip(&**transitions);
            for (vehicle, taken) in taken.filter(|&(factor, _)| self.vehicles.has(factor)) {
                self.vehicles.append_way(vehicle, state[vehicle.index()], taken.source, &mut labels);
                state[vehicle.index()] = taken.target;
            }
            labels.push(*label);
        }
        for (vehicle, &end) in FactorId::all(state.len()).zip(&state).filter(|&(factor, _)| self.vehicles.has(factor)) {
            self.vehicles.append_way(vehicle, end, self.vehicles.nearest_goal(vehicle, end), &mut labels);
        }
        labels
    }
}
