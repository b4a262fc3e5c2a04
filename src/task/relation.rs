//! The transitions that a label has in one factor.

use super::State;
use super::digest::digest;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Transition {
    pub source: State,
    pub target: State,
}

impl Transition {
    pub fn new(source: State, target: State) -> Self {
        Self { source, target }
    }

    pub fn is_loop(self) -> bool {
        self.source == self.target
    }
}

/// A sorted set of transitions. Clones share their storage.
#[derive(Clone, Debug)]
pub(crate) struct Relation(Arc<Summary>);

#[derive(Debug)]
struct Summary {
    transitions: Box<[Transition]>,
    sources: Box<[State]>,
    targets: Box<[State]>,
    loop_count: usize,
    digest: u128,
}

/// The items in ascending order, each once.
pub(crate) fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

impl FromIterator<Transition> for Relation {
    fn from_iter<I: IntoIterator<Item = Transition>>(transitions: I) -> Self {
        let transitions = sorted_set(transitions);
        let words: Vec<_> =
            transitions.iter().map(|t| (u64::from(t.source.0) << 32 | u64::from(t.target.0)).to_le_bytes()).collect();
        Self(Arc::new(Summary {
            sources: sorted_set(transitions.iter().map(|t| t.source)).into(),
            targets: sorted_set(transitions.iter().map(|t| t.target)).into(),
            loop_count: transitions.iter().filter(|t| t.is_loop()).count(),
            digest: digest(words.as_flattened()),
            transitions: transitions.into(),
        }))
    }
}

impl serde::Serialize for Relation {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|t| (t.source, t.target)))
    }
}

impl Relation {
    /// What an irrelevant label does.
    pub fn identity(states: usize) -> Self {
        State::all(states).map(|state| Transition::new(state, state)).collect()
    }

    pub fn transitions(&self) -> &[Transition] {
        &self.0.transitions
    }

    pub fn iter(&self) -> impl Iterator<Item = Transition> + Clone {
        self.0.transitions.iter().copied()
    }

    pub fn len(&self) -> usize {
        self.0.transitions.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn sources(&self) -> &[State] {
        &self.0.sources
    }

    pub fn targets(&self) -> &[State] {
        &self.0.targets
    }

    /// The transitions that leave `source`.
    pub fn from(&self, source: State) -> &[Transition] {
        let rest = &self.transitions()[self.transitions().partition_point(|t| t.source < source)..];
        &rest[..rest.partition_point(|t| t.source == source)]
    }

    /// The transitions, split by source.
    pub fn rows(&self) -> impl Iterator<Item = &[Transition]> {
        self.transitions().chunk_by(|a, b| a.source == b.source)
    }

    pub fn contains(&self, source: State, target: State) -> bool {
        self.transitions().binary_search(&Transition::new(source, target)).is_ok()
    }

    pub fn loops(&self) -> impl Iterator<Item = State> + Clone {
        self.iter().filter(|t| t.is_loop()).map(|t| t.source)
    }

    /// The transitions that change the state.
    pub fn non_loops(&self) -> impl Iterator<Item = Transition> + Clone {
        self.iter().filter(|t| !t.is_loop())
    }

    /// Whether some transition changes the state.
    pub fn moves(&self) -> bool {
        self.0.loop_count < self.len()
    }

    pub fn loops_everywhere(&self, states: usize) -> bool {
        self.0.loop_count == states
    }

    /// Whether every source has a transition to every target.
    pub fn is_rectangular(&self) -> bool {
        self.len() == self.sources().len() * self.targets().len()
    }

    pub fn is_deterministic(&self) -> bool {
        self.len() == self.sources().len()
    }

    pub fn reversed(&self) -> Self {
        self.iter().map(|t| Transition::new(t.target, t.source)).collect()
    }

    pub fn only_from(&self, allows: impl Fn(State) -> bool) -> Self {
        self.iter().filter(|t| allows(t.source)).collect()
    }

    pub fn only_to(&self, target: State) -> Self {
        self.iter().filter(|t| t.target == target).collect()
    }

    /// Renames the states, and drops the transitions of those that get no name.
    pub fn mapped(&self, rename: impl Fn(State) -> Option<State>) -> Self {
        self.iter().filter_map(|t| Some(Transition::new(rename(t.source)?, rename(t.target)?))).collect()
    }

    pub fn digest(&self) -> u128 {
        self.0.digest
    }
}

impl PartialEq for Relation {
    fn eq(&self, other: &Self) -> bool {
        self.digest() == other.digest() && self.transitions() == other.transitions()
    }
}

impl Eq for Relation {}

impl Hash for Relation {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.digest() as u64);
    }
}
