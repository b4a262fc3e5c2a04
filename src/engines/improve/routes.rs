//! Cheap paths between two states of one factor, with some randomness in the choice. They only suggest labels for a formula.

use crate::task::{Dijkstra, Fact, FactorId, Label, Lists, State, Task};
use fastrand::Rng;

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

    pub(super) fn exits(&self, fact: Fact) -> &[(u32, State)] {
        &self.exits[fact.index()]
    }

    /// Adds the labels that it rates to `work`.
    pub(super) fn find(
        &self,
        task: &Task,
        request: &RouteRequest,
        random: &mut Rng,
        work: &mut usize,
    ) -> Option<Vec<Hop>> {
        let RouteRequest { factor, from, to, weight } = *request;
        // A way is its weight, and its last label with the state before that.
        let (mut search, limit) = (Dijkstra::from([(from, (0, None))]), *work + MAX_RATINGS);
        let mut state = loop {
            let (state, (distance, _)) = search.settle()?;
            if to.binary_search(&state).is_ok() {
                break state;
            }
            let exits = if *work > limit { &[] } else { &self.exits[task.fact(factor, state).index()] };
            for &(group, target) in exits.iter().filter(|exit| exit.1 != from) {
                let labels = &task.factor(factor).groups[group as usize].labels;
                let sample = labels.iter().cycle().skip(random.usize(..labels.len())).take(SAMPLE.min(labels.len()));
                *work += SAMPLE.min(labels.len());
                // Chance adds up to half to a weight.
                let rated = sample.map(|&label| (weight(label) * (16 + random.u64(..8)), label));
                let (more, label) = rated.min().expect("a group has a label");
                search.offer(target, (distance + more, Some((label, state))));
            }
        };
        let mut hops = Vec::new();
        while let Some((label, before)) = search.ways[&state].1 {
            hops.push((label, std::mem::replace(&mut state, before)));
        }
        hops.reverse();
        Some(hops)
    }
}
