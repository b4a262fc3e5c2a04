//! The transitions of some labels of one cost, as a BDD.

use super::algebra::{Algebra, Computed};
use super::variables::{Variables, after, before, bit_of};
use crate::task::{Guard, Label, Part};
use biodivine_lib_bdd::Bdd;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heading {
    Forward,
    Backward,
}

pub(super) struct TransitionRelation {
    pub cost: u64,
    pub pairs: Bdd,
    /// The bits of which it tells the new values. All others stay as they are.
    moved: FixedBitSet,
}

/// The BDD of each group that a label has asked for.
pub(super) type GroupCache = FxHashMap<Part, Bdd>;

impl TransitionRelation {
    pub fn of_label(variables: &Variables, label: Label, cache: &mut GroupCache, algebra: &Algebra) -> Computed<Self> {
        let (task, guards) = (variables.task, variables.task.logic().guards_of(label));
        let (mut pairs, mut moved) = (variables.set.mk_true(), FixedBitSet::with_capacity(variables.bit_count()));
        for &part in task.parts(label).iter().filter(|part| guards.iter().all(|guard| guard.factor != part.factor)) {
            let relation = task.relation(part);
            let own = match cache.entry(part) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) if relation.moves() => {
                    new.insert(variables.transitions(part.factor, relation, algebra)?)
                }
                Entry::Vacant(new) => new.insert(variables.among(part.factor, relation.sources(), algebra)?),
            };
            pairs = algebra.and(&pairs, own)?;
            moved.set_range(variables.bits(part.factor), relation.moves());
        }
        for guard in guards {
            pairs = algebra.and(&pairs, &guarded_transitions(variables, guard, algebra)?)?;
            moved.insert_range(variables.bits(guard.factor));
        }
        Ok(Self { cost: task.label_cost(label).into(), pairs, moved })
    }

    /// For another of the same cost.
    pub fn union(&self, other: &Self, variables: &Variables, algebra: &Algebra) -> Computed<Self> {
        let moved = &self.moved | &other.moved;
        let widened = |own: &Self| algebra.and(&own.pairs, &variables.unchanged(moved.difference(&own.moved)));
        Ok(Self { cost: self.cost, pairs: algebra.or(&widened(self)?, &widened(other)?)?, moved })
    }

    /// The successors of the `states`, or their predecessors.
    pub fn image(&self, states: &Bdd, heading: Heading, algebra: &Algebra) -> Computed<Bdd> {
        match heading {
            Heading::Forward => {
                let is_replaced = |variable| variable == before(bit_of(variable)) && self.moved[bit_of(variable)];
                algebra
                    .renamed(algebra.and_exists(states, &self.pairs, is_replaced)?, |variable| before(bit_of(variable)))
            }
            Heading::Backward => {
                let as_target =
                    |variable| if self.moved[bit_of(variable)] { after(bit_of(variable)) } else { variable };
                let targets = algebra.renamed(states.clone(), as_target)?;
                algebra.and_exists(&targets, &self.pairs, |variable| variable == after(bit_of(variable)))
            }
        }
    }
}

fn guarded_transitions(variables: &Variables, guard: &Guard, algebra: &Algebra) -> Computed<Bdd> {
    let mut pairs = variables.transitions(guard.factor, &guard.otherwise, algebra)?;
    for case in guard.cases.iter().rev() {
        let (when, own) =
            (variables.cube(&case.when, algebra)?, variables.transitions(guard.factor, &case.relation, algebra)?);
        pairs = algebra.or(&algebra.and(&when, &own)?, &algebra.and_not(&pairs, &when)?)?;
    }
    Ok(pairs)
}
