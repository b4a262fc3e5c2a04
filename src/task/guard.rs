//! Conditional effects: a label's transitions in one factor may depend on the states of others.

use super::condition::{Condition, Cube, all_hold};
use super::{FactorId, Relation, State};

/// The first case that holds before the label says which transitions it has in `factor`. Each relation is
/// deterministic. The label's group in the factor has the transitions of all cases, so code that overlooks guards
/// sees more paths than there are, never fewer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Guard {
    pub factor: FactorId,
    pub cases: Vec<Case>,
    pub otherwise: Relation,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub(crate) struct Case {
    pub when: Cube,
    #[serde(rename = "transitions")]
    pub relation: Relation,
}

impl Guard {
    pub fn relation_at(&self, state: &[State]) -> &Relation {
        self.cases.iter().find(|case| all_hold(&case.when, state)).map_or(&self.otherwise, |case| &case.relation)
    }

    /// The transitions of all cases.
    pub fn union(&self) -> Relation {
        self.cases.iter().map(|case| &case.relation).chain([&self.otherwise]).flat_map(Relation::iter).collect()
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Condition> + Clone {
        self.cases.iter().flat_map(|case| &case.when)
    }

    /// The same guard in other numbers. `cube` gives nothing for a case that can never hold.
    pub fn mapped(
        &self,
        factor: FactorId,
        cube: impl Fn(&Cube) -> Option<Cube>,
        relation: impl Fn(&Relation) -> Relation,
    ) -> Self {
        let cases = self
            .cases
            .iter()
            .filter_map(|case| Some(Case { when: cube(&case.when)?, relation: relation(&case.relation) }));
        Self { factor, cases: cases.collect(), otherwise: relation(&self.otherwise) }
    }
}
