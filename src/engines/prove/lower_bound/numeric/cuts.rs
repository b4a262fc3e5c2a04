//! The estimate of landmark cuts, in which a label that has to be repeated for a comparison counts so many times. It leaves out
//! conditions that several states meet, and those on axioms.
//!
//! - Kuroiwa, Shleyfman, Piacentini, Castro and Beck, "The LM-Cut Heuristic Family for Optimal Numeric Planning with Simple
//!   Conditions" (JAIR 2022).
//! - Lauer and Fickert, "Beating LM-cut with LM-cut: Quick Cutting and Practical Tie Breaking for the Precondition Choice
//!   Function" (HSDIP 2020): a cut has all edges into the goal's zone.

use super::estimate::rounded_up;
use crate::analysis::{Rates, Subgoal};
use crate::task::{Cost, Fact, FactorId, Label, Lists, State, Task, sorted_set};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What is left of a label's cost counts as 0 below this fraction of it.
const USED_UP: f64 = 1e-9;

#[derive(Clone, Copy, Default)]
struct Effect {
    label: Label,
    fact: Fact,
    /// If the fact is one of a comparison.
    subgoal: Option<Subgoal>,
}

pub(super) struct Cuts<'a> {
    task: &'a Task,
    rates: &'a Rates,
    goals: Vec<Fact>,
    effects: Vec<Effect>,
    /// By label: how many facts it needs, and its effects.
    need_counts: Vec<u32>,
    effects_of: Lists<u32>,
    /// By fact: the labels that need it, and the effects that give it.
    users: Lists<Label>,
    achievers: Lists<u32>,
    pub work: usize,
}

/// The estimate from one state, while it is worked out.
struct Round {
    /// By effect. It is infinite for one that does not help.
    repeats: Vec<f64>,
    /// By label: what is left of its cost, and the furthest fact that it needs. One that needs none has the fact's place empty.
    costs: Vec<f64>,
    furthest_needs: Vec<Option<Fact>>,
    unmet: Vec<u32>,
    distances: Vec<f64>,
}

impl<'a> Cuts<'a> {
    pub fn new(task: &'a Task, rates: &'a Rates) -> Self {
        let only_fact = |id: FactorId, states: &[State]| {
            let is_followed = !task.is_derived(id) || rates.numbers.position_of(id).is_some();
            (states.len() == 1 && is_followed).then(|| task.fact(id, states[0]))
        };
        let (mut needs, mut effects, mut need_counts) = (Vec::new(), Vec::new(), vec![0; task.label_count()]);
        for label in task.labels() {
            for (id, relation) in task.relations(label) {
                let need = only_fact(id, relation.sources());
                need_counts[label.index()] += u32::from(need.is_some());
                needs.extend(need.map(|fact| (fact.index(), label)));
                let targets = sorted_set(relation.non_loops().map(|transition| transition.target));
                effects.extend(targets.into_iter().map(|own| Effect {
                    label,
                    fact: task.fact(id, own),
                    subgoal: None,
                }));
            }
            effects.extend(rates.nearing(label).map(|subgoal| {
                let fact = task.fact(rates.numbers.comparisons[subgoal.comparison].factor, subgoal.state);
                Effect { label, fact, subgoal: Some(subgoal) }
            }));
        }
        let goals = task.factors_with_goal().into_iter().filter_map(|id| only_fact(id, &task.factor(id).goals));
        Self {
            task,
            rates,
            goals: goals.collect(),
            need_counts,
            effects_of: Lists::new(task.label_count(), effects.iter().map(|own| own.label.index()).zip(0..)),
            users: Lists::new(task.fact_count(), needs.iter().copied()),
            achievers: Lists::new(task.fact_count(), effects.iter().map(|own| own.fact.index()).zip(0..)),
            effects,
            work: 0,
        }
    }

    /// Nothing if a goal is out of reach.
    pub fn from(&mut self, state: &[State]) -> Option<Cost> {
        let gaps = self.rates.at(state);
        let repeats = |effect: &Effect| effect.subgoal.map_or(1.0, |own| gaps.least_repeats(effect.label, own));
        let mut round = Round {
            repeats: self.effects.iter().map(repeats).collect(),
            costs: self.task.labels().map(|label| f64::from(self.task.label_cost(label))).collect(),
            furthest_needs: vec![None; self.need_counts.len()],
            unmet: Vec::new(),
            distances: Vec::new(),
        };
        let mut sum = 0.0;
        self.work += 3 * self.effects.len();
        loop {
            self.explore(state, &mut round);
            let distance = |fact: &Fact| round.distances[fact.index()];
            let furthest = self.goals.iter().max_by(|one, other| distance(one).total_cmp(&distance(other)));
            match furthest.filter(|goal| distance(goal) > 0.0) {
                None => return Some(rounded_up(sum)),
                Some(goal) if distance(goal).is_infinite() => return None,
                Some(&goal) => sum += self.cut(goal, &mut round),
            }
        }
    }

    /// As h-max does, with the costs that are left.
    fn explore(&mut self, state: &[State], round: &mut Round) {
        let Round { repeats, costs, furthest_needs, unmet, distances } = round;
        unmet.clone_from(&self.need_counts);
        *distances = vec![f64::INFINITY; self.task.fact_count()];
        let mut met =
            Vec::from_iter(FactorId::all(self.task.factor_count()).map(|id| self.task.fact(id, state[id.index()])));
        met.iter().for_each(|fact| distances[fact.index()] = 0.0);
        let mut enabled = Vec::from_iter(self.task.labels().filter(|label| unmet[label.index()] == 0));
        // Doubles from 0 have the order of their bits.
        let (mut queue, mut distance) = (BinaryHeap::new(), 0.0);
        self.work += (self.effects.len() + self.users.total_len() + distances.len()) / 2;
        loop {
            for (fact, &label) in
                met.drain(..).flat_map(|own| self.users[own.index()].iter().map(move |user| (own, user)))
            {
                unmet[label.index()] -= 1;
                furthest_needs[label.index()] = Some(fact);
                enabled.extend((unmet[label.index()] == 0).then_some(label));
            }
            for &number in enabled.drain(..).flat_map(|label| &self.effects_of[label.index()]) {
                let (Effect { label, fact, .. }, repeats) = (self.effects[number as usize], repeats[number as usize]);
                let through = distance + repeats * costs[label.index()];
                if repeats.is_finite() && through < distances[fact.index()] {
                    distances[fact.index()] = through;
                    queue.push(Reverse((through.to_bits(), fact)));
                }
            }
            let Some(Reverse((bits, fact))) = queue.pop() else { return };
            distance = f64::from_bits(bits);
            met.extend((distance <= distances[fact.index()]).then_some(fact));
        }
    }

    /// Each plan takes labels that lead into the zone from which the `goal` is free. Takes what that costs at least from them, and returns it.
    fn cut(&mut self, goal: Fact, Round { repeats, costs, furthest_needs, unmet, .. }: &mut Round) -> f64 {
        let (mut zone, mut is_in_zone, mut entering) = (vec![goal], vec![false; self.task.fact_count()], Vec::new());
        is_in_zone[goal.index()] = true;
        while let Some(fact) = zone.pop() {
            self.work += self.achievers[fact.index()].len();
            for &number in &self.achievers[fact.index()] {
                let (label, repeats) = (self.effects[number as usize].label.index(), repeats[number as usize]);
                match furthest_needs[label] {
                    _ if unmet[label] > 0 || repeats.is_infinite() => {}
                    Some(need) if costs[label] == 0.0 => {
                        zone.extend((!std::mem::replace(&mut is_in_zone[need.index()], true)).then_some(need));
                    }
                    _ => entering.push((label, repeats)),
                }
            }
        }
        entering.retain(|&(label, _)| furthest_needs[label].is_none_or(|need| !is_in_zone[need.index()]));
        entering.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        entering.dedup_by_key(|&mut (label, _)| label);
        let least = entering.iter().map(|&(label, repeats)| repeats * costs[label]).fold(f64::INFINITY, f64::min);
        for (label, repeats) in entering {
            let left = costs[label] - least / repeats;
            costs[label] = if left > USED_UP * costs[label] { left } else { 0.0 };
        }
        least
    }
}
