//! Some things are read at the start of a step, though their label comes later in it: derived factors, and outside
//! sweeps the conditions of guards. No label before it may then change them.

use super::encoder::Encoder;
use super::{Family, Lit};
use crate::analysis::{Reading, threats};
use crate::run::Result;
use crate::task::{Condition, Label, sorted_set};

impl Encoder<'_> {
    /// `l ⟹ d` for a precondition on a derived factor
    pub(super) fn derived_preconditions(&mut self) -> Result<()> {
        for (condition, label) in self.reads_of_derived() {
            self.implies(
                Family::Transitions,
                [self.label(label)],
                self.all_now(condition.factor, condition.states.iter().copied()),
            )?;
        }
        Ok(())
    }

    /// `¬k ∨ ¬l` for a threat `k` that comes before a reader `l`, along a chain
    pub(super) fn interference(&mut self) -> Result<()> {
        let task = self.task;
        let mut reads = self.reads_of_derived();
        let mut readings = Vec::new();
        for (&label, guards) in &task.logic().guards {
            for guard in guards {
                for read in guard.conditions().filter(|read| self.needs.moves_once() || task.is_derived(read.factor)) {
                    reads.extend([(read.negated(task.factor(read.factor).size), label), (read.clone(), label)]);
                }
                readings.extend(self.needs.moves_once().then_some((guard.factor, label)));
            }
        }
        // A guard's own factor must be where the step began, too.
        let readings = sorted_set(readings);
        let of_own_factors = readings.chunk_by(|a, b| a.0 == b.0).map(|run| Reading {
            readers: run.iter().map(|&(_, label)| label).collect(),
            threats: task.factor(run[0].0).moving_groups().flat_map(|group| group.labels.iter().copied()).collect(),
        });
        threats(task, reads.into_iter(), self.monitor)?
            .into_iter()
            .chain(of_own_factors)
            .try_for_each(|reading| self.protect(&reading))
    }

    fn reads_of_derived(&self) -> Vec<(Condition, Label)> {
        let mut reads = Vec::new();
        for id in self.task.logic().axioms.definitions().iter().map(|head| head.factor) {
            for group in &self.task.factor(id).groups {
                let condition = Condition::new(id, group.relation.loops());
                reads.extend(group.labels.iter().map(|&label| (condition.clone(), label)));
            }
        }
        reads
    }

    fn protect(&mut self, Reading { readers, threats }: &Reading) -> Result<()> {
        // Variables are in the order of the step. A label reads before it threatens.
        let roles = readers
            .iter()
            .map(|&label| (self.label(label), false))
            .chain(threats.iter().map(|&label| (self.label(label), true)));
        let mut earlier: Vec<Lit> = Vec::new();
        for (label, is_threat) in sorted_set(roles) {
            if is_threat {
                earlier.push(label);
            } else {
                self.shorten(Family::Interference, &mut earlier)?;
                earlier.iter().try_for_each(|&threat| self.forbid(Family::Interference, [threat, label]))?;
            }
        }
        Ok(())
    }
}
