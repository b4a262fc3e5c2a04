//! Preconditions that follow from mutex groups.
//!
//! An operator that sets a variable whatever its value has a transition from each value. Often all values but one
//! exclude its precondition: a car that leaves the ferry was at no port. Saying so leaves one transition. But such a
//! condition misleads relaxed plans, so it is added only where a variable would have quadratically many transitions.

use super::conditions::value_in;
use super::translation::{SasOperator, SasVariable};
use super::variables::Fact;
use crate::task::sorted_set;
use rustc_hash::{FxHashMap, FxHashSet};

/// A variable counts if half its values are set whatever it had, and at least so many.
const FEWEST_VALUES: usize = 3;

/// Each group is sorted.
pub(super) fn add_implied_preconditions(
    operators: &mut [SasOperator],
    groups: &[Vec<Fact>],
    variables: &[SasVariable],
) {
    let mut counts = vec![0; variables.len()];
    let targets: FxHashSet<Fact> = operators.iter().flat_map(set_from_anywhere).collect();
    targets.iter().for_each(|&(variable, _)| counts[variable as usize] += 1);
    let is_quadratic =
        |variable: u32| counts[variable as usize] >= FEWEST_VALUES.max(variables[variable as usize].values.len() / 2);
    if !targets.iter().any(|&(variable, _)| is_quadratic(variable)) {
        return;
    }
    let implications = Implications::new(groups, variables);
    for operator in operators {
        let quadratic = set_from_anywhere(operator).filter(|&(variable, _)| is_quadratic(variable));
        let implied =
            Vec::from_iter(quadratic.filter_map(|fact| implications.value_before(fact, &operator.precondition)));
        if !implied.is_empty() {
            operator.precondition = sorted_set(operator.precondition.iter().copied().chain(implied)).into();
        }
    }
}

/// Nothing for an operator with conditional effects, whose conditions must not repeat a variable of the precondition.
fn set_from_anywhere(operator: &SasOperator) -> impl Iterator<Item = Fact> {
    let is_plain = operator.effects.iter().all(|effect| effect.condition.is_empty());
    let facts = operator.effects.iter().map(|effect| effect.fact);
    facts.filter(move |&(variable, _)| is_plain && value_in(&operator.precondition, variable).is_none())
}

struct Implications {
    groups_of: FxHashMap<Fact, Vec<u32>>,
    /// By group and variable, the only value that is not in the group.
    outsiders: FxHashMap<(u32, u32), u32>,
}

impl Implications {
    fn new(groups: &[Vec<Fact>], variables: &[SasVariable]) -> Self {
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

    /// The only value that a variable can have under `precondition`, unless that is the one `after` the operator.
    fn value_before(&self, (variable, after): Fact, precondition: &[Fact]) -> Option<Fact> {
        let mut groups = precondition.iter().filter_map(|fact| self.groups_of.get(fact)).flatten();
        let before = *groups.find_map(|&group| self.outsiders.get(&(group, variable)))?;
        (before != after).then_some((variable, before))
    }
}
