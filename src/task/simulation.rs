//! The one way to apply a label to a state of the product.

use super::{Change, Derivation, FactorId, Label, Relation, State, Task};

/// It takes the blame where a label gives a number a value that no state can hold.
const FACTOR_OF_AN_OVERFLOW: FactorId = FactorId(0);

impl Task {
    /// What a label can do in `state`: like [`Self::relations`], but each guard gives the case that holds.
    pub(crate) fn relations_at<'a>(
        &'a self,
        label: Label,
        state: &[State],
    ) -> impl Iterator<Item = (FactorId, &'a Relation)> {
        let (mut parts, mut guards) = (self.parts(label), self.logic().guards_of(label));
        std::iter::from_fn(move || {
            if guards.first().is_none_or(|guard| parts.first().is_some_and(|part| part.factor < guard.factor)) {
                return parts.split_off_first().map(|&part| (part.factor, self.relation(part)));
            }
            let guard = guards.split_off_first()?;
            parts = &parts[usize::from(parts.first().is_some_and(|part| part.factor == guard.factor))..];
            Some((guard.factor, guard.relation_at(state)))
        })
    }

    /// For a label without guards, whether it can be applied. One with guards may still fail.
    pub(crate) fn may_apply(&self, label: Label, state: &[State]) -> bool {
        self.relations(label).all(|(factor, relation)| !relation.from(state[factor.index()]).is_empty())
    }

    pub(crate) fn is_goal_state(&self, state: &[State]) -> bool {
        self.factors().iter().zip(state).all(|(factor, &own)| factor.is_goal(own))
    }

    /// Moves the factors that it `follows`, and leaves the derived ones as they were. Where a factor has a choice, it
    /// takes one of the `preferred` targets, or else the first. `changes` become what it has changed, the words of numbers included.
    /// Fails with a factor in which it has no transition, and then has changed nothing.
    pub(crate) fn apply(
        &self,
        label: Label,
        state: &mut [State],
        follows: impl Fn(FactorId) -> bool,
        preferred: &[(FactorId, State)],
        changes: &mut Vec<Change>,
    ) -> Result<(), FactorId> {
        changes.clear();
        for (factor, relation) in self.relations_at(label, state).filter(|&(factor, _)| follows(factor)) {
            let options = relation.from(state[factor.index()]);
            let wanted = options.iter().find(|t| options.len() > 1 && preferred.contains(&(factor, t.target)));
            let transition = wanted.or(options.first()).ok_or(factor)?;
            changes.extend((!transition.is_loop()).then_some((factor, transition.target)));
        }
        if let Some(numbers) = self.numbers() {
            numbers.words_after(label, state, changes).map_err(|_| FACTOR_OF_AN_OVERFLOW)?;
        }
        changes.iter_mut().for_each(|(factor, target)| std::mem::swap(target, &mut state[factor.index()]));
        Ok(())
    }
}

/// Applies one label after another, and keeps the derived factors up to date.
pub(crate) struct Simulator<'a> {
    task: &'a Task,
    pub derivation: Derivation<'a>,
    changes: Vec<Change>,
}

impl<'a> Simulator<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self { task, derivation: Derivation::new(task), changes: Vec::new() }
    }

    /// As [`Task::apply`]. The changes have those of the derived factors too.
    pub fn apply(
        &mut self,
        label: Label,
        state: &mut [State],
        follows: impl Fn(FactorId) -> bool,
        preferred: &[(FactorId, State)],
    ) -> Result<&[Change], FactorId> {
        let Self { task, derivation, changes } = self;
        task.apply(label, state, follows, preferred, changes)?;
        if let Some(numbers) = task.numbers() {
            derivation.work += numbers.compare_after(label, state, changes);
        }
        derivation.update(state, changes);
        Ok(changes)
    }
}
