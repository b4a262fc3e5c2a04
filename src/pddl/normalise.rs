//! Conditions as conjunctions of literals, which a join can match.
//!
//! Disjunctions are multiplied out while they stay few. What is left, and each `forall`, is a nested condition, which
//! is grounded only for the values that it is needed with.

use super::arithmetic::Comparison;
use super::lifted::{Formula, Literal, Variable};
use crate::task::sorted_set;
use std::rc::Rc;

/// The most conjunctions that a condition is multiplied out to.
const MAX_ALTERNATIVES: usize = 32;
/// The values of separate `exists` multiply in a conjunction, so it takes in no more once it has this many variables.
const MAX_WITNESSES: usize = 2;
/// So do those of `exists` within each other.
const MAX_WITNESSES_OF_A_PART: usize = 6;

/// For some values of `variables`, all literals, comparisons and nested conditions hold. A join looks at the literals alone.
#[derive(Clone, Default)]
pub(super) struct Conjunction {
    pub variables: Vec<Variable>,
    pub literals: Vec<Literal>,
    pub comparisons: Vec<Rc<Comparison>>,
    pub nested: Vec<Rc<Nested>>,
}

/// One of the alternatives holds; or, if it is negated, none.
pub(super) struct Nested {
    pub is_negated: bool,
    pub alternatives: Vec<Conjunction>,
    /// The variables that it takes from outside.
    pub free: Vec<Variable>,
}

impl Nested {
    pub fn new(alternatives: Vec<Conjunction>, is_negated: bool) -> Self {
        let free = alternatives.iter().flat_map(|alternative| {
            let in_nested = alternative.nested.iter().flat_map(|nested| nested.free.iter().copied());
            let compared = alternative.comparisons.iter().flat_map(|comparison| comparison.variables());
            let used = alternative.literals.iter().flat_map(Literal::variables).chain(compared).chain(in_nested);
            used.filter(|variable| !alternative.variables.contains(variable))
        });
        Self { is_negated, free: sorted_set(free), alternatives }
    }

    fn alone(self) -> Vec<Conjunction> {
        vec![Conjunction { nested: vec![Rc::new(self)], ..Conjunction::default() }]
    }
}

impl Conjunction {
    fn add(&mut self, other: &Self) {
        self.variables.extend(&other.variables);
        self.literals.extend_from_slice(&other.literals);
        self.comparisons.extend_from_slice(&other.comparisons);
        self.nested.extend_from_slice(&other.nested);
    }
}

/// A few conjunctions of which one holds exactly where `formula` does.
pub(super) fn normalise(formula: &Formula) -> Vec<Conjunction> {
    let all = alternatives(formula, true);
    if all.len() > MAX_ALTERNATIVES { Nested::new(all, false).alone() } else { all }
}

/// With `is_positive` false, those of the negation.
fn alternatives(formula: &Formula, is_positive: bool) -> Vec<Conjunction> {
    match (formula, is_positive) {
        (Formula::Literal(literal), _) => {
            let literal = Literal { is_positive: literal.is_positive == is_positive, ..literal.clone() };
            vec![Conjunction { literals: vec![literal], ..Conjunction::default() }]
        }
        (Formula::Comparison(comparison), _) => {
            let comparison = if is_positive { comparison.clone() } else { comparison.negated().into() };
            vec![Conjunction { comparisons: vec![comparison], ..Conjunction::default() }]
        }
        (Formula::Or(parts), true) | (Formula::And(parts), false) => {
            parts.iter().flat_map(|part| alternatives(part, is_positive)).collect()
        }
        (Formula::And(parts), true) | (Formula::Or(parts), false) => {
            product(parts.iter().map(|part| alternatives(part, is_positive)))
        }
        (Formula::Exists(variables, body), true) | (Formula::Forall(variables, body), false) => {
            for_some(variables, alternatives(body, is_positive))
        }
        (Formula::Forall(variables, body), true) | (Formula::Exists(variables, body), false) => {
            Nested::new(for_some(variables, alternatives(body, !is_positive)), true).alone()
        }
    }
}

fn for_some(variables: &[Variable], mut alternatives: Vec<Conjunction>) -> Vec<Conjunction> {
    alternatives.iter_mut().for_each(|alternative| alternative.variables.extend(variables));
    alternatives
}

fn product(parts: impl Iterator<Item = Vec<Conjunction>>) -> Vec<Conjunction> {
    let mut all = vec![Conjunction::default()];
    for mut part in parts {
        let witnesses =
            |alternatives: &[Conjunction]| alternatives.iter().map(|each| each.variables.len()).max().unwrap_or(0);
        let room = if witnesses(&all) < MAX_WITNESSES { MAX_WITNESSES_OF_A_PART } else { 0 };
        if all.len() * part.len() > MAX_ALTERNATIVES || witnesses(&part) > room {
            part = Nested::new(part, false).alone();
        }
        if let [only] = &part[..] {
            all.iter_mut().for_each(|conjunction| conjunction.add(only));
        } else {
            let pairs = all.iter().flat_map(|first| part.iter().map(move |second| (first, second)));
            let joined = pairs.map(|(first, second)| {
                let mut both = first.clone();
                both.add(second);
                both
            });
            all = joined.collect();
        }
    }
    all
}
