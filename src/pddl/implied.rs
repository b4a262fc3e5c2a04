//! Preconditions that follow from mutex groups.
//!
//! An operator that sets a variable whatever its value has a transition from each value. Often all values but one
//! exclude its precondition: a car that leaves the ferry was at no port. Saying so leaves one transition.

use super::conditions::value_in;
use super::translation::{SasEffect, SasVariable};
use super::variables::Fact;
use rustc_hash::FxHashMap;

pub(super) struct Implications {
    groups_of: FxHashMap<Fact, Vec<u32>>,
    /// By group and variable, the only value that is not in the group.
    outsiders: FxHashMap<(u32, u32), u32>,
}

impl Implications {
    /// Each group is sorted.
    pub fn new(groups: &[Vec<Fact>], variables: &[SasVariable]) -> Self {
        let (mut groups_of, mut outsiders) = (FxHashMap::<Fact, Vec<u32>>::default(), FxHashMap::default());
        for (facts, group) in groups.iter().zip(0..) {
            facts.iter().for_each(|&fact| groups_of.entry(fact).or_default().push(group));
            for run in facts.chunk_by(|a, b| a.0 == b.0) {
                let variable = run[0].0;
                if run.len() + 1 == variables[variable as usize].values.len() {
                    let before_the_gap = run.iter().zip(0..).take_while(|&(fact, value)| fact.1 == value).count();
                    outsiders.insert((group, variable), before_the_gap as u32);
                }
            }
        }
        Self { groups_of, outsiders }
    }

    /// Adds to a sorted `precondition` the values that it implies for the variables of the `effects`.
    pub fn complete(&self, precondition: &mut Vec<Fact>, effects: &[SasEffect]) {
        // An effect's condition never repeats a variable of the precondition.
        if effects.iter().any(|effect| !effect.condition.is_empty()) {
            return;
        }
        for &SasEffect { fact: (variable, after), .. } in effects {
            if value_in(precondition, variable).is_none() {
                let mut groups = precondition.iter().filter_map(|fact| self.groups_of.get(fact)).flatten();
                let implied = groups.find_map(|&group| self.outsiders.get(&(group, variable)));
                if let Some(&value) = implied.filter(|&&value| value != after) {
                    precondition.insert(precondition.partition_point(|fact| fact.0 < variable), (variable, value));
                }
            }
        }
    }
}
