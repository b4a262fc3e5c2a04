//! Factors that only run down, such as fuel that cannot be bought. The relaxation never uses them up.

use crate::task::{Fact, FactorId, State, Task};
use std::cmp::Reverse;

/// A smaller factor more likely counts stages than an amount.
const FEWEST_LEVELS: u32 = 8;
/// On average, a label that uses a resource counts as this many more.
const MEAN_PENALTY: u64 = 8;
const MAX_PENALTY: u64 = 1000;
/// The allowance of a short subplan lasts for this many of the largest moves.
const MOVES_PER_ALLOWANCE: u32 = 2;

pub(crate) struct Resource {
    factor: FactorId,
    /// For each state, the most moves that the factor can still make.
    levels: Vec<u32>,
    /// The levels that a short subplan may use up.
    allowance: u32,
    pub fullest_first: Vec<Fact>,
}

impl Resource {
    /// None if there are more than `most`. Then they likely tell the stage of each object, and saving them all would slow
    /// the subplans down and gain nothing.
    pub fn all(task: &Task, most: usize) -> Vec<Self> {
        let without_goal = task.numbered_factors().filter(|(_, factor)| !factor.restricts_goal());
        let resources = without_goal.filter_map(|(id, factor)| {
            let levels = factor.levels()?;
            let largest = factor.non_loops().map(|t| levels[t.source.index()] - levels[t.target.index()]).max()?;
            let allowance = (MOVES_PER_ALLOWANCE * largest).max(FEWEST_LEVELS);
            let mut states: Vec<State> = factor.states().collect();
            states.sort_by_key(|state| Reverse(levels[state.index()]));
            let fullest_first = states.into_iter().map(|state| task.fact(id, state)).collect();
            (levels[factor.init.index()] >= FEWEST_LEVELS).then_some(Self {
                factor: id,
                levels,
                allowance,
                fullest_first,
            })
        });
        let resources: Vec<Self> = resources.take(most + 1).collect();
        if resources.len() > most { Vec::new() } else { resources }
    }

    /// Whether the way from `start` to `fact` takes more than the allowance of this resource.
    pub fn exceeds_allowance(&self, task: &Task, start: &[State], fact: Fact) -> bool {
        let (factor, state) = task.locate(fact);
        factor == self.factor
            && self.levels[state.index()] + self.allowance < self.levels[start[factor.index()].index()]
    }

    /// For each label, the levels that it uses up.
    fn uses(resources: &[Self], task: &Task) -> Vec<u64> {
        let mut uses = vec![0; task.label_count()];
        for Self { factor, levels, .. } in resources {
            for group in task.factor(*factor).moving_groups() {
                let drops =
                    group.relation.iter().map(|t| u64::from(levels[t.source.index()] - levels[t.target.index()]));
                let used = drops.sum::<u64>().div_ceil(group.relation.len() as u64);
                group.labels.iter().for_each(|label| uses[label.index()] += used);
            }
        }
        uses
    }

    /// The task without the `resources`, where each label costs what it has used of them. It has no axioms or guards.
    pub fn turned_into_costs(resources: &[Self], task: &Task) -> Task {
        let others = task.numbered_factors().filter(|&(id, _)| resources.iter().all(|resource| resource.factor != id));
        let costs = Self::uses(resources, task).into_iter().map(|used| used as u32).collect();
        task.remade(&Vec::from_iter(task.labels()), costs, others.map(|(_, factor)| factor.clone()).collect())
    }

    /// For each label, a penalty in proportion to the levels that it uses up.
    pub fn penalties(resources: &[Self], task: &Task) -> Vec<u32> {
        let uses = Self::uses(resources, task);
        let users = uses.iter().filter(|&&used| used > 0).count() as u64;
        let mean = uses.iter().sum::<u64>().checked_div(users).unwrap_or(1);
        uses.into_iter().map(|used| (MEAN_PENALTY * used / mean).min(MAX_PENALTY) as u32).collect()
    }
}
