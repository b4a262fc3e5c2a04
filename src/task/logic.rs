//! What a task has beyond a factored transition system: axioms and guards.

use super::axioms::{Axioms, Definition};
use super::guard::Guard;
use super::{FactorId, Label};
use std::collections::BTreeMap;

/// No label moves a derived factor; one that needs it in a state has a loop there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Logic {
    pub axioms: Axioms,
    pub guards: BTreeMap<Label, Vec<Guard>>,
    /// By factor. Empty for a plain task.
    coupled: Vec<bool>,
}

impl Logic {
    /// Fails with a factor whose rules are not stratified.
    pub fn new(
        factor_count: usize,
        definitions: Vec<Definition>,
        mut guards: BTreeMap<Label, Vec<Guard>>,
    ) -> Result<Self, FactorId> {
        guards.retain(|_, guards| !guards.is_empty());
        let in_rules =
            definitions.iter().flat_map(|head| head.conditions().map(|read| read.factor).chain([head.factor]));
        let in_guards = guards
            .values()
            .flatten()
            .flat_map(|guard| guard.conditions().map(|read| read.factor).chain([guard.factor]));
        let mut coupled = Vec::new();
        for factor in in_rules.chain(in_guards) {
            coupled.resize(factor_count, false);
            coupled[factor.index()] = true;
        }
        Ok(Self { axioms: Axioms::new(factor_count, definitions)?, guards, coupled })
    }

    pub fn is_empty(&self) -> bool {
        self.coupled.is_empty()
    }

    /// Whether a rule or a guard reads or sets the factor. Such a factor is deterministic, and its states matter to
    /// others, so no transformation of single factors may touch it.
    pub fn couples(&self, factor: FactorId) -> bool {
        self.coupled.get(factor.index()) == Some(&true)
    }

    pub fn guards_of(&self, label: Label) -> &[Guard] {
        self.guards.get(&label).map_or(&[], Vec::as_slice)
    }
}
