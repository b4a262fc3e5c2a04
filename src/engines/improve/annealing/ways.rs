//! The way through one factor that ends earliest, counting what its labels need of other factors.
//!
//! - Helmert, "A Planning Heuristic Based on Causal Graph Analysis" (ICAPS 2004).

use super::counters::Counters;
use super::outlook::Outlook;
use crate::engines::Problem;
use crate::engines::improve::routes::Routes;
use crate::run::{TICKS, Time};
use crate::task::{Circuit, Dijkstra, FactorId, Label, Lists, Path, Relation, Shape, Signal, State, Task, scramble};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// Of the labels of one group, so many are compared.
const MOST_COMPARED: usize = 64;
/// What it is taken to cost to bring a comparison or a derived fact about, in mean labels.
const LABELS_FOR_A_DERIVED_FACT: Time = 3;
/// So many labels of a way tell where they have left the other factors.
const MOST_REMEMBERED: usize = 6;
/// Of all tables of distances together. Beyond that they are forgotten.
const MOST_DISTANCES: usize = 1 << 23;

/// For each state of a factor, if there is a way.
type Distances = Rc<[Option<Time>]>;

/// What makes one choice of ways differ from the next.
#[derive(Default)]
pub(super) struct Taste {
    pub seed: u64,
    /// In percent, the most that chance adds to a label's cost.
    pub noise: Time,
}

/// Where a way has come to.
#[derive(Clone, Copy)]
struct Arrival {
    state: State,
    time: Time,
    /// What counts against it besides.
    burden: Time,
    /// With the place of the arrival before.
    by: Option<(Label, usize)>,
}

/// An arrival, or a group of labels that leads on from one and is not rated yet.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Open {
    Arrival(usize),
    Exit(usize, u32, State),
}

pub(super) struct Ways<'a> {
    task: &'a Task,
    routes: Routes,
    /// For each fact, the states that lead there, each with the least cost of that.
    entries: Lists<(State, u32)>,
    /// For each fact, the factors that every label moves which leads there.
    companions: Vec<Vec<FactorId>>,
    /// Of the way that is being looked for.
    arrivals: Vec<Arrival>,
    /// By factor and group.
    least_costs: Vec<Vec<u32>>,
    distances: FxHashMap<(FactorId, &'a [State]), Distances>,
    distance_count: usize,
    /// Costs count as times, so that a dear label seems slow. Without time, no label is free.
    ticks_per_cost: Time,
    ticks_per_label: Time,
    pub outlook: Option<Outlook<'a>>,
    pub counters: Counters<'a>,
    /// By factor and group, one label of each action.
    actions: Rc<[Vec<Vec<Label>>]>,
    mean_cost: Time,
    pub taste: Taste,
    /// The factors that are on their way already. Nothing else may move them.
    pub busy: Vec<FactorId>,
    pub work: usize,
}

fn companions_of(task: &Task) -> Vec<Vec<FactorId>> {
    let moves = |label: Label, factor: FactorId| task.relation_in(label, factor).is_some_and(Relation::moves);
    let mut companions: Vec<Option<Vec<FactorId>>> = vec![None; task.fact_count()];
    for (id, factor) in task.numbered_factors() {
        for group in factor.moving_groups() {
            let mut shared = Vec::from_iter(task.parts(group.labels[0]).iter().map(|part| part.factor));
            shared.retain(|&other| other != id && group.labels.iter().all(|&label| moves(label, other)));
            for transition in group.relation.non_loops() {
                let known = companions[task.fact(id, transition.target).index()].get_or_insert_with(|| shared.clone());
                known.retain(|other| shared.contains(other));
            }
        }
    }
    companions.into_iter().map(Option::unwrap_or_default).collect()
}

impl<'a> Ways<'a> {
    /// The `path` shows which costs and times are usual, unless it takes no time.
    pub fn new(problem @ Problem { task, .. }: Problem<'a>, path: &Path) -> Self {
        let least_of = |labels: &[Label]| labels.iter().map(|&label| task.label_cost(label)).min().unwrap_or(0);
        let least_costs = Vec::from_iter(
            task.factors().iter().map(|own| Vec::from_iter(own.groups.iter().map(|own| least_of(&own.labels)))),
        );
        let entries = task.numbered_factors().zip(&least_costs).flat_map(|((id, factor), costs)| {
            factor.groups.iter().zip(costs).flat_map(move |(group, &cost)| {
                group.relation.non_loops().map(move |t| (task.fact(id, t.target).index(), (t.source, cost)))
            })
        });
        let (ticks_per_cost, ticks_per_label, mean_cost) = match task.timing().zip(path.timeline()) {
            Some((timing, timeline)) => {
                let mut usual =
                    Vec::from_iter(path.labels().iter().copied().zip(timeline.labels().iter().map(|own| own.timed)));
                if timeline.makespan() == 0 {
                    usual = task.labels().map(|label| (label, timing.label(label))).collect();
                }
                let costs = usual.iter().map(|&(label, _)| Time::from(task.label_cost(label))).sum::<Time>().max(1);
                let lasting = usual.iter().filter(|(_, timed)| timed.event.is_of_an_action());
                let ticks = lasting.fold(0, |sum: Time, (_, timed)| sum.saturating_add(timed.span.least));
                // Even a thousand of the dearest labels must not overflow.
                let ticks_per_cost = (ticks / costs).clamp(1, 1 << 32);
                (ticks_per_cost, 0, ticks_per_cost.saturating_mul(costs) / usual.len().max(1) as Time)
            }
            None => {
                let paid = task.costs().iter().filter(|&&cost| cost > 0).map(|&cost| Time::from(cost));
                let mean = TICKS * (paid.clone().sum::<Time>() / paid.count().max(1) as Time);
                (TICKS, (mean / 8).max(TICKS / 8), (mean / 2).max(TICKS / 8))
            }
        };
        let counters = Counters::new(task);
        let actions = task
            .factors()
            .iter()
            .map(|own| own.groups.iter().map(|group| counters.one_of_each_action(&group.labels)).collect())
            .collect();
        Self {
            task,
            counters,
            actions,
            routes: Routes::new(task),
            entries: Lists::new(task.fact_count(), entries),
            companions: companions_of(task),
            arrivals: Vec::new(),
            least_costs,
            distances: FxHashMap::default(),
            distance_count: 0,
            ticks_per_cost,
            ticks_per_label,
            mean_cost,
            outlook: Outlook::new(problem),
            taste: Taste::default(),
            busy: Vec::new(),
            work: 4 * task.part_count(),
        }
    }

    pub fn cost_of(&self, label: Label) -> Time {
        self.in_ticks(self.task.label_cost(label))
    }

    fn in_ticks(&self, cost: u32) -> Time {
        Time::from(cost) * self.ticks_per_cost + self.ticks_per_label
    }

    pub fn actions_of(&self, factor: FactorId, group: u32) -> &[Label] {
        &self.actions[factor.index()][group as usize]
    }

    /// The groups that leave a state, each with a target.
    pub fn exits(&self, factor: FactorId, state: State) -> &[(u32, State)] {
        self.routes.exits(self.task.fact(factor, state))
    }

    /// From a `state` of the factor to one of the `targets`, with what the outlook adds.
    fn distance(&mut self, factor: FactorId, state: State, targets: &'a [State]) -> Option<Time> {
        let own = match self.task.is_derived(factor) {
            true => LABELS_FOR_A_DERIVED_FACT * self.mean_cost,
            false => self.distances_to(factor, targets)[state.index()]?,
        };
        // In a larger factor the outlook's state would mislead.
        let outlook = self.outlook.as_ref().filter(|_| self.task.factor(factor).size == 2);
        Some(own.max(
            outlook.map_or(0, |own| {
                Time::from(own.distance(self.task.fact(factor, targets[0])).min(1000)) * self.mean_cost
            }),
        ))
    }

    /// A guess, with some chance in it.
    pub fn effort_for(&mut self, circuit: &'a Circuit, formula: Signal, path: &Path) -> Time {
        let effort = match circuit.shape(formula) {
            Shape::Holds(own) if own.holds(path.state()) => 0,
            Shape::Holds(own) => {
                self.distance(own.factor, path.state()[own.factor.index()], &own.states).unwrap_or(Time::MAX)
            }
            Shape::All(parts) => {
                parts.into_iter().fold(0, |sum: Time, part| sum.saturating_add(self.effort_for(circuit, part, path)))
            }
            Shape::Any(parts) => {
                parts.into_iter().map(|part| self.effort_for(circuit, part, path)).min().unwrap_or(Time::MAX)
            }
        };
        effort.saturating_add(effort / 100 * (scramble(self.taste.seed ^ formula.gate() as u64) % 101) as Time)
    }

    /// They overlook what the labels need elsewhere.
    fn distances_to(&mut self, factor: FactorId, targets: &'a [State]) -> Distances {
        self.work += 2 + targets.len() / 8;
        if let Some(known) = self.distances.get(&(factor, targets)) {
            return known.clone();
        }
        let (mut search, mut distances) =
            (Dijkstra::from(targets.iter().map(|&own| (own, 0))), vec![None; self.task.factor(factor).size]);
        while let Some((state, distance)) = search.settle() {
            distances[state.index()] = Some(distance);
            let entries = &self.entries[self.task.fact(factor, state).index()];
            self.work += 8 + entries.len() / 2;
            for &(source, cost) in entries.iter().filter(|(source, _)| distances[source.index()].is_none()) {
                search.offer(source, Time::saturating_add(distance, self.in_ticks(cost)));
            }
        }
        self.distance_count += distances.len();
        if self.distance_count > MOST_DISTANCES {
            (self.distances, self.distance_count) = Default::default();
        }
        self.distances.entry((factor, targets)).or_insert(distances.into()).clone()
    }

    /// When the factor can leave its state, going by one of the labels for that.
    fn free_from(&self, factor: FactorId, path: &Path) -> Time {
        let exit = self.routes.exits(self.task.fact(factor, path.state()[factor.index()])).first();
        exit.map_or(0, |&(group, _)| path.earliest_start(self.task.factor(factor).groups[group as usize].labels[0]))
    }

    /// Whether the factor cannot get to that state without moving one that is busy.
    fn disturbs(&self, factor: FactorId, state: State) -> bool {
        self.companions[self.task.fact(factor, state).index()].iter().any(|other| self.busy.contains(other))
    }

    /// The labels of its way, each with the place of the arrival before. The last comes first.
    fn back_from(&self, arrival: Arrival) -> impl Iterator<Item = (Label, usize)> {
        std::iter::successors(arrival.by, |&(_, before)| self.arrivals[before].by)
    }

    /// Where the last labels of its way have left another factor, if they tell.
    fn left_by(&self, arrival: Arrival, factor: FactorId) -> Option<State> {
        let mut last = self.back_from(arrival).take(MOST_REMEMBERED);
        let targets = last.find_map(|(label, _)| self.task.relation_in(label, factor))?.targets();
        if let [only] = targets { Some(*only) } else { None }
    }

    /// When the label would end, and its burden. It comes `after` another, if that is not taken yet. The factor that is `moved` is as it
    /// needs. Nothing if some other cannot be.
    fn rate(&mut self, label: Label, moved: FactorId, after: Arrival, path: &Path) -> Option<(Time, Time)> {
        let (task, mut burden) = (self.task, after.burden);
        let mut start = after.time.max(path.earliest_start(label));
        for (factor, relation) in task.relations(label).filter(|&(factor, _)| factor != moved) {
            self.work += 3;
            let left = self.left_by(after, factor);
            let state = left.unwrap_or(path.state()[factor.index()]);
            if relation.from(state).is_empty() {
                let is_blocked =
                    !task.is_derived(factor) && relation.sources().iter().all(|&source| self.disturbs(factor, source));
                if is_blocked || self.busy.contains(&factor) {
                    return None;
                }
                let distance = self.distance(factor, state, relation.sources())?;
                let free = if left.is_some() { after.time } else { self.free_from(factor, path) };
                (start, burden) = (start.max(free.saturating_add(distance)), burden.saturating_add(distance / 2));
            }
        }
        self.work += 4;
        let chance = (scramble(self.taste.seed ^ u64::from(label.0)) % 101) as Time * self.taste.noise;
        let one_label = self.ticks_per_label.max(self.mean_cost / 4) as f64;
        let harm = self.outlook.as_ref().map_or(0, |outlook| (outlook.harm(label) * one_label) as Time);
        let by_chance = self.cost_of(label) / 10_000 * chance + harm;
        Some((start.saturating_add(self.cost_of(label)), burden.saturating_add(by_chance)))
    }

    fn best_among(
        &mut self,
        labels: &[Label],
        moved: FactorId,
        after: Arrival,
        path: &Path,
    ) -> Option<(Time, Time, Label)> {
        let first = if labels.len() > MOST_COMPARED { scramble(self.taste.seed) as usize % labels.len() } else { 0 };
        let compared = labels[first..].iter().chain(&labels[..first]).take(MOST_COMPARED);
        let rated = compared.filter_map(|&label| {
            let label = self.counters.beside(Some(moved), label, |factor| {
                self.left_by(after, factor).unwrap_or(path.state()[factor.index()])
            });
            self.rate(label, moved, after, path).map(|(time, burden)| (time, burden, label))
        });
        rated.min_by_key(|&(time, burden, _)| time.saturating_add(burden))
    }

    /// Of some `labels` that change a derived factor, the one that ends earliest.
    pub fn earliest_of(&mut self, labels: &[Label], factor: FactorId, path: &Path) -> Option<Label> {
        let here = Arrival { state: path.state()[factor.index()], time: 0, burden: 0, by: None };
        let nearest = self.outlook.as_ref().map(|outlook| outlook.nearest_of(labels, self.task, path.state()));
        self.work += nearest.as_ref().map_or(0, |_| 3 * labels.len());
        self.best_among(nearest.as_deref().unwrap_or(labels), factor, here, path).map(|(.., label)| label)
    }

    /// A label that can be applied at the end of the `path`, and that takes the factor closer to the `targets`.
    pub fn step_at_hand(&mut self, factor: FactorId, targets: &'a [State], path: &Path) -> Option<Label> {
        let (rest, state) = (self.distances_to(factor, targets), path.state());
        let here = rest[state[factor.index()].index()].filter(|&own| own > 0)?;
        let exits = self.routes.exits(self.task.fact(factor, state[factor.index()]));
        let closer = exits.iter().filter(|exit| rest[exit.1.index()].is_some_and(|own| own < here));
        let labels = closer.flat_map(|&(group, _)| &self.actions[factor.index()][group as usize]).take(MOST_COMPARED);
        self.work += exits.len() / 4;
        labels
            .inspect(|_| self.work += 3)
            .map(|&label| self.counters.at_the_levels_of(label, state))
            .find(|&label| self.task.may_apply(label, state))
    }

    /// From the end of the `path` to one of the `targets`, by A*. Each label comes with the state that it starts from.
    pub fn find(&mut self, factor: FactorId, targets: &'a [State], path: &Path) -> Option<Vec<(State, Label)>> {
        let (task, rest) = (self.task, self.distances_to(factor, targets));
        let (state, time) = (path.state()[factor.index()], self.free_from(factor, path));
        self.arrivals = vec![Arrival { state, time, burden: 0, by: None }];
        let (mut open, mut is_settled) = (BinaryHeap::from([Reverse((0, Open::Arrival(0)))]), vec![false; rest.len()]);
        let key = |own: &Arrival| Some(own.time.saturating_add(own.burden).saturating_add(rest[own.state.index()]?));
        loop {
            self.work += 3;
            match open.pop()?.0.1 {
                Open::Arrival(place) if targets.binary_search(&self.arrivals[place].state).is_ok() => {
                    let back = self.back_from(self.arrivals[place]);
                    let back = Vec::from_iter(back.map(|(label, before)| (self.arrivals[before].state, label)));
                    return Some(back.into_iter().rev().collect());
                }
                Open::Arrival(place)
                    if !std::mem::replace(&mut is_settled[self.arrivals[place].state.index()], true) =>
                {
                    let here = self.arrivals[place];
                    let exits = self.routes.exits(task.fact(factor, here.state));
                    self.work += exits.len();
                    for &(group, state) in exits.iter().filter(|exit| !is_settled[exit.1.index()]) {
                        let least = self.in_ticks(self.least_costs[factor.index()][group as usize]);
                        let hope = key(&Arrival { state, time: here.time.saturating_add(least), ..here });
                        open.extend(hope.map(|hope| Reverse((hope, Open::Exit(place, group, state)))));
                    }
                }
                Open::Exit(place, group, state) if !is_settled[state.index()] => {
                    let labels = &self.actions.clone()[factor.index()][group as usize];
                    if let Some((time, burden, label)) = self.best_among(labels, factor, self.arrivals[place], path) {
                        let arrival = Arrival { state, time, burden, by: Some((label, place)) };
                        open.push(Reverse((key(&arrival)?, Open::Arrival(self.arrivals.len()))));
                        self.arrivals.push(arrival);
                    }
                }
                _ => {}
            }
        }
    }
}
