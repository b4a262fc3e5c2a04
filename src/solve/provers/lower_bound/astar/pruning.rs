//! The successors that others stand in for: by dominance, by stubborn sets and by symmetry.

use super::stubborn::StubbornSets;
use crate::analysis::{Interchangeable, Orbits, Simulation};
use crate::error::Result;
use crate::options::{Levers, MILLION};
use crate::solve::provers::lower_bound::method::Meter;
use crate::solve::provers::states::{Changes, Packing};
use crate::solve::work::Work;
use crate::task::{FactorId, Label, State, Task, state_after};

/// After this much work, the other factors get no simulation.
const SIMULATION_WORK: Work = 10_000_000;
/// After this much work, stubborn sets are given up unless they drop one successor in so many.
const STUBBORN_TRIAL: usize = 1_000_000;
const STUBBORN_FRACTION: usize = 5;

pub(super) struct Pruning<'a> {
    task: &'a Task,
    /// By factor.
    simulations: Vec<Option<Simulation>>,
    orbits: Option<Orbits>,
    stubborn: Option<StubbornSets<'a>>,
    stubborn_work: usize,
    /// The successors that stubborn sets were asked about, and those that they dropped.
    offered: usize,
    dropped: usize,
}

impl<'a> Pruning<'a> {
    pub fn new(task: &'a Task, levers: &Levers, meter: &mut Meter) -> Result<Self> {
        let (is_plain, mut orbits) = (task.logic().is_empty(), None);
        if is_plain {
            let (objects, work) = Interchangeable::find(task, levers.symmetry_work * MILLION as usize);
            meter.spend(work / 2)?;
            orbits = Orbits::new(task, objects);
        }
        let mut simulations = vec![None; task.factor_count()];
        let end = meter.work + SIMULATION_WORK;
        for id in FactorId::all(task.factor_count()) {
            if levers.dominance == 0 || meter.work > end {
                break;
            }
            let work;
            (simulations[id.index()], work) = Simulation::of(task, id, meter.monitor)?;
            meter.spend(work)?;
        }
        let stubborn = (is_plain && levers.stubborn_sets > 0).then(|| StubbornSets::new(task));
        Ok(Self { task, simulations, orbits, stubborn, stubborn_work: 0, offered: 0, dropped: 0 })
    }

    pub fn has_symmetry(&self) -> bool {
        self.orbits.is_some()
    }

    /// Before the successors of a `state` that is no goal. Returns the work.
    pub fn prepare(&mut self, state: &[State]) -> usize {
        if self.stubborn_work > STUBBORN_TRIAL && STUBBORN_FRACTION * self.dropped < self.offered {
            self.stubborn = None;
        }
        let work = self.stubborn.as_mut().map_or(0, |stubborn| stubborn.compute(state));
        self.stubborn_work += work;
        work
    }

    /// Whether the successor is no better than the `state`, or the `label` can wait.
    pub fn drops(&mut self, state: &[State], label: Label, changes: &Changes) -> bool {
        let is_no_gain = |&(id, new): &(FactorId, State)| {
            self.simulations[id.index()].as_ref().is_some_and(|order| order.is_as_good(state[id.index()], new))
        };
        if changes.iter().all(is_no_gain) {
            return true;
        }
        let can_wait = self.stubborn.as_ref().is_some_and(|stubborn| !stubborn.labels[label.index()]);
        self.offered += 1;
        self.dropped += usize::from(can_wait);
        can_wait
    }

    /// Turns the `packed` successor into the one that stands for all symmetric ones. Returns the work.
    pub fn make_key(&self, state: &[State], changes: &Changes, packing: &Packing, packed: &mut [u64]) -> usize {
        let Some(orbits) = &self.orbits else { return 0 };
        let successor = state_after(state, changes);
        orbits.representative(self.task, &successor).for_each(|(id, own)| packing.set(packed, id, own));
        15 + 3 * orbits.factors.len() / 2
    }
}
