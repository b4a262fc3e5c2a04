//! The clauses that say how atoms come about, with no table of instances in between.

use crate::pddl::ground::program::Clause;
use crate::pddl::ground::schemas::Normalised;
use crate::pddl::normalise::{Conjunction, normalise};

pub(super) struct Achiever<'a> {
    pub clause: Clause<'a>,
    /// Nothing for a rule.
    pub schema: Option<usize>,
}

/// The first are those of each schema's plain adds, in the order of the schemas.
pub(super) fn achievers<'a>(normalised: &'a Normalised) -> Vec<Achiever<'a>> {
    let (mut plain, mut others) = (Vec::new(), Vec::new());
    for (number, schema) in normalised.schemas.iter().enumerate() {
        let precondition = Clause::of_precondition(schema);
        for (condition, heads) in schema.conditional_adds() {
            let mut clause = Clause { heads, ..precondition.clone() };
            clause.variables.extend(&condition.variables);
            clause.body.extend_from_slice(&condition.literals);
            others.push(Achiever { clause, schema: Some(number) });
        }
        let clause = Clause { heads: schema.plain_adds().cloned().collect(), ..precondition };
        plain.push(Achiever { clause, schema: Some(number) });
    }
    let rules =
        normalised.rules.iter().map(|(rule, body)| Achiever { clause: Clause::of_rule(rule, body), schema: None });
    plain.into_iter().chain(others).chain(rules).collect()
}

/// For each alternative of the goal, a clause without a head.
pub(super) fn goal_clauses<'a>(normalised: &'a Normalised) -> Vec<Clause<'a>> {
    let goal = normalised.task.goal();
    let clause = |Conjunction { variables, literals, .. }| Clause {
        place: goal.place,
        declared: &goal.variables,
        variables,
        body: literals,
        heads: Vec::new(),
        has_unique_head: false,
    };
    normalise(&goal.formula).into_iter().map(clause).collect()
}
