//! The task as BDDs. It is built in small steps, since that alone can take longer than another method's proof.

use super::algebra::{Algebra, Computed, Halt};
use super::clusters::Clusters;
use super::relation::{GroupCache, TransitionRelation};
use super::variables::Variables;
use crate::analysis::Mutexes;
use crate::run::Work;
use crate::task::{Condition, Cube, Label, sorted_set};
use biodivine_lib_bdd::Bdd;
use std::cmp::Reverse;

/// The most nodes that joining may give a transition relation and a filter, and the work that it may take for each.
const MOST_RELATION_NODES: usize = 5000;
const MOST_FILTER_NODES: usize = 50_000;
const WORK_PER_NODE: Work = 100;
/// Listing the mutexes of more facts would take too long.
const MOST_FACTS_WITH_MUTEXES: usize = 10_000;

pub(super) struct SymbolicTask<'a> {
    pub variables: Variables<'a>,
    /// By ascending cost.
    pub relations: Vec<TransitionRelation>,
    /// Each has all states that a plan can visit.
    pub filters: Vec<Bdd>,
}

pub(super) struct Setup {
    /// Those that are still to come; the next is last.
    labels: Vec<Label>,
    excluded: Vec<Cube>,
    cache: GroupCache,
    relations: Clusters<TransitionRelation>,
    cost: u32,
    filters: Clusters<Bdd>,
}

/// Nothing if it takes too much work, or has too many nodes.
fn if_small<T>(joined: Computed<T>, is_small: impl Fn(&T) -> bool) -> Computed<Option<T>> {
    match joined {
        Err(Halt::OverBudget) => Ok(None),
        joined => Ok(Some(joined?).filter(is_small)),
    }
}

impl Setup {
    pub fn new(variables: &Variables, mutexes: Option<&Mutexes>) -> Self {
        let task = variables.task;
        let mut labels = Vec::from_iter(task.labels());
        labels.sort_by_key(|&label| Reverse(task.label_cost(label)));
        let mutexes = mutexes.filter(|_| task.fact_count() <= MOST_FACTS_WITH_MUTEXES);
        let mut excluded = mutexes.map_or_else(Vec::new, |mutexes| mutexes.as_cubes(task));
        excluded.retain(|cube| cube.iter().all(|condition| !task.is_derived(condition.factor)));
        excluded.sort_by_cached_key(|cube| sorted_set(cube.iter().map(|each| variables.bits(each.factor).start)));
        Self {
            labels,
            excluded,
            cache: GroupCache::default(),
            relations: Clusters::new(),
            cost: 0,
            filters: Clusters::new(),
        }
    }

    /// Adds a little to the `symbolic` task. Returns whether that is complete.
    pub fn advance(&mut self, symbolic: &mut SymbolicTask, algebra: &mut Algebra) -> Computed<bool> {
        let (variables, task) = (&symbolic.variables, symbolic.variables.task);
        let next_label = self.labels.last().copied().filter(|&label| task.label_cost(label) == self.cost);
        if let Some((one, other)) = self.relations.next_pair(next_label.is_none()) {
            algebra.budget = WORK_PER_NODE * MOST_RELATION_NODES as Work;
            let joined =
                if_small(one.union(other, variables, algebra), |both| both.pairs.size() <= MOST_RELATION_NODES)?;
            self.relations.replace_pair(joined);
        } else if let Some(label) = next_label {
            self.relations.push(TransitionRelation::of_label(variables, label, &mut self.cache, algebra)?);
            self.labels.pop();
        } else if let Some(&label) = self.labels.last() {
            symbolic.relations.extend(self.relations.take_all());
            self.cost = task.label_cost(label);
        } else if let Some((one, other)) = self.filters.next_pair(self.excluded.is_empty()) {
            algebra.budget = WORK_PER_NODE * MOST_FILTER_NODES as Work;
            let joined = if_small(algebra.and(one, other), |both| both.size() <= MOST_FILTER_NODES)?;
            self.filters.replace_pair(joined);
        } else if let Some(cube) = self.excluded.last() {
            self.filters.push(variables.cube(cube, algebra)?.not());
            self.excluded.pop();
        } else {
            let all = Vec::from_iter(task.basic_factors().map(|id| Condition::new(id, task.factor(id).states())));
            symbolic.filters.push(variables.cube(&all, algebra)?);
            symbolic.filters.extend(self.filters.take_all());
            symbolic.relations.extend(self.relations.take_all());
            return Ok(true);
        }
        Ok(false)
    }
}
