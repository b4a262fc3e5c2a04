//! Following labels through a task with axioms or guards, where factors cannot be followed one by one.

use super::{Change, FactorId, Label, Relation, State, Task};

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

    pub(crate) fn is_applicable(&self, label: Label, state: &[State]) -> bool {
        self.relations_at(label, state)
            .iter()
            .all(|(factor, relation)| !relation.from(state[factor.index()]).is_empty())
    }

    /// For an applicable label. Where a factor has a choice, it takes the first transition.
    pub(crate) fn apply(&self, label: Label, state: &mut [State]) {
        for (factor, relation) in self.relations_at(label, state) {
            state[factor.index()] = relation.from(state[factor.index()])[0].target;
        }
        self.logic().axioms.evaluate(state);
    }

    /// Applies a label to the coupled factors of `state`, and leaves the derived ones as they were. Fails with a factor in
    /// which the label has no transition, and then changes nothing.
    pub(crate) fn advance_coupled(&self, state: &mut [State], label: Label) -> Result<Vec<Change>, FactorId> {
        let mut moves = Vec::new();
        for (factor, relation) in self.relations_at(label, state) {
            if self.logic().couples(factor) {
                let transition = relation.from(state[factor.index()]).first().ok_or(factor)?;
                moves.extend((!transition.is_loop()).then_some((factor, transition.target)));
            }
        }
        let take =
            |(factor, target): (FactorId, State)| (factor, std::mem::replace(&mut state[factor.index()], target));
        Ok(moves.into_iter().map(take).collect())
    }
}
