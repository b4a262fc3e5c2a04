//! A window of a plan with other labels put in. Its subsequences are the plans to choose from.
//!
//! A stretch of one factor's way gets another route. Each label of that is put where most of its conditions hold, with
//! detours for the others. Where the old labels were, shortcuts are offered.

use super::routes::{Errand, Hop, Routes};
use crate::task::{Dice, FactorId, Label, Plan, Relation, State, Task, sorted_set};
use std::ops::Range;

/// How deep a detour may need further detours.
const DEPTH: usize = 2;
const MAX_DETOUR: usize = 40;
/// The most changes of a factor in one stretch.
const LONGEST_STRETCH: usize = 4;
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
struct Spot {
    /// The number of the plan's labels before it.
    place: usize,
    changes: Vec<(FactorId, State)>,
    labels: Vec<Action>,
}

impl Spot {
    fn at(place: usize) -> Self {
        Self { place, changes: Vec::new(), labels: Vec::new() }
    }

    fn state(&self, plan: &Plan, factor: FactorId) -> State {
        let changed = self.changes.iter().rfind(|change| change.0 == factor);
        changed.map_or_else(|| plan.state(factor, self.place), |change| change.1)
    }
}

pub(crate) struct Weaver<'a> {
    task: &'a Task,
    routes: &'a Routes,
    plan: &'a Plan,
    window: Range<usize>,
    dice: &'a mut Dice,
    /// What a condition that fails is taken to cost.
    fine: u64,
    /// By place, from the start of the window.
    inserted: Vec<Vec<Vec<Action>>>,
    ratings: usize,
}

impl<'a> Weaver<'a> {
    pub fn new(task: &'a Task, routes: &'a Routes, plan: &'a Plan, window: Range<usize>, dice: &'a mut Dice) -> Self {
        let fine = 1 + task.cost_of(&plan.labels()[window.clone()]) / window.len() as u64;
        Self { task, routes, plan, inserted: vec![Vec::new(); window.len() + 1], window, dice, fine, ratings: 0 }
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
        let Some(&factor) = moved.get(self.dice.below(moved.len().max(1))) else { return };
        let changes = Vec::from_iter(self.window.clone().filter(|&other| self.changes(factor, other)));
        self.ratings += self.window.len() / 2;
        let (own, length) = (changes.partition_point(|&other| other < position), 1 + self.dice.below(LONGEST_STRETCH));
        let first = own.saturating_sub(self.dice.below(length));
        let stretch = &changes[first..changes.len().min(first + length)];
        let earliest = first.checked_sub(1).map_or(self.window.start, |before| changes[before] + 1);
        let latest = changes.get(first + length).copied().unwrap_or(self.window.end);
        self.reroute(factor, stretch, earliest..latest + 1);
        for &position in stretch {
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

    fn unmet(&self, label: Label, spot: &Spot, but: FactorId) -> impl Iterator<Item = (FactorId, &'a Relation)> {
        let others = self.task.relations(label).filter(move |&(id, _)| id != but && !self.task.is_derived(id));
        others.filter(|(id, relation)| relation.from(spot.state(self.plan, *id)).is_empty())
    }

    fn reroute(&mut self, factor: FactorId, stretch: &[usize], mut places: Range<usize>) {
        let (task, plan, fine) = (self.task, self.plan, self.fine);
        let (mut from, to) = (plan.state(factor, stretch[0]), plan.state(factor, stretch[stretch.len() - 1] + 1));
        let old = Vec::from_iter(stretch.iter().map(|&position| plan.labels()[position]));
        let mut hops =
            Vec::from_iter(stretch.iter().map(|&position| (plan.labels()[position], plan.state(factor, position + 1))));
        // One time in three the labels stay, and only their places change.
        if self.dice.below(3) > 0 {
            let (spot, shunning) =
                (Spot::at(places.start + self.dice.below(places.len())), self.dice.roll() % 3 * fine);
            let (mut dice, mut ratings) = (Dice(self.dice.roll()), 0);
            let price = |label: Label| {
                let is_old = u64::from(old.contains(&label));
                4 * (u64::from(task.label_cost(label)) + is_old * shunning)
                    + fine * (1 + self.unmet(label, &spot, factor).count() as u64)
            };
            let errand = Errand { factor, from, to: &[to], price: &price };
            hops = self.routes.find(task, &errand, &mut dice, &mut ratings).unwrap_or(hops);
            self.ratings += ratings;
        }
        // What earlier hops have done to other factors, such as the hand that now holds the object.
        let mut carried = Vec::new();
        for (mut label, target) in hops.into_iter().take(MAX_DETOUR) {
            carried.push((factor, from));
            if carried.len() > 1
                && let Some(&[(fitting, _)]) = self
                    .route(&Spot { changes: carried.clone(), ..Spot::at(places.start) }, factor, &[target])
                    .as_deref()
            {
                label = fitting;
            }
            let own_place = stretch.iter().copied().find(|&position| plan.labels()[position] == label);
            let mut spot = self.best_spot(label, factor, &carried, places.clone(), own_place);
            let place = spot.place;
            self.prepare(&mut spot, factor, label);
            self.add_detour(spot, factor, (label, target));
            let sides = task.relations(label).filter(|(_, relation)| relation.moves() && relation.targets().len() == 1);
            carried.extend(sides.map(|(id, relation)| (id, relation.targets()[0])));
            (from, places.start) = (target, place);
        }
    }

    /// Of some random places, one where the fewest conditions fail, and that is not where the label already is.
    fn best_spot(
        &mut self,
        label: Label,
        factor: FactorId,
        changes: &[(FactorId, State)],
        places: Range<usize>,
        own: Option<usize>,
    ) -> Spot {
        self.ratings += PLACES_TRIED;
        let tried = Vec::from_iter((0..PLACES_TRIED).map(|_| places.start + self.dice.below(places.len())));
        let spots = tried.into_iter().map(|place| Spot { changes: changes.to_vec(), ..Spot::at(place) });
        let is_same = |spot: &Spot| own.is_some_and(|own| own.abs_diff(spot.place) <= 1);
        spots
            .min_by_key(|spot| self.unmet(label, spot, factor).count() + usize::from(is_same(spot)))
            .expect("some are tried")
    }

    /// A label that a hop needs, and that cannot be applied at its spot, is put in at an earlier one.
    fn prepare(&mut self, spot: &mut Spot, factor: FactorId, label: Label) {
        for (id, relation) in Vec::from_iter(self.unmet(label, spot, factor)) {
            let Some(&[.., (helper, target)]) = self.route(spot, id, relation.sources()).as_deref() else { continue };
            if self.unmet(helper, spot, id).next().is_some() {
                let places = self.window.start.max(spot.place.saturating_sub(LOOK_BACK))..spot.place + 1;
                let earlier = self.best_spot(helper, id, &[], places, None);
                self.add_detour(earlier, id, (helper, target));
                spot.changes.push((id, target));
            }
        }
    }

    /// The hop with what it needs, and then ways on for the factors that were moved for its sake.
    fn add_detour(&mut self, mut spot: Spot, factor: FactorId, hop: Hop) {
        let fetched = Vec::from_iter(self.unmet(hop.0, &spot, factor).map(|(id, _)| id));
        self.take(&mut spot, factor, hop, DEPTH);
        let Spot { place, changes, mut labels } = spot;
        for id in fetched {
            let ends = [self.plan.state(id, place), self.plan.state(id, self.next_reading(id, place))];
            for end in sorted_set(ends) {
                let mut onward = Spot { place, changes: changes.clone(), labels: Vec::new() };
                self.go(&mut onward, id, &[end], DEPTH - 1);
                labels.extend(onward.labels);
            }
        }
        self.insert(place, labels);
    }

    /// A way for the factor that skips what the label at `position` needs of it.
    fn add_shortcut(&mut self, factor: FactorId, position: usize) {
        let after_reading =
            (self.window.start..position).rfind(|&other| self.reads(factor, other)).map(|other| other + 1);
        let (place, end) = (after_reading.unwrap_or(self.window.start), self.next_reading(factor, position + 1));
        self.ratings += (end - place) / 2;
        let mut spot = Spot::at((place..end).find(|&other| self.changes(factor, other)).unwrap_or(place));
        if self.reads(factor, position) {
            self.go(&mut spot, factor, &[self.plan.state(factor, end)], 0);
            self.insert(spot.place, spot.labels);
        }
    }

    fn insert(&mut self, place: usize, labels: Vec<Action>) {
        let known = &mut self.inserted[place - self.window.start];
        if !known.contains(&labels) {
            known.push(labels);
        }
    }

    fn go(&mut self, spot: &mut Spot, factor: FactorId, to: &[State], depth: usize) {
        self.route(spot, factor, to).into_iter().flatten().for_each(|hop| self.take(spot, factor, hop, depth));
    }

    fn route(&mut self, spot: &Spot, factor: FactorId, to: &[State]) -> Option<Vec<Hop>> {
        let (mut dice, mut ratings) = (Dice(self.dice.roll()), 0);
        let price = |label: Label| {
            4 * u64::from(self.task.label_cost(label))
                + self.fine * (1 + 4 * self.unmet(label, spot, factor).count() as u64)
        };
        let errand = Errand { factor, from: spot.state(self.plan, factor), to, price: &price };
        let hops = self.routes.find(self.task, &errand, &mut dice, &mut ratings);
        self.ratings += ratings;
        hops
    }

    fn take(&mut self, spot: &mut Spot, factor: FactorId, (label, target): Hop, depth: usize) {
        if spot.labels.len() >= MAX_DETOUR {
            return;
        }
        if depth > 0 {
            for (id, relation) in Vec::from_iter(self.unmet(label, spot, factor)) {
                self.go(spot, id, relation.sources(), depth - 1);
            }
        }
        for (id, relation) in self.task.relations(label).filter(|(id, relation)| *id != factor && relation.moves()) {
            let taken = relation.from(spot.state(self.plan, id)).first().or(relation.transitions().first());
            spot.changes.extend(taken.map(|t| (id, t.target)));
        }
        spot.changes.push((factor, target));
        spot.labels.push(Action::new(self.task, label, |id| spot.state(self.plan, id)));
    }
}
