//! A task with all that is worked out about it. Each part is made when a query first needs it.

use super::query::{Job, Query};
use super::reduced::Reduced;
use crate::engines::Participants;
use crate::pddl::Translation;
use crate::run::Result;
use crate::task::{Outcome, Task};
use crate::transform::Costs;
use std::cell::OnceCell;
use std::sync::Arc;

/// All its queries must have the same settings for the reductions.
pub(crate) struct Planner {
    pub(super) original: Reduced,
    usual: Reductions,
    /// For a task with axioms or guards, since compiling those gives no certificate.
    certifying: Reductions,
}

#[derive(Default)]
struct Reductions {
    cost_blind: OnceCell<Outcome<Reduced>>,
    with_costs: OnceCell<Outcome<Reduced>>,
}

fn once<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

pub(super) fn planner_of(translation: Translation, Job { query, monitor, .. }: Job) -> Result<Planner> {
    monitor.timed("read", || translation.with_epsilon(query.epsilon).into_task(monitor)).map(Planner::new)
}

impl Planner {
    pub fn new(task: impl Into<Arc<Task>>) -> Self {
        let (usual, certifying) = Default::default();
        Self { original: Reduced::as_it_is(task.into()), usual, certifying }
    }

    pub(super) fn task(&self) -> &Arc<Task> {
        &self.original.original
    }

    /// Nothing if the reductions refute the task. The incumbent then has the proof.
    pub(super) fn reduced(&self, costs: Costs, job: Job) -> Result<Option<&Reduced>> {
        let certifies = job.incumbent.known().claim_to_certify().is_some() && self.task().logic().is_empty();
        self.among(&self.usual, certifies, costs, job)
    }

    /// The same for provers and lower bounds.
    pub(super) fn reduced_for_proofs(&self, costs: Costs, job: Job) -> Result<Option<&Reduced>> {
        let is_apart = job.incumbent.known().claim_to_certify().is_some() && !self.task().logic().is_empty();
        if is_apart { self.among(&self.certifying, true, costs, job) } else { self.reduced(costs, job) }
    }

    fn among<'a>(
        &'a self,
        Reductions { cost_blind, with_costs }: &'a Reductions,
        certifies: bool,
        costs: Costs,
        Job { query, settings, incumbent, monitor }: Job,
    ) -> Result<Option<&'a Reduced>> {
        let task = self.task();
        let has_its_costs = costs == Costs::Kept && task.timing().is_some() && task.preferences().is_none();
        if has_its_costs || (task.has_numbers() && !task.has_times_or_preferences()) {
            return Ok(Some(&self.original));
        }
        let cell = match (costs, cost_blind.get()) {
            (Costs::Kept, Some(Outcome::Found(known))) if known.keeps_costs() => cost_blind,
            (Costs::Kept, _) => with_costs,
            (Costs::Ignored, _) => cost_blind,
        };
        let start = if certifies { Reduced::certifying } else { Reduced::as_it_is };
        Ok(match once(cell, || start(task.clone()).reduced(costs, query.is_for_the_optimum(), settings, monitor))? {
            Outcome::Found(reduced) => Some(reduced),
            Outcome::Refuted(proof) => {
                incumbent.known().refute(proof.clone().with_goals(Vec::new()));
                None
            }
        })
    }

    /// Many preferences take long to make factors of. So only an optimum waits for that, or a search that has nothing else to go by.
    pub(super) fn can_keep_costs(&self, query: &Query) -> bool {
        query.is_for_the_optimum()
            || query.participants != Participants::All
            || self.original.analyses.has_few_preferences(self.task())
    }

    /// Those that are made, and that strategies may have worked on.
    pub(super) fn reductions(&self) -> Vec<&Reduced> {
        let made = [&self.usual.cost_blind, &self.usual.with_costs].into_iter().filter_map(OnceCell::get);
        let made = made.filter_map(|outcome| if let Outcome::Found(reduced) = outcome { Some(reduced) } else { None });
        let is_searched = self.task().has_numbers() || self.task().timing().is_some();
        made.chain(is_searched.then_some(&self.original)).collect()
    }
}
