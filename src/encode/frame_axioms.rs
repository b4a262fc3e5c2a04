//! A transition relation as preconditions, effects and explanatory frame axioms. Its size is that of the relation.

use super::Family;
use super::encoder::{Encoder, Unit};
use crate::run::Result;
use crate::task::{FactorId, Lists, State, Transition, sorted_set};

impl Encoder<'_> {
    /// `¬s ∧ s′ ⟹` some label enters `s`, and `s ∧ ¬s′ ⟹` some label leaves it
    pub(super) fn frame_axioms(&mut self, factor: FactorId, units: &[Unit]) -> Result<()> {
        for unit in units {
            if unit.relation.moves() {
                self.preconditions_and_effects(factor, unit)?;
            } else {
                self.loop_conditions(Family::Transitions, factor, unit)?;
            }
        }
        let states = self.task.factor(factor).states();
        let by_state = |end: fn(Transition) -> State| {
            let entries =
                units.iter().flat_map(move |unit| unit.relation.non_loops().map(move |t| (end(t).index(), unit.lit)));
            Lists::new(states.clone().count(), entries)
        };
        let (entering, leaving) = (by_state(|t| t.target), by_state(|t| t.source));
        for state in states {
            let (now, next) = (self.now(factor, state), self.next(factor, state));
            self.implies(Family::FrameAxioms, [!now, next], sorted_set(entering[state.index()].iter().copied()))?;
            self.implies(Family::FrameAxioms, [now, !next], sorted_set(leaving[state.index()].iter().copied()))?;
        }
        Ok(())
    }

    /// `l ⟹ ⋁ sources` and `l ⟹ ⋁ targets′`. Where the target depends on the source, also
    /// `l ∧ s ⟹ ⋁ targets′ of s` and `l ∧ t′ ⟹ ⋁ sources of t`.
    fn preconditions_and_effects(&mut self, factor: FactorId, Unit { lit, relation }: &Unit) -> Result<()> {
        let size = self.task.factor(factor).size;
        if relation.sources().len() < size {
            self.implies(Family::Transitions, [*lit], self.all_now(factor, relation.sources().iter().copied()))?;
        }
        if relation.targets().len() < size {
            self.implies(Family::Transitions, [*lit], self.all_next(factor, relation.targets().iter().copied()))?;
        }
        if !relation.is_rectangular() {
            // Where only one label can move the factor, the frame axioms already keep a state that it merely loops in.
            let moves_alone = self.needs.selects_one_mover();
            let is_needed = |line: &&[Transition]| !(moves_alone && line.iter().all(|t| t.is_loop()));
            for row in relation.rows().filter(is_needed) {
                self.implies(
                    Family::Transitions,
                    [*lit, self.now(factor, row[0].source)],
                    self.all_next(factor, row.iter().map(|t| t.target)),
                )?;
            }
            for column in relation.reversed().rows().filter(is_needed) {
                self.implies(
                    Family::Transitions,
                    [*lit, self.next(factor, column[0].source)],
                    self.all_now(factor, column.iter().map(|t| t.target)),
                )?;
            }
        }
        Ok(())
    }
}
