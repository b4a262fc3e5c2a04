//! Alternatives to the labels of a window, put in among them. A formula then picks a subsequence that is a plan.
//!
//! An alternative starts from a few changes in a row that the window makes to one factor: a segment. It finds another path
//! for that factor between the same two states. Each label of the path is inserted where most of its conditions hold,
//! after detours that make the others hold. Factors that were moved only for the old labels are offered a shortcut.

use super::routes::{Hop, RouteRequest, Routes};
use crate::task::{FactorId, Label, Plan, Relation, State, Task, sorted_set};
use fastrand::Rng;
use std::ops::Range;

/// How deep a detour may need further detours.
const DEPTH: usize = 2;
const MAX_DETOUR: usize = 40;
/// The most changes of a factor in one segment.
const LONGEST_SEGMENT: usize = 4;
const PLACES_TRIED: usize = 12;
/// How many places before a hop a label that it needs may be put.
const LOOK_BACK: usize = 12;
const WORK_PER_RATING: usize = 12;

/// A label, with the state that it is meant to reach in each factor where it has a choice.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Action {
    pub label: Label,
    pub targets: Vec<(FactorId, State)>,
}

impl Action {
    fn new(task: &Task, label: Label, after: impl Fn(FactorId) -> State) -> Self {
        let choices =
            task.relations(label).filter(|(id, relation)| !relation.is_deterministic() && !task.logic().couples(*id));
        Self { label, targets: choices.map(|(id, _)| (id, after(id))).collect() }
    }
}

/// A point between two labels of the plan, and the factors that labels put in there have changed.
struct Insertion {
    /// The number of the plan's labels before it.
    place: usize,
    changes: Vec<(FactorId, State)>,
    labels: Vec<Action>,
}

impl Insertion {
    fn at(place: usize) -> Self {
        Self { place, changes: Vec::new(), labels: Vec::new() }
    }

    fn state(&self, plan: &Plan, factor: FactorId) -> State {
        let changed = self.changes.iter().rfind(|change| change.0 == factor);
        changed.map_or_else(|| plan.state(factor, self.place), |change| change.1)
    }
}

pub(crate) struct Alternatives<'a> {
    task: &'a Task,
    routes: &'a Routes,
    plan: &'a Plan,
    window: Range<usize>,
    random: &'a mut Rng,
    /// What a condition that fails is taken to cost.
    penalty: u64,
    /// By place, from the start of the window.
    inserted: Vec<Vec<Vec<Action>>>,
    ratings: usize,
}

impl<'a> Alternatives<'a> {
    pub fn new(task: &'a Task, routes: &'a Routes, plan: &'a Plan, window: Range<usize>, random: &'a mut Rng) -> Self {
        let penalty = 1 + task.cost_of(&plan.labels()[window.clone()]).0 / window.len() as u64;
        Self { task, routes, plan, inserted: vec![Vec::new(); window.len() + 1], window, random, penalty, ratings: 0 }
    }

    /// The labels in their order, each with whether it is the plan's own; and the work.
    pub fn finish(self) -> (Vec<(Action, bool)>, usize) {
        let Self { task, plan, window, .. } = self;
        let own = |position: usize| Action::new(task, plan.labels()[position], |id| plan.state(id, position + 1));
        let in_order = self.inserted.into_iter().zip(window.start..).flat_map(|(before, place)| {
            before
                .into_iter()
                .flatten()
                .map(|action| (action, false))
                .chain((place < window.end).then(|| (own(place), true)))
        });
        (in_order.collect(), WORK_PER_RATING * self.ratings)
    }

    /// Offers another way to do what the label at `position` of the plan does to one of its factors.
    pub fn vary(&mut self, position: usize) {
        let (task, plan) = (self.task, self.plan);
        let moved = Vec::from_iter(
            task.relations(plan.labels()[position]).map(|(id, _)| id).filter(|&id| self.changes(id, position)),
        );
        let Some(&factor) = moved.get(self.random.usize(..moved.len().max(1))) else { return };
        let changes = Vec::from_iter(self.window.clone().filter(|&other| self.changes(factor, other)));
        self.ratings += self.window.len() / 2;
        let (own, length) =
            (changes.partition_point(|&other| other < position), 1 + self.random.usize(..LONGEST_SEGMENT));
        let first = own.saturating_sub(self.random.usize(..length));
        let segment = &changes[first..changes.len().min(first + length)];
        let earliest = first.checked_sub(1).map_or(self.window.start, |before| changes[before] + 1);
        let latest = changes.get(first + length).copied().unwrap_or(self.window.end);
        self.reroute(factor, segment, earliest..latest + 1);
        for &position in segment {
            let read = task.relations(plan.labels()[position]).filter(|&(id, _)| id != factor && !task.is_derived(id));
            read.for_each(|(id, _)| self.add_shortcut(id, position));
        }
    }

    fn changes(&self, factor: FactorId, position: usize) -> bool {
        !self.task.is_derived(factor) && self.plan.state(factor, position) != self.plan.state(factor, position + 1)
    }

    /// Whether the label at `position` needs the factor where it is, and leaves it there.
    fn reads(&self, factor: FactorId, position: usize) -> bool {
        self.task.relation_in(self.plan.labels()[position], factor).is_some() && !self.changes(factor, position)
    }

    fn next_reading(&self, factor: FactorId, from: usize) -> usize {
        (from..self.window.end).find(|&position| self.reads(factor, position)).unwrap_or(self.window.end)
    }

    fn unmet(
        &self,
        label: Label,
        insertion: &Insertion,
        but: FactorId,
    ) -> impl Iterator<Item = (FactorId, &'a Relation)> {
        let others = self.task.relations(label).filter(move |&(id, _)| id != but && !self.task.is_derived(id));
        others.filter(|(id, relation)| relation.from(insertion.state(self.plan, *id)).is_empty())
    }

    fn reroute(&mut self, factor: FactorId, segment: &[usize], mut places: Range<usize>) {
        let (task, plan, penalty) = (self.task, self.plan, self.penalty);
        let (mut from, to) = (plan.state(factor, segment[0]), plan.state(factor, segment[segment.len() - 1] + 1));
        let old = Vec::from_iter(segment.iter().map(|&position| plan.labels()[position]));
        let mut hops =
            Vec::from_iter(segment.iter().map(|&position| (plan.labels()[position], plan.state(factor, position + 1))));
        // One time in three the labels stay, and only their places change.
        if self.random.usize(..3) > 0 {
            let (insertion, penalty_if_old) =
                (Insertion::at(places.start + self.random.usize(..places.len())), self.random.u64(..3) * penalty);
            let (mut random, mut ratings) = (self.random.fork(), 0);
            let weight = |label: Label| {
                let is_old = u64::from(old.contains(&label));
                4 * (u64::from(task.label_cost(label)) + is_old * penalty_if_old)
                    + penalty * (1 + self.unmet(label, &insertion, factor).count() as u64)
            };
            let request = RouteRequest { factor, from, to: &[to], weight: &weight };
            hops = self.routes.find(task, &request, &mut random, &mut ratings).unwrap_or(hops);
            self.ratings += ratings;
        }
        // What earlier hops have done to other factors, such as the hand that now holds the object.
        let mut carried = Vec::new();
        for (mut label, target) in hops.into_iter().take(MAX_DETOUR) {
            carried.push((factor, from));
            if carried.len() > 1
                && let Some(&[(fitting, _)]) = self
                    .route(&Insertion { changes: carried.clone(), ..Insertion::at(places.start) }, factor, &[target])
                    .as_deref()
            {
                label = fitting;
            }
            let own_place = segment.iter().copied().find(|&position| plan.labels()[position] == label);
            let mut insertion = self.best_insertion(label, factor, &carried, places.clone(), own_place);
            let place = insertion.place;
            self.prepare(&mut insertion, factor, label);
            self.add_detour(insertion, factor, (label, target));
            let sides = task.relations(label).filter(|(_, relation)| relation.moves() && relation.targets().len() == 1);
            carried.extend(sides.map(|(id, relation)| (id, relation.targets()[0])));
            (from, places.start) = (target, place);
        }
    }

    /// Of some random places, one where the fewest conditions fail, and that is not where the label already is.
    fn best_insertion(
        &mut self,
        label: Label,
        factor: FactorId,
        changes: &[(FactorId, State)],
        places: Range<usize>,
        own: Option<usize>,
    ) -> Insertion {
        self.ratings += PLACES_TRIED;
        let tried = Vec::from_iter((0..PLACES_TRIED).map(|_| places.start + self.random.usize(..places.len())));
        let insertions = tried.into_iter().map(|place| Insertion { changes: changes.to_vec(), ..Insertion::at(place) });
        let is_same = |insertion: &Insertion| own.is_some_and(|own| own.abs_diff(insertion.place) <= 1);
        insertions
            .min_by_key(|insertion| self.unmet(label, insertion, factor).count() + usize::from(is_same(insertion)))
            .expect("some are tried")
    }

    /// A label that a hop needs, and that cannot be applied at its insertion, is put in at an earlier one.
    fn prepare(&mut self, insertion: &mut Insertion, factor: FactorId, label: Label) {
        for (id, relation) in Vec::from_iter(self.unmet(label, insertion, factor)) {
            let Some(&[.., (helper, target)]) = self.route(insertion, id, relation.sources()).as_deref() else {
                continue;
            };
            if self.unmet(helper, insertion, id).next().is_some() {
                let places = self.window.start.max(insertion.place.saturating_sub(LOOK_BACK))..insertion.place + 1;
                let earlier = self.best_insertion(helper, id, &[], places, None);
                self.add_detour(earlier, id, (helper, target));
                insertion.changes.push((id, target));
            }
        }
    }

    /// The hop with what it needs, and then ways on for the factors that were moved for its sake.
    fn add_detour(&mut self, mut insertion: Insertion, factor: FactorId, hop: Hop) {
        let fetched = Vec::from_iter(self.unmet(hop.0, &insertion, factor).map(|(id, _)| id));
        self.take(&mut insertion, factor, hop, DEPTH);
        let Insertion { place, changes, mut labels } = insertion;
        for id in fetched {
            let ends = [self.plan.state(id, place), self.plan.state(id, self.next_reading(id, place))];
            for end in sorted_set(ends) {
                let mut onward = Insertion { place, changes: changes.clone(), labels: Vec::new() };
                self.go(&mut onward, id, &[end], DEPTH - 1);
                labels.extend(onward.labels);
            }
        }
        self.insert(place, labels);
    }

    /// If the label at `position` reads the factor: a direct path from its reading before to its reading after.
    fn add_shortcut(&mut self, factor: FactorId, position: usize) {
        if !self.reads(factor, position) {
            return;
        }
        let last_reading = (self.window.start..position).rfind(|&other| self.reads(factor, other));
        let place = last_reading.map_or(self.window.start, |reading| reading + 1);
        let end = self.next_reading(factor, position + 1);
        self.ratings += (end - place) / 2;
        let mut insertion = Insertion::at((place..end).find(|&other| self.changes(factor, other)).unwrap_or(place));
        self.go(&mut insertion, factor, &[self.plan.state(factor, end)], 0);
        self.insert(insertion.place, insertion.labels);
    }

    fn insert(&mut self, place: usize, labels: Vec<Action>) {
        let known = &mut self.inserted[place - self.window.start];
        if !known.contains(&labels) {
            known.push(labels);
        }
    }

    fn go(&mut self, insertion: &mut Insertion, factor: FactorId, to: &[State], depth: usize) {
        self.route(insertion, factor, to)
            .into_iter()
            .flatten()
            .for_each(|hop| self.take(insertion, factor, hop, depth));
    }

    fn route(&mut self, insertion: &Insertion, factor: FactorId, to: &[State]) -> Option<Vec<Hop>> {
        let (mut random, mut ratings) = (self.random.fork(), 0);
        let weight = |label: Label| {
            4 * u64::from(self.task.label_cost(label))
                + self.penalty * (1 + 4 * self.unmet(label, insertion, factor).count() as u64)
        };
        let request = RouteRequest { factor, from: insertion.state(self.plan, factor), to, weight: &weight };
        let hops = self.routes.find(self.task, &request, &mut random, &mut ratings);
        self.ratings += ratings;
        hops
    }

    fn take(&mut self, insertion: &mut Insertion, factor: FactorId, (label, target): Hop, depth: usize) {
        if insertion.labels.len() >= MAX_DETOUR {
            return;
        }
        if depth > 0 {
            for (id, relation) in Vec::from_iter(self.unmet(label, insertion, factor)) {
                self.go(insertion, id, relation.sources(), depth - 1);
            }
        }
        for (id, relation) in self.task.relations(label).filter(|(id, relation)| *id != factor && relation.moves()) {
            let taken = relation.from(insertion.state(self.plan, id)).first().or(relation.transitions().first());
            insertion.changes.extend(taken.map(|t| (id, t.target)));
        }
        insertion.changes.push((factor, target));
        insertion.labels.push(Action::new(self.task, label, |id| insertion.state(self.plan, id)));
    }
}
