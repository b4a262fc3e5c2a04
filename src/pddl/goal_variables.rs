//! The goals as facts of variables.

use super::conditions::{Conditions, FALSE, TRUE};
use super::goal_parts::WrittenGoal;
use super::ground::{Ground, GroundGoal};
use super::lifted::Lifted;
use super::translation::{SasEffect, SasVariable, Translation};
use super::variables::Fact;
use crate::format::goal_weights::WeightsFile;
use crate::task::{FactorId, NamedGoal, sorted_set};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// What a translation is to make of the goal.
#[derive(Clone, Copy)]
pub(crate) enum Goals<'a> {
    /// All must hold. If they cannot, nothing else of the task matters.
    Hard,
    /// Each is a goal of the task, even if it can never hold. Where the file weighs a part of a goal, and not the goal itself, each
    /// of its parts is a goal. A .sas file has no named goals, so there each has a variable of its own.
    Soft { weights: &'a WeightsFile, is_for_a_file: bool },
}

pub(super) struct Goal {
    name: String,
    /// Its position in the `and` of `:goal`.
    member: usize,
    /// Sorted. Nothing if a part of it can never hold.
    facts: Option<Vec<Fact>>,
}

pub(super) struct GoalFacts {
    goals: Vec<Goal>,
    /// The position of the first part that can never hold.
    pub lost_part: Option<usize>,
}

impl GoalFacts {
    /// An instance of a `forall` that holds by static facts alone is no goal, unless it is given a weight.
    pub fn new(task: &Lifted, ground: &Ground, wanted: Goals, conditions: &mut Conditions) -> Self {
        // An atom that the goal needs false has a variable of its own, so there is one alternative at most.
        let facts_of = |each: &GroundGoal| conditions.alternatives(each.lits.as_ref()?).pop();
        let parts = Vec::from_iter(ground.goals.iter().zip(ground.goals.iter().map(facts_of)));
        let is_weighed = |name: &str| matches!(wanted, Goals::Soft { weights, .. } if weights.names(name));
        let mut goals = Vec::new();
        for own in parts.chunk_by(|one, next| Rc::ptr_eq(&one.0.part.goal, &next.0.part.goal)) {
            let WrittenGoal { ref name, member, is_an_instance } = *own[0].0.part.goal;
            let always_holds = own.iter().all(|(each, _)| each.lits.as_ref().is_some_and(Vec::is_empty));
            if !is_weighed(name) && own.iter().any(|(each, _)| is_weighed(&each.part.name(task))) {
                goals.extend(own.iter().map(|(each, facts)| Goal {
                    name: each.part.name(task),
                    member,
                    facts: facts.clone(),
                }));
            } else if !(is_an_instance && always_holds) || is_weighed(name) {
                let facts: Option<Vec<Vec<Fact>>> = own.iter().map(|(_, facts)| facts.clone()).collect();
                goals.push(Goal { name: name.clone(), member, facts: facts.map(|all| sorted_set(all.concat())) });
            }
        }
        Self { goals, lost_part: parts.iter().position(|(_, facts)| facts.is_none()) }
    }

    /// The names of goals that need different values of one variable: two, or one that contradicts itself.
    pub fn contradiction(&self) -> Option<Vec<String>> {
        let mut first_needs = FxHashMap::default();
        let mut needs = self.goals.iter().flat_map(|goal| goal.facts.iter().flatten().map(move |&fact| (goal, fact)));
        let (one, other) = needs.find_map(|(goal, (variable, value))| {
            let (earlier, earlier_value) = *first_needs.entry(variable).or_insert((goal, value));
            (earlier_value != value).then_some((earlier, goal))
        })?;
        let mut names = vec![one.name.clone(), other.name.clone()];
        names.dedup();
        Some(names)
    }

    pub fn is_empty(&self) -> bool {
        self.goals.is_empty()
    }

    pub fn are_all_met(&self) -> bool {
        self.goals.iter().all(|goal| goal.facts.as_ref().is_some_and(Vec::is_empty))
    }

    /// Gives `translation` the facts of all goals, which can hold together.
    pub fn set_together(&self, translation: &mut Translation) {
        translation.goal = sorted_set(self.goals.iter().flat_map(|goal| goal.facts.iter().flatten().copied()));
        self.name_goals(translation, |goal| goal.facts.iter().flatten().map(|fact| fact.0).collect());
    }

    /// Gives `translation` one fact for each goal, each on another variable and with the goal's name, so that a .sas file
    /// tells the goals apart. Where there is no such variable it gets a new one: a constant, or one that is derived in `layer`.
    pub fn set_separately(&self, translation: &mut Translation, layer: u32) {
        let Translation { variables, rules, goal, .. } = translation;
        let (mut by_name, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for Goal { name, facts, .. } in &self.goals {
            if by_name.contains_key(name) {
                continue;
            }
            let new = (variables.len() as u32, TRUE);
            let fact = match facts.as_deref().filter(|facts| facts.windows(2).all(|pair| pair[0].0 != pair[1].0)) {
                Some(&[fact]) if variables[fact.0 as usize].is_named(fact.1, name) && taken.insert(fact.0) => fact,
                constant @ (None | Some([])) => {
                    variables.push(SasVariable::binary(name, if constant.is_some() { TRUE } else { FALSE }, None));
                    new
                }
                Some(facts) => {
                    variables.push(SasVariable::binary(name, FALSE, Some(layer)));
                    rules.push(SasEffect { fact: new, condition: facts.into() });
                    new
                }
            };
            goal.push(fact);
            by_name.insert(name, fact.0);
        }
        goal.sort_unstable();
        self.name_goals(translation, |goal| vec![by_name[&goal.name]]);
    }

    /// Folded counters come after all other variables. The goals are in the order of their variables.
    pub fn name_goals(&self, translation: &mut Translation, variables_of: impl Fn(&Goal) -> Vec<u32>) {
        let mut counters_of: FxHashMap<usize, Vec<u32>> = FxHashMap::default();
        let counters = translation.counters.iter().flat_map(|counters| &counters.variables);
        for (counter, variable) in counters.zip(translation.variables.len() as u32..) {
            counter.goal_members.iter().for_each(|&member| counters_of.entry(member).or_default().push(variable));
        }
        let mut seen = FxHashSet::default();
        let named = self.goals.iter().filter(|goal| seen.insert(&goal.name)).map(|goal| {
            let counters = counters_of.get(&goal.member).into_iter().flatten().copied();
            let factors = sorted_set(variables_of(goal).into_iter().chain(counters).map(FactorId));
            NamedGoal { name: goal.name.clone(), factors, is_a_constraint: false }
        });
        translation.named_goals = named.collect();
        translation.named_goals.sort_by(|one, other| one.factors.cmp(&other.factors));
    }
}
