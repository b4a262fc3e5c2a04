//! Following labels through a task with axioms or guards, where factors cannot be followed one by one.

use super::{FactorId, Label, Relation, State, Task};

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

    /// Applies a label to the coupled factors of `state`, and derives what follows. Fails with a factor in which the
    /// label has no transition, and then changes nothing.
    pub(crate) fn advance_coupled(&self, state: &mut [State], label: Label) -> Result<(), FactorId> {
        let coupled = self.relations_at(label, state).into_iter().filter(|&(factor, _)| self.logic().couples(factor));
        let moves = coupled
            .map(|(factor, relation)| Ok((factor, relation.from(state[factor.index()]).first().ok_or(factor)?.target)));
        let moves: Vec<(FactorId, State)> = moves.collect::<Result<_, FactorId>>()?;
        if moves.iter().any(|&(factor, target)| state[factor.index()] != target) {
            moves.iter().for_each(|&(factor, target)| state[factor.index()] = target);
            self.logic().axioms.evaluate(state);
        }
        Ok(())
    }
}
