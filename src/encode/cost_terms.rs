//! The terms that a step adds to the plan's cost.

use super::encoder::Encoder;
use super::needs::Movers;
use super::{Family, Lit};
use crate::run::Result;
use crate::task::{FactorId, Label, Relation};
use std::collections::BTreeMap;

/// A step selects at most one label of a class.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    All,
    Moving(FactorId),
    Alone(Label),
}

impl Encoder<'_> {
    /// Labels of one cost that exclude each other share a term `c`, with `l ⟹ c`. Few terms make a bound easy to prove.
    pub(super) fn cost_terms(&mut self) -> Result<Vec<(Lit, u32)>> {
        let task = self.task;
        let crowds: Vec<usize> =
            task.factors().iter().map(|factor| factor.moving_groups().map(|group| group.labels.len()).sum()).collect();
        let class = |label: Label| {
            // Of two labels that move a factor in one step, the second has to loop.
            let never_loops = |(_, relation): &(FactorId, &Relation)| relation.loops().next().is_none();
            let busiest = task
                .relations(label)
                .filter(never_loops)
                .map(|(factor, _)| factor)
                .max_by_key(|factor| crowds[factor.index()]);
            if self.needs.movers == Movers::OneOfAll {
                return Class::All;
            }
            busiest.filter(|_| self.needs.moves_once()).map_or(Class::Alone(label), Class::Moving)
        };
        let mut classes: BTreeMap<(Class, u32), Vec<Lit>> = BTreeMap::new();
        for label in task.labels().filter(|&label| task.label_cost(label) > 0) {
            classes.entry((class(label), task.label_cost(label))).or_default().push(self.label(label));
        }
        let mut terms = Vec::new();
        for ((_, cost), labels) in classes {
            let mut term = labels[0];
            if labels.len() > 1 {
                term = self.helper(Family::Cost);
                self.define_or(Family::Cost, term, &labels)?;
            }
            terms.push((term, cost));
        }
        Ok(terms)
    }
}
