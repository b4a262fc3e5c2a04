//! The constraint families that make up one step.

use super::encoder::Encoder;
use super::needs::Movers;
use crate::run::Result;
use crate::task::FactorId;

impl Encoder<'_> {
    pub(super) fn step(&mut self) -> Result<()> {
        // With layers the start is given in full. Guards and rules rely on these clauses.
        let is_implied = self.settings.layers && self.needs.keeps_one_state() && self.task.logic().is_empty();
        if !(self.request.is_brief && is_implied) {
            FactorId::all(self.task.factor_count()).try_for_each(|factor| self.exactly_one_state(factor))?;
        }
        match self.needs.movers {
            Movers::OneOfAll => {
                self.transitions(|_, _| Ok(()))?;
                self.one_label()?;
                self.break_symmetries()?;
            }
            Movers::OnePerFactor => self.transitions(Self::at_most_one_moving_label)?,
            Movers::AllLoop => self.transitions(Self::chains)?,
            Movers::LaterOnesLoop => self.transitions(Self::exists_step)?,
            Movers::InTurn => self.sweep()?,
        }
        self.axioms()?;
        self.derived_preconditions()?;
        if self.needs.movers != Movers::OneOfAll {
            self.interference()?;
        }
        self.mutexes()
    }

    /// For each factor its one transition, and which labels may take it together.
    fn transitions(&mut self, restrict_movers: fn(&mut Self, FactorId) -> Result<()>) -> Result<()> {
        for factor in self.task.basic_factors() {
            let units = self.units(factor)?;
            match self.settings.matrix_projections() {
                Some(projections) => self.transition_matrix(factor, units, projections)?,
                None => self.frame_axioms(factor, &units)?,
            }
            restrict_movers(self, factor)?;
        }
        self.guards_between_states()
    }
}
