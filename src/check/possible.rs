//! What a plan can visit, for all that is shown so far.
//!
//! A state is *admitted* if it has no excluded fact or pair. Each path to a goal from an admitted state has only such states, and so
//! has each plan.

use super::successors::Changes;
use crate::task::certificate::Image;
use crate::task::{Fact, FactorId, Label, Relation, State, Task, state_after};
use fixedbitset::FixedBitSet;

pub(super) type Facts = FixedBitSet;

#[derive(Clone, Default)]
pub(super) struct Possible {
    pub facts: Facts,
    /// For each fact, those with which it is not excluded. Empty until some pair is. No fact of a derived factor is ever excluded.
    pub partners: Vec<Facts>,
    /// Labels that lead from no admitted state to another.
    pub unused: FixedBitSet,
}

/// How hard it tries to rule facts out. A check first tries what is cheap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// By the conditions.
    Once,
    /// By every factor, until nothing changes.
    Full,
}

pub(super) const EFFORTS: [Effort; 2] = [Effort::Once, Effort::Full];

/// A guard counts with all its cases, and a condition on a derived factor not at all. So these allow more than the label does.
pub(super) fn basic_relations(task: &Task, label: Label) -> impl Iterator<Item = (FactorId, &Relation)> + Clone {
    task.relations(label).filter(|&(id, _)| !task.is_derived(id))
}

/// Keeps only these `states` of a factor.
fn restrict(task: &Task, facts: &mut Facts, factor: FactorId, states: impl Iterator<Item = State>) {
    let kept = Vec::from_iter(states.map(|state| task.fact(factor, state).index()).filter(|&fact| facts[fact]));
    facts.remove_range(task.fact_range(factor));
    facts.extend(kept);
}

impl Possible {
    pub fn all(task: &Task) -> Self {
        let mut facts = Facts::with_capacity(task.fact_count());
        facts.insert_range(..);
        Self { facts, ..Self::default() }
    }

    pub fn has_pair(&self, one: Fact, other: Fact) -> bool {
        self.partners.get(one.index()).is_none_or(|partners| partners[other.index()])
    }

    /// The successor of a `state` whose facts are known to go together.
    pub fn admits_successor(&self, task: &Task, state: &[State], changes: &Changes) -> bool {
        let successor = state_after(state, changes);
        let mut changed = changes.iter().map(|&(id, new)| task.fact(id, new));
        changed
            .all(|fact| self.facts[fact.index()] && task.facts_of(&successor).all(|other| self.has_pair(fact, other)))
    }

    pub fn admits(&self, task: &Task, state: &[State]) -> bool {
        let held = Facts::from_iter(task.facts_of(state).map(Fact::index));
        held.is_subset(&self.facts)
            && (self.partners.is_empty() || held.ones().all(|fact| held.is_subset(&self.partners[fact])))
    }

    /// Removes `facts` that go with none of those that one of the `factors` has left.
    pub fn narrow(&self, task: &Task, facts: &mut Facts, factors: impl Iterator<Item = FactorId>, effort: Effort) {
        facts.intersect_with(&self.facts);
        if self.partners.is_empty() {
            return;
        }
        let mut partners = facts.clone();
        let mut narrow_by = |facts: &mut Facts, id: FactorId| {
            partners.clear();
            task.fact_range(id).filter(|&fact| facts[fact]).for_each(|fact| partners.union_with(&self.partners[fact]));
            facts.intersect_with(&partners);
        };
        factors.for_each(|id| narrow_by(facts, id));
        let mut count = usize::MAX;
        while effort == Effort::Full && std::mem::replace(&mut count, facts.count_ones(..)) != count {
            task.basic_factors().for_each(|id| narrow_by(facts, id));
        }
    }

    /// All facts of the admitted states in which each of some factors is in one of the given states, and perhaps more.
    pub fn under<'a>(
        &self,
        task: &Task,
        conditions: impl Iterator<Item = (FactorId, &'a [State])> + Clone,
        effort: Effort,
    ) -> Facts {
        let (mut facts, conditions) =
            (self.facts.clone(), conditions.filter(|(id, states)| states.len() < task.factor(*id).size));
        conditions.clone().for_each(|(id, states)| restrict(task, &mut facts, id, states.iter().copied()));
        self.narrow(task, &mut facts, conditions.map(|(id, _)| id), effort);
        facts
    }

    /// The same for the goals. Nothing if no goal is admitted.
    pub fn in_goals(&self, task: &Task) -> Option<Facts> {
        let facts = self.under(task, task.basic_factors().map(|id| (id, &task.factor(id).goals[..])), Effort::Full);
        task.basic_factors().all(|id| facts.contains_any_in_range(task.fact_range(id))).then_some(facts)
    }

    /// For the `next` task, if the `image` only drops states and labels.
    pub fn restricted(&self, task: &Task, image: &Image, next: &Task) -> Option<Self> {
        let kept = image.factors.iter().flat_map(|(id, states)| {
            State::all(states.len()).zip(states).filter_map(|(old, new)| Some((*id, (*new)?, task.fact(*id, old))))
        });
        let mut kept = Vec::from_iter(kept);
        let counts = (image.factors.len(), kept.len(), image.labels.iter().flatten().count());
        if counts != (task.factor_count(), next.fact_count(), next.label_count()) {
            return None;
        }
        kept.sort_unstable();
        let renumbered = |old: &Facts| {
            let mut new = Facts::with_capacity(kept.len());
            kept.iter().enumerate().for_each(|(position, (.., fact))| new.set(position, old[fact.index()]));
            new
        };
        let partners = kept.iter().filter_map(|(.., fact)| self.partners.get(fact.index())).map(renumbered);
        Some(Self { facts: renumbered(&self.facts), partners: partners.collect(), ..Self::default() })
    }
}
