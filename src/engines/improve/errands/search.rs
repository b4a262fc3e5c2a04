//! Which errands are taken out, and which results are kept.

use super::insertion::Insertion;
use super::itinerary::{Itinerary, Stop};
use super::menus::{MOST_DEPTHS, Menus, Served};
use super::vehicles::Vehicles;
use crate::task::{FactorId, Label, Plan, Task, sorted_set};
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// At first each goal has its errand moved alone, so often. Later rounds take up to two strings of so many errands.
const FIRST_PASSES: usize = 2;
const LONGEST_STRING: usize = 5;
/// A string ends after this many stops, even if none of them serves a goal.
const VISITS_PER_STRING: usize = 100;
/// A round that loses more goals than this, with those that depended on its errands, is given up.
const MOST_GOALS: usize = 20;
/// In the unit of the solver's work.
const WORK_PER_LOOKUP: usize = 3;
const WORK_PER_ROUND: usize = 200;

pub(crate) struct ErrandSearch<'a> {
    task: &'a Task,
    vehicles: Rc<Vehicles<'a>>,
    menus: Menus<'a>,
    /// Without those of vehicles.
    goals: Vec<FactorId>,
    /// The itinerary that rounds start from, which may cost a little more than the best. And the one that a round changes.
    current: Itinerary<'a>,
    trial: Itinerary<'a>,
    best: Vec<Stop>,
    least_cost: i64,
    rounds: usize,
    random: Rng,
    lookups: usize,
}

impl<'a> ErrandSearch<'a> {
    /// For a task without axioms and guards, where each factor goes its own way.
    pub fn new(task: &'a Task, random: Rng) -> Self {
        let vehicles = Rc::new(Vehicles::new(task));
        Self {
            task,
            menus: Menus::new(task, &vehicles),
            goals: vehicles.cargo_goals(),
            current: Itinerary::new(task, vehicles.clone()),
            trial: Itinerary::new(task, vehicles.clone()),
            vehicles,
            best: Vec::new(),
            least_cost: i64::MAX,
            rounds: 0,
            random,
            lookups: task.part_count() / 2,
        }
    }

    /// Works for about so much. It goes on from `plan` if that is cheaper than its own best. Returns a cheaper plan if
    /// it finds one, and the work.
    pub fn improve(&mut self, plan: &Plan, work: usize) -> (Option<Vec<Label>>, usize) {
        let cost = i64::try_from(plan.cost.0).unwrap_or(i64::MAX);
        if cost < self.least_cost {
            self.current.follow_plan(plan);
            (self.best, self.least_cost) = (self.current.stops.clone(), self.current.cost);
        }
        let mut done = 0;
        while done < work {
            self.do_a_round();
            let lookups = [&mut self.lookups, &mut self.current.work, &mut self.trial.work].map(std::mem::take);
            done += WORK_PER_ROUND + WORK_PER_LOOKUP * lookups.iter().sum::<usize>();
        }
        let cheaper = (self.least_cost < cost).then(|| {
            self.trial.follow(self.best.clone());
            self.trial.labels()
        });
        (cheaper, done)
    }

    fn do_a_round(&mut self) {
        let (chosen, most) = if self.rounds < FIRST_PASSES * self.goals.len() {
            (vec![self.goals[self.rounds % self.goals.len()]], self.current.cost - 1)
        } else {
            // A result that is dearer by less than a mean stop lets later rounds leave a local optimum.
            let mean_cost = self.least_cost as usize / self.best.len().max(1);
            (
                self.choose_strings(),
                self.current.cost.max(self.least_cost + self.random.usize(..mean_cost.max(1)) as i64),
            )
        };
        self.rounds += 1;
        if !chosen.is_empty() && self.take_out(&chosen) && self.put_back(most) {
            std::mem::swap(&mut self.current, &mut self.trial);
            if self.current.cost < self.least_cost {
                (self.best, self.least_cost) = (self.current.stops.clone(), self.current.cost);
            }
        }
    }

    fn choose_strings(&mut self) -> Vec<FactorId> {
        let mut goals = Vec::new();
        for _ in (0..=self.random.usize(..2)).take_while(|_| !self.current.stops.is_empty()) {
            let (position, length) =
                (self.random.usize(..self.current.stops.len()), 1 + self.random.usize(..LONGEST_STRING));
            goals.extend(self.goals_served_from(position).take(length));
        }
        sorted_set(goals)
    }

    /// By the stop at `position` and the next ones of its vehicle, or else of its busiest factor.
    fn goals_served_from(&self, position: usize) -> impl Iterator<Item = FactorId> {
        let current = &self.current;
        let factors = self.task.parts(current.stops[position].label).iter().map(|part| part.factor);
        let factor = factors.max_by_key(|&factor| (self.vehicles.has(factor), current.visits(factor).len()));
        let visits = factor.into_iter().flat_map(move |id| &current.visits(id)[current.visits_before(id, position)..]);
        visits.take(VISITS_PER_STRING).filter_map(|visit| {
            match self.menus.served_by(current.stops[visit.position].label) {
                Served::One(goal) => Some(goal),
                Served::Nobody | Served::Excluded => None,
            }
        })
    }

    /// The stop's factors that are no vehicles.
    fn cargo(&self, stop: &Stop) -> impl Iterator<Item = FactorId> {
        self.task.parts(stop.label).iter().map(|part| part.factor).filter(|&factor| !self.vehicles.has(factor))
    }

    /// Also drops the stops that then fail, and those that only prepared a dropped one. False if too much is lost.
    fn take_out(&mut self, goals: &[FactorId]) -> bool {
        let is_chosen =
            |stop: &&Stop| matches!(self.menus.served_by(stop.label), Served::One(goal) if goals.contains(&goal));
        let mut touched = sorted_set(self.current.stops.iter().filter(is_chosen).flat_map(|stop| self.cargo(stop)));
        self.trial.follow(self.current.stops.iter().filter(|stop| !is_chosen(stop)).cloned().collect());
        if self.lost_goals().len() > MOST_GOALS {
            return false;
        }
        // No errand with a longer preparation could be put back.
        for _ in 0..MOST_DEPTHS {
            touched = self.drop_needless_stops(&touched);
            if touched.is_empty() {
                break;
            }
        }
        true
    }

    /// Of those in the `factors` that serve no goal themselves, and at most one in each. Returns their factors.
    fn drop_needless_stops(&mut self, factors: &[FactorId]) -> Vec<FactorId> {
        let (trial, mut needless, mut touched, mut lookups) = (&self.trial, Vec::new(), FxHashSet::default(), 0);
        for position in sorted_set(factors.iter().flat_map(|&factor| trial.visits(factor)).map(|visit| visit.position))
        {
            let stop = &trial.stops[position];
            let is_spared = |factor| !touched.contains(&factor) && trial.can_do_without(factor, position, &mut lookups);
            if self.menus.served_by(stop.label) == Served::Nobody && self.cargo(stop).all(is_spared) {
                touched.extend(self.cargo(stop));
                needless.push(position);
            }
            lookups += 1;
        }
        self.lookups += lookups;
        if !needless.is_empty() {
            let kept = trial.stops.iter().enumerate().filter(|(position, _)| needless.binary_search(position).is_err());
            self.trial.follow(kept.map(|(_, stop)| stop.clone()).collect());
        }
        sorted_set(touched)
    }

    fn lost_goals(&self) -> Vec<FactorId> {
        self.goals.iter().copied().filter(|&goal| !self.task.factor(goal).is_goal(self.trial.end(goal))).collect()
    }

    /// In a random order. False unless that gives a plan that costs at `most` so much.
    fn put_back(&mut self, most: i64) -> bool {
        let mut goals = self.lost_goals();
        self.random.shuffle(&mut goals);
        for goal in goals {
            let mut insertion = Insertion { itinerary: &self.trial, random: &mut self.random, work: 0 };
            let stops = insertion.cheapest(goal, self.menus.of(goal, &self.vehicles), most - self.trial.cost);
            self.lookups += insertion.work;
            let Some(stops) = stops else { return false };
            self.trial.follow(stops);
        }
        self.trial.cost <= most && self.lost_goals().is_empty()
    }
}
