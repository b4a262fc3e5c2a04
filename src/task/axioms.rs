//! Derived factors, whose states follow from the others by rules. The meaning is Fast Downward's.

use super::condition::{Condition, Cube, all_hold};
use super::{FactorId, Lists, State, strong_components};
use std::ops::Range;

/// A factor of two states. It is in `default`, unless one of the `bodies` holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub factor: FactorId,
    pub default: State,
    pub bodies: Vec<Cube>,
}

impl Definition {
    /// The state that a rule gives.
    pub fn derived(&self) -> State {
        State(1 - self.default.0)
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Condition> + Clone {
        self.bodies.iter().flatten()
    }
}

/// Definitions in an order in which they can be evaluated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Axioms {
    definitions: Vec<Definition>,
    /// For each factor, the position of its definition. Empty without definitions.
    positions: Vec<Option<u32>>,
    /// The runs of definitions that depend on each other in a cycle, or are alone.
    components: Vec<Range<usize>>,
    /// For each definition, those of its component that read it.
    readers: Lists<u32>,
    size: usize,
}

impl Axioms {
    /// Fails with a factor that depends on the default state of one in its own cycle.
    pub fn new(factor_count: usize, mut definitions: Vec<Definition>) -> Result<Self, FactorId> {
        if definitions.is_empty() {
            return Ok(Self::default());
        }
        let edges = definitions
            .iter()
            .flat_map(|head| head.conditions().map(|read| (head.factor.index(), read.factor.index())));
        let (component_of, _) = strong_components(factor_count, edges);
        let component = |factor: FactorId| component_of[factor.index()];
        definitions.sort_by_key(|definition| (component(definition.factor), definition.factor));
        let mut positions = vec![None; factor_count];
        for (definition, position) in definitions.iter().zip(0..) {
            positions[definition.factor.index()] = Some(position);
        }
        let mut readers = Vec::new();
        for (head, position) in definitions.iter().zip(0..) {
            for read in head.conditions().filter(|read| component(read.factor) == component(head.factor)) {
                let other = positions[read.factor.index()].expect("only derived factors are on a cycle") as usize;
                if read.allows(definitions[other].default) {
                    return Err(head.factor);
                }
                readers.push((other, position));
            }
        }
        let mut components: Vec<Range<usize>> = Vec::new();
        for run in definitions.chunk_by(|a, b| component(a.factor) == component(b.factor)) {
            let start = components.last().map_or(0, |last| last.end);
            components.push(start..start + run.len());
        }
        let size = definitions.iter().map(|definition| 1 + definition.conditions().count()).sum();
        Ok(Self {
            readers: Lists::new(definitions.len(), readers.into_iter()),
            definitions,
            positions,
            components,
            size,
        })
    }

    /// Each comes after those that it reads, unless they are of its component.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    pub fn components(&self) -> impl DoubleEndedIterator<Item = &[Definition]> {
        self.components.iter().map(|run| &self.definitions[run.clone()])
    }

    fn position(&self, factor: FactorId) -> Option<usize> {
        self.positions.get(factor.index()).copied().flatten().map(|position| position as usize)
    }

    pub fn definition(&self, factor: FactorId) -> Option<&Definition> {
        self.position(factor).map(|position| &self.definitions[position])
    }

    pub fn is_cyclic(&self, factor: FactorId) -> bool {
        self.position(factor).is_some_and(|position| !self.readers[position].is_empty())
    }

    /// What one evaluation roughly costs.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Sets the derived factors from the others: each component starts from its defaults, and runs to its least fixed point.
    pub fn evaluate(&self, state: &mut [State]) {
        self.definitions.iter().for_each(|definition| state[definition.factor.index()] = definition.default);
        let mut pending = Vec::new();
        for component in &self.components {
            pending.extend(component.clone());
            self.derive(&mut pending, state, drop);
        }
    }

    /// Tries the `pending` definitions of one component, and the readers of each that comes to hold.
    pub(super) fn derive(&self, pending: &mut Vec<usize>, state: &mut [State], mut on_derived: impl FnMut(usize)) {
        while let Some(position) = pending.pop() {
            let head = &self.definitions[position];
            if state[head.factor.index()] == head.default && head.bodies.iter().any(|body| all_hold(body, state)) {
                state[head.factor.index()] = head.derived();
                on_derived(position);
                pending.extend(self.readers_in_cycle(position));
            }
        }
    }

    pub(super) fn readers_in_cycle(&self, position: usize) -> impl Iterator<Item = usize> {
        self.readers[position].iter().map(|&reader| reader as usize)
    }

    pub(super) fn component_of(&self, position: usize) -> &Range<usize> {
        &self.components[self.components.partition_point(|component| component.end <= position)]
    }

    /// Marks every factor that a marked one depends on.
    pub fn mark_dependencies(&self, marked: &mut [bool]) {
        for component in self.components().rev() {
            if component.iter().any(|head| marked[head.factor.index()]) {
                component.iter().flat_map(Definition::conditions).for_each(|read| marked[read.factor.index()] = true);
            }
        }
    }

    /// Marks every derived factor that depends on a marked one.
    pub fn mark_dependents(&self, marked: &mut [bool]) {
        for component in self.components() {
            if component.iter().flat_map(Definition::conditions).any(|read| marked[read.factor.index()]) {
                component.iter().for_each(|head| marked[head.factor.index()] = true);
            }
        }
    }
}
