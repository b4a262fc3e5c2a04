//! Whether an operator can make a second atom of a group true, in a state where at most one is.

use super::candidate::Candidate;
use crate::pddl::ground::{Atom, Atoms, GroundEffect, Lit, Operator};

pub(super) enum Threat<'a> {
    /// The effect adds an atom, and none that holds is deleted for it. A further part may mend that.
    Unbalanced(&'a GroundEffect),
    /// Another atom of its group may be added with it.
    TooHeavy(&'a GroundEffect),
}

pub(super) struct Check<'a> {
    pub candidate: &'a Candidate,
    pub atoms: &'a Atoms,
    pub operator: &'a Operator,
}

impl<'a> Check<'a> {
    /// Adds the work to `work`.
    pub fn threats(&self, work: &mut usize) -> impl Iterator<Item = Threat<'a>> {
        let effects = &self.operator.effects;
        let adding = effects.iter().filter(|effect| {
            effect.literal.is_positive() && self.candidate.part_of(self.atoms, effect.literal.atom()).is_some()
        });
        *work += effects.len();
        adding.filter_map(move |add| {
            *work += effects.len() + self.operator.precondition.len();
            self.threat(add)
        })
    }

    fn threat(&self, add: &'a GroundEffect) -> Option<Threat<'a>> {
        let atom = add.literal.atom();
        let in_group =
            |effect: &&GroundEffect| effect.literal.atom() != atom && self.are_together(atom, effect.literal.atom());
        let mut others = self.operator.effects.iter().filter(in_group);
        if !self.can_hold(atom, [&add.condition, &[]]) {
            return None;
        }
        if others
            .clone()
            .any(|other| other.literal.is_positive() && self.can_hold(atom, [&add.condition, &other.condition]))
        {
            return Some(Threat::TooHeavy(add));
        }
        let is_balanced = self.is_given(add.literal, add) || others.any(|delete| self.makes_room(delete, add));
        (!is_balanced).then_some(Threat::Unbalanced(add))
    }

    /// Whether `delete` takes a true atom away whenever `add` fires.
    pub fn makes_room(&self, delete: &GroundEffect, add: &GroundEffect) -> bool {
        !delete.literal.is_positive()
            && self.is_given(delete.literal.negated(), add)
            && delete.condition.iter().all(|&lit| self.is_given(lit, add))
    }

    fn is_given(&self, lit: Lit, effect: &GroundEffect) -> bool {
        self.operator.precondition.binary_search(&lit).is_ok() || effect.condition.binary_search(&lit).is_ok()
    }

    fn are_together(&self, one: Atom, other: Atom) -> bool {
        let group = |atom| self.candidate.group_of(self.atoms, atom);
        group(other).is_some_and(|other| group(one).is_some_and(|one| one.eq(other)))
    }

    /// False if the precondition and the two conditions contradict each other, or need two atoms of the group of `atom`.
    fn can_hold(&self, atom: Atom, [first, second]: [&[Lit]; 2]) -> bool {
        let all = self.operator.precondition.iter().chain(first).chain(second);
        let mut members = all.filter(|lit| lit.is_positive() && self.are_together(atom, lit.atom()));
        let needs_two = members.next().is_some_and(|one| members.any(|other| other != one));
        !needs_two && !first.iter().any(|lit| second.binary_search(&lit.negated()).is_ok())
    }
}
