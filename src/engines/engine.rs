//! A way to a plan or a proof that works in turns, so that several can share a thread.

use super::incumbent::Incumbent;
use crate::encode::Model;
use crate::run::{Monitor, Result, StepKind, Work};
use crate::task::Proof;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// What one turn has come to.
pub(crate) enum Progress {
    Running,
    /// A plan of its problem.
    Found(Model),
    /// The engine is done. Whether the others are depends on the proof's scope.
    Refuted(Proof),
    /// A prover has seen that there is a plan, but has none to give.
    ReachedGoal,
    /// It has nothing left to try.
    GaveUp,
}

pub(crate) trait Engine {
    /// Takes one turn. After a failure it gets no other.
    fn advance(&mut self) -> Result<Progress>;

    /// All that it has done, but for what it has counted on the monitor itself.
    fn work(&self) -> Work;

    /// What counts against its share.
    fn charged(&self) -> Work {
        self.work()
    }

    /// Its estimated memory.
    fn bytes(&self) -> u64 {
        0
    }

    /// Gives up some memory. One that cannot is dropped.
    fn make_room(&mut self) -> bool {
        false
    }

    /// A first try is finished even once `max_horizon` is refuted for the whole task.
    fn is_on_first_try(&self) -> bool {
        false
    }

    /// Whether this prover is worth its time even once another has seen that there is a plan.
    fn goes_on_once_solvable(&self) -> bool {
        false
    }
}

/// Nothing if the engine stands aside for this task.
pub(crate) type Built<'a> = Result<Option<Box<dyn Engine + 'a>>>;

pub(crate) fn built<'a>(engine: Option<impl Engine + 'a>) -> Built<'a> {
    Ok(engine.map(|engine| Box::new(engine) as Box<dyn Engine>))
}

/// What an engine is given beside its problem.
pub(crate) struct Slot<'a> {
    pub monitor: &'a Monitor,
    pub incumbent: &'a Incumbent,
    pub name: String,
    pub steps: StepKind,
    /// The bytes that it may take.
    pub memory: u64,
    /// Its place in the status line.
    pub place: usize,
    /// The shortest relaxed plan that a node of any engine has had.
    pub nearest: Arc<AtomicUsize>,
}

impl Slot<'_> {
    /// Notes the length of a node's relaxed plan. Returns whether no engine has come as near to the goal.
    pub fn sets_a_record(&self, distance: usize) -> bool {
        distance < self.nearest.fetch_min(distance, Relaxed)
    }

    pub fn show(&self, status: String) {
        self.monitor.show(self.place, status);
    }
}
