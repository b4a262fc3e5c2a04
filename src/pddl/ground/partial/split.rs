//! A clause split into several with few variables each, so that its instances are never listed.
//!
//! One variable after another is eliminated: the literals that have it are joined into a new table, which keeps only
//! the variables that others need. That is a tree decomposition, as in Corrêa, Hecher, Helmert, Longo, Pommerening and
//! Woltran, "Grounding Planning Tasks Using Tree Decompositions and Iterated Solving" (ICAPS 2023).

use crate::pddl::ground::program::Clause;
use crate::pddl::ground::table::Table;
use crate::pddl::lifted::{Lifted, Literal, Term, Variable};
use crate::task::sorted_set;

/// The literals that are joined to eliminate one variable.
struct Bucket {
    literals: Vec<Literal>,
    others: Vec<Literal>,
    /// Both ascending.
    variables: Vec<Variable>,
    kept: Vec<Variable>,
}

fn variables_of<'l>(literals: impl IntoIterator<Item = &'l Literal>) -> Vec<Variable> {
    sorted_set(literals.into_iter().flat_map(Literal::variables))
}

fn is_within(literal: &Literal, variables: &[Variable]) -> bool {
    literal.variables().all(|variable| variables.binary_search(&variable).is_ok())
}

impl Bucket {
    /// It also takes the literals that bring in no further variable.
    fn new(variable: Variable, body: &[Literal], head: &Literal) -> Self {
        let variables = variables_of(body.iter().filter(|literal| literal.variables().any(|own| own == variable)));
        let (literals, others): (Vec<_>, Vec<_>) = body.iter().cloned().partition(|each| is_within(each, &variables));
        let mut kept = variables_of(others.iter().chain([head]));
        kept.retain(|variable| variables.binary_search(variable).is_ok());
        Self { literals, others, variables, kept }
    }
}

/// Clauses that give at least the atoms that `clause` gives, and more only where a negative literal fits none of them.
/// Their tables are added to `tables`, each after those that it reads.
pub(super) fn split<'a>(task: &Lifted, clause: &Clause<'a>, tables: &mut Vec<Table>) -> Vec<Clause<'a>> {
    let (positive, mut negative): (Vec<_>, Vec<_>) = clause.body.iter().cloned().partition(|each| each.is_positive);
    negative.retain(|literal| task.is_static(literal.predicate));
    let smaller = |mut body: Vec<Literal>, head: Literal| {
        let variables = variables_of(body.iter().chain([&head]));
        body.extend(negative.iter().filter(|literal| is_within(literal, &variables)).cloned());
        Clause { variables, body, heads: vec![head], ..clause.clone() }
    };
    let mut clauses = Vec::new();
    // Heads mostly start with the same buckets.
    let mut made: Vec<(Vec<Literal>, Literal)> = Vec::new();
    for head in &clause.heads {
        let mut body = positive.clone();
        while let Some(Bucket { literals, others, kept, .. }) = smallest_bucket(&body, head) {
            let terms = Vec::from_iter(kept.into_iter().map(Term::Variable));
            let known = made.iter().position(|(own, joined)| *own == literals && joined.terms == terms);
            let position = known.unwrap_or_else(|| {
                tables.push(Table::new(terms.len()));
                let joined = Literal { predicate: tables.len() - 1, terms, is_positive: true };
                clauses.push(smaller(literals.clone(), joined.clone()));
                made.push((literals, joined));
                made.len() - 1
            });
            body = others;
            body.push(made[position].1.clone());
        }
        clauses.push(smaller(body, head.clone()));
    }
    clauses
}

/// Nothing if one join of the whole body is as good.
fn smallest_bucket(body: &[Literal], head: &Literal) -> Option<Bucket> {
    let (all, in_head) = (variables_of(body), variables_of([head]));
    let buckets = all.iter().filter(|variable| !in_head.contains(variable)).map(|&each| Bucket::new(each, body, head));
    let smallest = buckets.min_by_key(|bucket| (bucket.kept.len(), bucket.variables.len()))?;
    let is_last = smallest.others.is_empty() && smallest.kept.len() == in_head.len();
    (!is_last).then_some(smallest)
}
