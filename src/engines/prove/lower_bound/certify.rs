//! A certificate for an optimum. A* gives one if it works on the user's own task, and leaves out no state but by its estimate.

use super::astar::AStar;
use super::method::{Meter, Method};
use crate::engines::Progress;
use crate::run::{Error, Levers, Monitor, Result, Settings};
use crate::task::{Bound, CostCertificate, Task};

/// For a `task` without axioms, whose cheapest plan is known to have this `cost`.
pub(crate) fn certify_optimum(
    task: &Task,
    cost: u64,
    settings: &Settings,
    monitor: &Monitor,
) -> Result<CostCertificate> {
    let mut meter = Meter { monitor, work: 0 };
    let tune = Levers { symmetry_work: 0, ..settings.tune };
    let certificate = search(task, cost, &Settings { tune, ..settings.clone() }, &mut meter);
    monitor.count_work(meter.work);
    certificate?.ok_or_else(|| monitor.out_of_memory("no certificate fits within"))
}

fn search(task: &Task, cost: u64, settings: &Settings, meter: &mut Meter) -> Result<Option<CostCertificate>> {
    // The certificate takes as much again.
    let memory = meter.monitor.free_memory() / 2;
    let Some(mut search) = AStar::new(task, None, settings, meter)? else { return Ok(None) };
    while search.bytes() <= memory {
        match search.advance(Bound::new(Some(cost)), meter)? {
            Progress::Running => {}
            Progress::Found(_) => return Err(Error::internal("there is a plan below the optimum")),
            _ => break,
        }
    }
    (search.bound() >= Bound::new(Some(cost))).then(|| search.certificate(cost, meter)).transpose()
}
