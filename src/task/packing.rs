//! States of the product as a few words. Certificates store them so.

use super::{FactorId, State, Task};

#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

/// Derived factors take no bits, and read as 0. The words of numbers are packed as they are.
pub(crate) struct Packing {
    fields: Vec<Field>,
    pub words: usize,
}

impl Packing {
    pub fn new(task: &Task) -> Self {
        let (mut word, mut used) = (0, 0);
        let fields = FactorId::all(task.state_length()).map(|id| {
            let own_bits =
                task.factors().get(id.index()).map_or(u32::BITS, |own| own.size.next_power_of_two().trailing_zeros());
            let bits = if task.is_derived(id) { 0 } else { own_bits };
            if used + bits > u64::BITS {
                (word, used) = (word + 1, 0);
            }
            used += bits;
            Field { word, shift: (used - bits) % u64::BITS, mask: (1 << bits) - 1 }
        });
        Self { fields: fields.collect(), words: word + 1 }
    }

    pub fn get(&self, packed: &[u64], factor: FactorId) -> State {
        let Field { word, shift, mask } = self.fields[factor.index()];
        State((packed[word] >> shift & mask) as u32)
    }

    pub fn set(&self, packed: &mut [u64], factor: FactorId, state: State) {
        let Field { word, shift, mask } = self.fields[factor.index()];
        packed[word] = packed[word] & !(mask << shift) | (u64::from(state.0) & mask) << shift;
    }

    /// Appends to `states` a copy of `packed` with the `changes`.
    pub fn push_successor(&self, states: &mut Vec<u64>, packed: &[u64], changes: &[(FactorId, State)]) {
        let start = states.len();
        states.extend_from_slice(packed);
        changes.iter().for_each(|&(factor, new)| self.set(&mut states[start..], factor, new));
    }

    pub fn pack(&self, state: &[State]) -> Vec<u64> {
        let mut packed = vec![0; self.words];
        FactorId::all(state.len()).for_each(|factor| self.set(&mut packed, factor, state[factor.index()]));
        packed
    }

    /// With the derived factors.
    pub fn unpack(&self, task: &Task, packed: &[u64], state: &mut [State]) {
        FactorId::all(state.len()).for_each(|factor| state[factor.index()] = self.get(packed, factor));
        task.logic().evaluate(state);
    }
}
