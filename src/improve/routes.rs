//! Cheap ways between two states of one factor, with some luck in the choice. They only suggest labels for a formula.

use crate::task::{Dice, FactorId, Label, Lists, State, Task};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many labels of a group are compared, and how many labels in all.
const SAMPLE: usize = 40;
const MAX_RATINGS: usize = 1_500;

/// A label, and the state to which it takes the factor.
pub(super) type Hop = (Label, State);

pub(crate) struct Routes {
    /// For each fact, the groups that leave it, each with a target.
    exits: Lists<(u32, State)>,
}

pub(super) struct Errand<'a> {
    pub factor: FactorId,
    pub from: State,
    pub to: &'a [State],
    pub price: &'a dyn Fn(Label) -> u64,
}

impl Routes {
    pub fn new(task: &Task) -> Self {
        let exits = task.numbered_factors().flat_map(|(id, factor)| {
            factor.groups.iter().zip(0..).flat_map(move |(members, group)| {
                members.relation.non_loops().map(move |t| (task.fact(id, t.source).index(), (group, t.target)))
            })
        });
        Self { exits: Lists::new(task.fact_count(), exits) }
    }

    /// Adds the labels that it rates to `work`.
    pub(super) fn find(&self, task: &Task, errand: &Errand, dice: &mut Dice, work: &mut usize) -> Option<Vec<Hop>> {
        let Errand { factor, from, to, price } = *errand;
        let mut best: FxHashMap<State, (u64, Label, State)> = FxHashMap::default();
        let (mut queue, limit) = (BinaryHeap::from([Reverse((0, from))]), *work + MAX_RATINGS);
        let mut end = None;
        while let Some(Reverse((distance, state))) = queue.pop() {
            if to.binary_search(&state).is_ok() {
                end = Some(state);
                break;
            }
            if *work > limit || best.get(&state).is_some_and(|known| known.0 < distance) {
                continue;
            }
            for &(group, target) in self.exits[task.fact(factor, state).index()].iter().filter(|exit| exit.1 != from) {
                let labels = &task.factor(factor).groups[group as usize].labels;
                let sample = labels.iter().cycle().skip(dice.below(labels.len())).take(SAMPLE.min(labels.len()));
                *work += SAMPLE.min(labels.len());
                // Chance makes a label up to half as dear again.
                let rated = sample.map(|&label| (price(label) * (16 + dice.roll() % 8), label));
                let (more, label) = rated.min().expect("a group has a label");
                if best.get(&target).is_none_or(|known| distance + more < known.0) {
                    best.insert(target, (distance + more, label, state));
                    queue.push(Reverse((distance + more, target)));
                }
            }
        }
        let (mut state, mut hops) = (end?, Vec::new());
        while let Some(&(_, label, before)) = best.get(&state) {
            hops.push((label, std::mem::replace(&mut state, before)));
        }
        hops.reverse();
        Some(hops)
    }
}
