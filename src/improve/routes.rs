//! Cheap paths between two states of one factor, with some randomness in the choice. They only suggest labels for a formula.

use crate::task::{FactorId, Label, Lists, Random, State, Task};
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

pub(super) struct RouteRequest<'a> {
    pub factor: FactorId,
    pub from: State,
    pub to: &'a [State],
    pub weight: &'a dyn Fn(Label) -> u64,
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
    pub(super) fn find(
        &self,
        task: &Task,
        request: &RouteRequest,
        random: &mut Random,
        work: &mut usize,
    ) -> Option<Vec<Hop>> {
        let RouteRequest { factor, from, to, weight } = *request;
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
                let sample = labels.iter().cycle().skip(random.below(labels.len())).take(SAMPLE.min(labels.len()));
                *work += SAMPLE.min(labels.len());
                // Chance adds up to half to a weight.
                let rated = sample.map(|&label| (weight(label) * (16 + random.next_word() % 8), label));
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
