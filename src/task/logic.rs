//! What a task has beyond a factored transition system: axioms, guards and numbers.

use super::axioms::{Axioms, Definition};
use super::guard::Guard;
use super::numbers::Numbers;
use super::{FactorId, Label, State};
use fixedbitset::FixedBitSet;
use std::collections::BTreeMap;
use std::sync::Arc;

/// No label moves a derived factor; one that needs it in a state has a loop there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Logic {
    pub axioms: Axioms,
    /// Those of a label by ascending factor.
    pub guards: BTreeMap<Label, Vec<Guard>>,
    pub numbers: Option<Arc<Numbers>>,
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
        guards.values_mut().for_each(|own| own.sort_by_key(|guard| guard.factor));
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
        Ok(Self { axioms: Axioms::new(factor_count, definitions)?, guards, numbers: None, coupled })
    }

    pub fn set_numbers(&mut self, numbers: Arc<Numbers>, factor_count: usize) {
        let read = numbers.updates.iter().flat_map(|update| &update.when).map(|condition| condition.factor);
        self.coupled.resize(factor_count, false);
        read.chain(numbers.comparisons.iter().map(|own| own.factor)).for_each(|id| self.coupled[id.index()] = true);
        self.numbers = Some(numbers);
    }

    pub fn is_empty(&self) -> bool {
        self.coupled.is_empty()
    }

    /// Those that the condition of a rule, a guard or an update reads.
    pub fn read_factors(&self) -> FixedBitSet {
        let in_rules = self.axioms.definitions().iter().flat_map(Definition::conditions);
        let in_guards = self.guards.values().flatten().flat_map(Guard::conditions);
        let in_updates = self.numbers.iter().flat_map(|numbers| &numbers.updates).flat_map(|update| &update.when);
        in_rules.chain(in_guards).chain(in_updates).map(|condition| condition.factor.index()).collect()
    }

    /// Sets the derived factors from the rest of the state.
    pub fn evaluate(&self, state: &mut [State]) {
        self.numbers.iter().for_each(|numbers| numbers.compare(state));
        self.axioms.evaluate(state);
    }

    /// What that roughly costs.
    pub fn size(&self) -> usize {
        self.axioms.size() + self.numbers.as_ref().map_or(0, |numbers| numbers.comparisons.len())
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
