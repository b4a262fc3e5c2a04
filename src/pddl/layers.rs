//! The order of the derived atoms, and those among them that never change.

use super::ground::{Atom, Ground, Lit};
use crate::task::{Lists, strong_components};

/// For each derived atom its layer, from 1. Fails with a named atom that depends on a negation within its own cycle.
///
/// Atoms that hold in every state, or in none, are noted in `can_hold`.
pub(super) fn layers(ground: &Ground, can_hold: &mut [bool]) -> Result<Vec<u32>, Atom> {
    let count = ground.is_derived.len();
    let mut layers = vec![1; count];
    if ground.rules.is_empty() {
        return Ok(layers);
    }
    let derived_in =
        |body: &[Lit]| body.iter().copied().filter(|lit| ground.is_derived[lit.atom()]).collect::<Vec<_>>();
    let edges =
        ground.rules.iter().flat_map(|rule| derived_in(&rule.body).into_iter().map(|lit| (rule.head, lit.atom())));
    let (component, component_count) = strong_components(count, edges);
    let rules_of = Lists::new(
        component_count,
        ground.rules.iter().enumerate().map(|(number, rule)| (component[rule.head], number)),
    );
    for own in 0..component_count {
        let rules = rules_of[own].iter().map(|&number| &ground.rules[number]);
        let mut layer = 1;
        for lit in rules.clone().flat_map(|rule| derived_in(&rule.body)) {
            if component[lit.atom()] == own && !lit.is_positive() {
                return Err(lit.atom());
            }
            layer = layer.max(layers[lit.atom()] + u32::from(!lit.is_positive()));
        }
        let is_possible = rules.clone().any(|rule| rule.body.iter().all(|lit| can_hold[lit.index()]));
        for rule in rules {
            layers[rule.head] = layer;
            let head = Lit::new(rule.head, true);
            can_hold[head.index()] &= is_possible;
            if rule.body.iter().all(|lit| !can_hold[lit.negated().index()]) {
                can_hold[head.negated().index()] = false;
            }
        }
    }
    Ok(layers)
}
