//! The one way to apply a label to a state of the product.

use super::{Change, Derivation, FactorId, Label, Relation, State, Task};

/// What a label has changed, the words of numbers included; or a factor in which it has no transition. Then it has changed nothing.
pub(crate) type Applied = Result<Vec<Change>, FactorId>;

/// It takes the blame where a label gives a number a value that no state can hold.
const FACTOR_OF_AN_OVERFLOW: FactorId = FactorId(0);

impl Task {
    /// What a label can do in `state`: like [`Self::relations`], but each guard gives the case that holds.
    pub(crate) fn relations_at<'a>(&'a self, label: Label, state: &[State]) -> Vec<(FactorId, &'a Relation)> {
        let mut relations: Vec<_> = self.relations(label).collect();
        for guard in self.logic().guards_of(label) {
            let entry = (guard.factor, guard.relation_at(state));
            match relations.binary_search_by_key(&guard.factor, |&(factor, _)| factor) {
                Ok(position) => relations[position] = entry,
                Err(position) => relations.insert(position, entry),
            }
        }
        relations
    }

    /// For a label without guards, whether it can be applied. One with guards may still fail.
    pub(crate) fn may_apply(&self, label: Label, state: &[State]) -> bool {
        self.relations(label).all(|(factor, relation)| !relation.from(state[factor.index()]).is_empty())
    }

    pub(crate) fn is_goal_state(&self, state: &[State]) -> bool {
        self.factors().iter().zip(state).all(|(factor, &own)| factor.is_goal(own))
    }

    /// Moves the factors that it `follows`, and leaves the derived ones as they were. Where a factor has a choice, it
    /// takes one of the `preferred` targets, or else the first.
    pub(crate) fn apply(
        &self,
        label: Label,
        state: &mut [State],
        follows: impl Fn(FactorId) -> bool,
        preferred: &[(FactorId, State)],
    ) -> Applied {
        let mut changes = Vec::new();
        for (factor, relation) in self.relations_at(label, state).into_iter().filter(|&(factor, _)| follows(factor)) {
            let options = relation.from(state[factor.index()]);
            let wanted = options.iter().find(|t| options.len() > 1 && preferred.contains(&(factor, t.target)));
            let transition = wanted.or(options.first()).ok_or(factor)?;
            changes.extend((!transition.is_loop()).then_some((factor, transition.target)));
        }
        if let Some(numbers) = self.numbers() {
            numbers.words_after(label, state, &mut changes).map_err(|_| FACTOR_OF_AN_OVERFLOW)?;
        }
        changes.iter_mut().for_each(|(factor, target)| std::mem::swap(target, &mut state[factor.index()]));
        Ok(changes)
    }
}

/// Applies one label after another, and keeps the derived factors up to date.
pub(crate) struct Simulator<'a> {
    task: &'a Task,
    pub derivation: Derivation<'a>,
}

impl<'a> Simulator<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self { task, derivation: Derivation::new(task) }
    }

    /// As [`Task::apply`]. The changes have those of the derived factors too.
    pub fn apply(
        &mut self,
        label: Label,
        state: &mut [State],
        follows: impl Fn(FactorId) -> bool,
        preferred: &[(FactorId, State)],
    ) -> Applied {
        let mut changes = self.task.apply(label, state, follows, preferred)?;
        if let Some(numbers) = self.task.numbers() {
            self.derivation.work += numbers.compare_after(label, state, &mut changes);
        }
        self.derivation.update(state, &mut changes);
        Ok(changes)
    }
}
