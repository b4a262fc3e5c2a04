//! How many labels a step selects, and label groups.

use super::encoder::{Encoder, Unit};
use super::{Family, Lit, Meaning};
use crate::run::Result;
use crate::task::{FactorId, Label, Relation};

impl Encoder<'_> {
    /// `atMostOne(L)`, and without self-loops `atLeastOne(L)`
    pub(super) fn one_label(&mut self) -> Result<()> {
        let labels: Vec<Lit> = self.order.iter().map(|&label| self.label(label)).chain(self.idle_label).collect();
        if !self.settings.self_loops {
            self.clause(Family::Labels, labels.iter().copied())?;
        }
        self.at_most_one(Family::Labels, &labels)
    }

    /// Self-loop parallelism: `atMostOne(L→ₖ)`. It ranges over labels, since two of one group conflict too.
    pub(super) fn at_most_one_moving_label(&mut self, factor: FactorId) -> Result<()> {
        self.at_most_one(Family::Labels, &self.moving_labels(factor))
    }

    /// The labels or groups of a factor. Only without self-loops are the irrelevant labels among them.
    pub(super) fn units(&mut self, id: FactorId) -> Result<Vec<Unit>> {
        let task = self.task;
        let mut units = Vec::new();
        for group in &task.factor(id).groups {
            self.add_units(id, &group.labels, &group.relation, &mut units)?;
        }
        if !self.settings.self_loops {
            let irrelevant: Vec<Label> = task.labels().filter(|&label| task.relation_in(label, id).is_none()).collect();
            let relation = Relation::identity(task.factor(id).size);
            self.add_units(id, &irrelevant, &relation, &mut units)?;
            units.extend(self.idle_label.map(|lit| Unit { lit, relation }));
        }
        Ok(units)
    }

    /// With label groups `LG ⟺ ⋁ l`; a group of one is its label.
    fn add_units(
        &mut self,
        factor: FactorId,
        labels: &[Label],
        relation: &Relation,
        units: &mut Vec<Unit>,
    ) -> Result<()> {
        let mut literals: Vec<Lit> = labels.iter().map(|&label| self.label(label)).collect();
        if self.settings.label_groups && labels.len() > 1 {
            let group = self.template.add_variable(Meaning::Group(factor, labels[0]));
            self.define_or(Family::LabelGroups, group, &literals)?;
            literals = vec![group];
        }
        units.extend(literals.into_iter().map(|lit| Unit { lit, relation: relation.clone() }));
        Ok(())
    }
}
