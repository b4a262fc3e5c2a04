//! A *counter* is a factor whose states are a chain, and which moves only together with others: a load, a stock or a clock. An action has a
//! label for each of its levels, so once a plan has changed, another label has to stand in.

use crate::task::{FactorId, Label, Relation, State, Task, digest_pair, sorted_set};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

pub(super) struct Counters<'a> {
    task: &'a Task,
    /// By factor. Each state has its place in the chain.
    levels: Vec<Option<Vec<usize>>>,
    /// By label, a digest of all but the levels that it starts from.
    actions: Vec<u128>,
    /// By the same with those levels.
    labels: FxHashMap<u128, Label>,
}

fn levels_of(task: &Task, id: FactorId) -> Option<Vec<usize>> {
    let factor = task.factor(id);
    let moves_another = |&label: &Label| task.relations(label).any(|(other, relation)| other != id && relation.moves());
    let is_fit = factor.size > 2
        && factor.moving_groups().all(|group| group.relation.len() == 1 && group.labels.iter().all(moves_another));
    let links =
        sorted_set(factor.non_loops().filter(|_| is_fit).flat_map(|t| [(t.source, t.target), (t.target, t.source)]));
    let neighbours = Vec::from_iter(links.chunk_by(|one, next| one.0 == next.0));
    let end = neighbours.iter().find(|own| own.len() == 1).filter(|_| neighbours.iter().all(|own| own.len() <= 2))?;
    let (mut levels, mut next) = (vec![0; factor.size], Some(end[0].0));
    for level in 1.. {
        let Some(state) = next else { break };
        levels[state.index()] = level;
        let own = &links[links.partition_point(|link| link.0 < state)..];
        next =
            own.iter().take_while(|link| link.0 == state).map(|link| link.1).find(|other| levels[other.index()] == 0);
    }
    Some(levels)
}

impl<'a> Counters<'a> {
    pub fn new(task: &'a Task) -> Self {
        let levels = FactorId::all(task.factor_count()).map(|id| levels_of(task, id)).collect();
        let mut counters = Self { task, levels, actions: Vec::new(), labels: FxHashMap::default() };
        counters.actions = task.labels().map(|label| counters.action_of(label)).collect();
        for label in task
            .labels()
            .rev()
            .filter(|&label| task.relations(label).any(|(id, own)| counters.has_a_level(id, own)))
            .collect::<Vec<_>>()
        {
            counters.labels.insert(counters.key(label, |_, relation| relation.sources()[0]), label);
        }
        counters
    }

    pub fn includes(&self, factor: FactorId) -> bool {
        self.levels[factor.index()].is_some()
    }

    /// For a label that moves the counter.
    pub fn direction(&self, label: Label, counter: FactorId) -> Option<Ordering> {
        self.direction_of(counter, self.task.relation_in(label, counter)?)
    }

    /// Nothing unless the factor is a counter, in which the relation has one level.
    fn direction_of(&self, factor: FactorId, relation: &Relation) -> Option<Ordering> {
        let (Some(levels), [only]) = (&self.levels[factor.index()], relation.transitions()) else { return None };
        Some(levels[only.target.index()].cmp(&levels[only.source.index()]))
    }

    fn has_a_level(&self, factor: FactorId, relation: &Relation) -> bool {
        self.includes(factor) && relation.len() == 1
    }

    fn action_of(&self, label: Label) -> u128 {
        // In a timed task the cost stands for the duration.
        self.task.relations(label).fold(self.task.label_cost(label).into(), |digest, (id, relation)| {
            let own = self.direction_of(id, relation).map_or(relation.digest() as u64, |direction| direction as u64);
            digest_pair(digest_pair(digest, id.0.into()), own)
        })
    }

    fn key(&self, label: Label, level: impl Fn(FactorId, &Relation) -> State) -> u128 {
        let own = self.task.relations(label).filter(|&(id, relation)| self.has_a_level(id, relation));
        own.fold(self.actions[label.index()], |key, (id, relation)| {
            key.wrapping_mul(0x1_0000_0001_0000_003b) ^ u128::from(level(id, relation).0)
        })
    }

    /// The label of the same action for the levels in this `state`, or else the same label.
    pub fn at_the_levels_of(&self, label: Label, state: &[State]) -> Label {
        self.beside(None, label, |factor| state[factor.index()])
    }

    /// The same, but one counter may keep the label's level.
    pub fn beside(&self, kept: Option<FactorId>, label: Label, state_of: impl Fn(FactorId) -> State) -> Label {
        let level = |factor: FactorId, own: &Relation| {
            if kept == Some(factor) { own.sources()[0] } else { state_of(factor) }
        };
        if self.labels.is_empty() { label } else { self.labels.get(&self.key(label, level)).copied().unwrap_or(label) }
    }

    /// Of each action among the `labels`, the one that is nearest to the initial levels. Ascending.
    pub fn one_of_each_action(&self, labels: &[Label]) -> Vec<Label> {
        let distance = |label: Label| {
            let own = self.task.relations(label).filter_map(|(id, relation)| {
                let levels = self.levels[id.index()].as_ref()?;
                Some(levels[relation.sources().first()?.index()].abs_diff(levels[self.task.factor(id).init.index()]))
            });
            own.sum::<usize>()
        };
        if self.labels.is_empty() {
            return labels.to_vec();
        }
        let all = sorted_set(labels.iter().map(|&label| (self.actions[label.index()], distance(label), label)));
        sorted_set(all.chunk_by(|one, next| one.0 == next.0).map(|run| run[0].2))
    }
}
