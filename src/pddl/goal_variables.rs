//! The parts of the goal as facts of variables.

use super::conditions::{Conditions, FALSE, TRUE};
use super::ground::Ground;
use super::lifted::Lifted;
use super::translation::{SasEffect, SasVariable, Translation};
use super::variables::Fact;
use crate::options::Settings;
use crate::task::sorted_set;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a translation is to make of the goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goals {
    /// All must hold. If they cannot, nothing else of the task matters.
    Hard,
    /// Each part is the goal of a variable of its own, even if it can never hold.
    Soft,
}

impl Goals {
    pub fn of(settings: &Settings) -> Self {
        if settings.soft_goals { Self::Soft } else { Self::Hard }
    }
}

/// For each part of the goal, the facts that it needs; nothing if it can never hold.
pub(super) struct GoalFacts(Vec<Option<Vec<Fact>>>);

impl GoalFacts {
    pub fn new(ground: &Ground, conditions: &mut Conditions) -> Self {
        // An atom that the goal needs false has a variable of its own, so there is one alternative at most.
        Self(ground.goals.iter().map(|goal| conditions.alternatives(goal.lits.as_ref()?).pop()).collect())
    }

    /// The first part that can never hold.
    pub fn lost(&self) -> Option<usize> {
        self.0.iter().position(Option::is_none)
    }

    /// Two parts that need different values of one variable.
    pub fn contradiction(&self) -> Option<[usize; 2]> {
        let mut first_needs = FxHashMap::default();
        let numbered = self.0.iter().enumerate();
        let mut needs = numbered.flat_map(|(part, facts)| facts.iter().flatten().map(move |&fact| (part, fact)));
        needs.find_map(|(part, (variable, value))| {
            let (other, others_value) = *first_needs.entry(variable).or_insert((part, value));
            (others_value != value).then_some([other, part])
        })
    }

    pub fn together(&self) -> Vec<Fact> {
        sorted_set(self.0.iter().flatten().flatten().copied())
    }

    /// Gives `translation` one goal for each part, each on another variable, so that any of them can be dropped. Where a part
    /// has no such variable it gets a new one: a constant, or one that is derived in `layer`. Returns the variables by part.
    pub fn set_separately(
        &self,
        translation: &mut Translation,
        task: &Lifted,
        ground: &Ground,
        layer: u32,
    ) -> Vec<u32> {
        let Translation { variables, rules, goal, .. } = translation;
        let (mut by_name, mut taken) = (FxHashMap::default(), FxHashSet::default());
        let mut variable_for = |name: &String, facts: Option<&[Fact]>| {
            let new = (variables.len() as u32, TRUE);
            let fact = match facts {
                Some(&[fact]) if taken.insert(fact.0) => fact,
                None | Some([]) => {
                    variables.push(SasVariable::binary(name, if facts.is_some() { TRUE } else { FALSE }, None));
                    new
                }
                Some(facts) => {
                    variables.push(SasVariable::binary(name, FALSE, Some(layer)));
                    rules.push(SasEffect { fact: new, condition: facts.into() });
                    new
                }
            };
            goal.push(fact);
            fact.0
        };
        let of_parts = ground.goals.iter().zip(&self.0).map(|(each, facts)| {
            *by_name.entry(each.part.name(task)).or_insert_with_key(|name| variable_for(name, facts.as_deref()))
        });
        let of_parts = of_parts.collect();
        goal.sort_unstable();
        of_parts
    }
}
