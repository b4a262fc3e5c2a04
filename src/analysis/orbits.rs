//! One state for nearly all that differ only by a permutation of interchangeable objects.

use super::interchangeable::Interchangeable;
use crate::task::{Fact, FactorId, State, Task};

pub(crate) struct Orbits {
    pub objects: Interchangeable,
    /// The factors that some permutation changes.
    pub factors: Vec<FactorId>,
    /// For each role, where its facts begin in `copies`. They are ordered by their owners.
    starts: Vec<usize>,
    copies: Vec<(FactorId, State)>,
}

impl Orbits {
    /// Nothing without objects.
    pub fn new(task: &Task, objects: Interchangeable) -> Option<Self> {
        if objects.is_empty() {
            return None;
        }
        let has_owner = |fact: usize| objects.owner_count(Fact::new(fact)) > 0;
        let factors =
            Vec::from_iter(FactorId::all(task.factor_count()).filter(|&id| task.fact_range(id).any(has_owner)));
        let unmoved = objects.ranks(std::iter::empty());
        let mut facts = Vec::from_iter(Fact::all(task.fact_count()));
        facts.sort_by_cached_key(|&fact| (objects.role(fact), objects.place_of(fact, &unmoved)));
        let mut starts = vec![0; facts.len()];
        for (position, &fact) in facts.iter().enumerate() {
            let start = &mut starts[objects.role(fact).index()];
            if objects.place_of(fact, &unmoved) == 0 {
                *start = position;
            }
            assert_eq!(*start + objects.place_of(fact, &unmoved), position, "a role has one fact for all owners");
        }
        let copies = facts.into_iter().map(|fact| task.locate(fact)).collect();
        Some(Self { objects, factors, starts, copies })
    }

    /// The states of those factors, once the objects of each class are sorted by their situations.
    pub fn representative<'a>(&'a self, task: &'a Task, state: &'a [State]) -> impl Iterator<Item = (FactorId, State)> {
        let facts = self.factors.iter().map(|&id| task.fact(id, state[id.index()]));
        let ranks = self.objects.ranks(facts.clone());
        facts.map(move |fact| {
            self.copies[self.starts[self.objects.role(fact).index()] + self.objects.place_of(fact, &ranks)]
        })
    }
}
