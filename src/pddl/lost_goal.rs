//! The part of the goal that the translation already shows can never hold.

use super::ground::{Atom, Ground, Lit};
use super::lifted::{Lifted, Literal};

/// In the form of an atom's name. Nothing if the fault lies within a disjunction or a quantifier.
pub(super) fn lost_goal(task: &Lifted, ground: &Ground, groups: &[Vec<Atom>], can_hold: &[bool]) -> Option<String> {
    let Some(goal) = &ground.goal else {
        let is_unreached = |literal: &&Literal| ground.atoms.find(literal.predicate, literal.arguments(&[])).is_none();
        let literal = needed_atoms(task).find(is_unreached)?;
        return Some(task.atom_name(literal.predicate, literal.arguments(&[])));
    };
    let name =
        |lit: &Lit| format!("{}{}", if lit.is_positive() { "" } else { "not " }, ground.atoms.name(task, lit.atom()));
    let mut named = goal.iter().filter(|lit| lit.atom() < ground.atoms.named_count());
    named.find(|lit| !can_hold[lit.index()]).map(name).or_else(|| {
        groups.iter().find_map(|group| {
            let mut needed =
                group.iter().map(|&atom| Lit::new(atom, true)).filter(|lit| goal.binary_search(lit).is_ok());
            Some(format!("{} and {}", name(&needed.next()?), name(&needed.next()?)))
        })
    })
}

fn needed_atoms<'a>(task: &'a Lifted) -> impl Iterator<Item = &'a Literal> {
    let conjuncts = task.goal().formula.conjuncts().into_iter();
    conjuncts.filter(|literal| literal.is_positive && task.predicates[literal.predicate].name != "=")
}
