//! A certificate for an optimum. A* gives one if it works on the user's own task, and leaves out no state but by its estimate.

use super::astar::AStar;
use super::method::{Meter, Method, Step};
use crate::error::{Error, Result};
use crate::options::{Levers, Settings};
use crate::run::Monitor;
use crate::task::{CostCertificate, Task};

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
        match search.advance(cost, meter)? {
            Step::Running => {}
            Step::Plan(_) => return Err(Error::internal("there is a plan below the optimum")),
            Step::Done => break,
        }
    }
    (search.bound() >= cost).then(|| search.certificate(cost, meter)).transpose()
}
