//! The states that a certificate lists, found by a key that several may share.

use super::refusal::require;
use crate::run::{Monitor, Result};
use crate::task::certificate::PackedStates;
use crate::task::{Packing, State, Task, scramble};
use hashbrown::HashTable;

pub(super) struct Listing<'a> {
    task: &'a Task,
    pub packing: Packing,
    states: &'a [u64],
    /// The key of each state.
    keys: Vec<u64>,
    /// The last state with each key, and for each state the one before it.
    last: HashTable<u32>,
    earlier: Vec<Option<u32>>,
}

fn hash(key: &[u64]) -> u64 {
    key.iter().fold(0, |hash, word| scramble(hash ^ word))
}

impl<'a> Listing<'a> {
    /// A state's key is what `to_key` makes of it, packed.
    pub fn new(
        task: &'a Task,
        PackedStates(states): &'a PackedStates,
        mut to_key: impl FnMut(&mut [State]),
        monitor: &Monitor,
    ) -> Result<Self> {
        let packing = Packing::new(task);
        let (words, count) = (packing.words, states.len() / packing.words);
        require(states.len() == count * words, || format!("expected {words} words for each state"))?;
        monitor.reserve(count * (8 * words + 20), "the check")?;
        let (mut keys, mut last) = (Vec::with_capacity(states.len()), HashTable::<u32>::with_capacity(count));
        let (mut earlier, mut state) = (Vec::with_capacity(count), task.initial_state());
        for (packed, number) in states.chunks(words).zip(0..) {
            monitor.spend(state.len())?;
            task.basic_factors().for_each(|id| state[id.index()] = packing.get(packed, id));
            let fits = task.factors().iter().zip(&state).all(|(factor, own)| own.index() < factor.size);
            require(fits, || format!("state {number} is none of the task"))?;
            to_key(&mut state);
            keys.extend(packing.pack(&state));
            let key_of = |number: &u32| &keys[*number as usize * words..][..words];
            let entry =
                last.entry(hash(key_of(&number)), |own| key_of(own) == key_of(&number), |own| hash(key_of(own)));
            let before = std::mem::replace(entry.or_insert(number).into_mut(), number);
            earlier.push((before != number).then_some(before));
        }
        Ok(Self { task, packing, states, keys, last, earlier })
    }

    pub fn len(&self) -> usize {
        self.earlier.len()
    }

    pub fn packed(&self, number: usize) -> &[u64] {
        &self.states[number * self.packing.words..][..self.packing.words]
    }

    pub fn key(&self, number: usize) -> &[u64] {
        &self.keys[number * self.packing.words..][..self.packing.words]
    }

    pub fn unpack(&self, number: usize, state: &mut [State]) {
        self.packing.unpack(self.task, self.packed(number), state);
    }

    pub fn with_key(&self, key: &[u64]) -> impl Iterator<Item = usize> {
        let last = self.last.find(hash(key), |&own| self.key(own as usize) == key).copied();
        std::iter::successors(last, |&own| self.earlier[own as usize]).map(|own| own as usize)
    }
}
