//! One key for all states that differ only in interchangeable objects.

use crate::analysis::{Interchangeable, Orbits};
use crate::engines::prove::lower_bound::method::Meter;
use crate::engines::states::Changes;
use crate::run::{Levers, MILLION, Result};
use crate::task::{Packing, State, Task, state_after};

pub(super) struct Symmetry<'a> {
    task: &'a Task,
    pub orbits: Orbits,
}

impl<'a> Symmetry<'a> {
    /// Nothing if the task has none, or has axioms or guards.
    pub fn find(task: &'a Task, levers: &Levers, meter: &mut Meter) -> Result<Option<Self>> {
        if !task.logic().is_empty() {
            return Ok(None);
        }
        let (objects, work) = Interchangeable::find(task, levers.symmetry_work * MILLION as usize);
        meter.spend(work / 2)?;
        Ok(Orbits::new(task, objects).map(|orbits| Self { task, orbits }))
    }

    /// Otherwise they do to a key what they do to its state.
    pub fn concerns(&self, changes: &Changes) -> bool {
        changes.iter().any(|(id, _)| self.orbits.factors.binary_search(id).is_ok())
    }

    /// Turns the `packed` successor into the one that stands for all symmetric ones. Returns the work.
    pub fn make_key(&self, state: &[State], changes: &Changes, packing: &Packing, packed: &mut [u64]) -> usize {
        let successor = state_after(state, changes);
        self.orbits.representative(self.task, &successor).for_each(|(id, own)| packing.set(packed, id, own));
        15 + 3 * self.orbits.factors.len() / 2
    }
}
