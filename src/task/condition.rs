//! Conditions on the states of factors.

use super::{FactorId, Relation, State, Transition, sorted_set};
use std::sync::Arc;

/// A factor is in one of these states.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Condition {
    pub factor: FactorId,
    /// Sorted.
    pub states: Arc<[State]>,
}

impl serde::Serialize for Condition {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.factor, &*self.states).serialize(serializer)
    }
}

impl<'de> serde::Deserialize<'de> for Condition {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <(FactorId, Vec<State>)>::deserialize(deserializer).map(|(factor, states)| Self::new(factor, states))
    }
}

/// Conditions that must all hold.
pub(crate) type Cube = Vec<Condition>;

impl Condition {
    pub fn new(factor: FactorId, states: impl IntoIterator<Item = State>) -> Self {
        Self { factor, states: sorted_set(states).into() }
    }

    pub fn allows(&self, state: State) -> bool {
        self.states.binary_search(&state).is_ok()
    }

    pub fn holds(&self, state: &[State]) -> bool {
        self.allows(state[self.factor.index()])
    }

    /// For a factor of `size` states.
    pub fn negated(&self, size: usize) -> Self {
        Self::new(self.factor, State::all(size).filter(|&state| !self.allows(state)))
    }

    /// The transitions of a label that needs this and changes nothing.
    pub fn as_loops(&self) -> Relation {
        self.states.iter().map(|&state| Transition::new(state, state)).collect()
    }
}

pub(crate) fn all_hold(cube: &[Condition], state: &[State]) -> bool {
    cube.iter().all(|condition| condition.holds(state))
}

/// The same conditions with one for each factor, ascending; nothing if they contradict each other.
pub(crate) fn normalised(mut cube: Cube) -> Option<Cube> {
    cube.sort_unstable();
    let joined = cube.chunk_by(|a, b| a.factor == b.factor).map(|run| match run {
        [only] => only.clone(),
        _ => Condition::new(
            run[0].factor,
            run[0].states.iter().copied().filter(|&state| run.iter().all(|each| each.allows(state))),
        ),
    });
    joined.map(|condition| (!condition.states.is_empty()).then_some(condition)).collect()
}
