//! A task with all that is worked out about it. Each part is made when a query first needs it.

use super::query::{Job, Query};
use super::reduced::Reduced;
use crate::engines::{Evidence, Participants};
use crate::pddl::Translation;
use crate::run::Result;
use crate::task::{Outcome, Task};
use crate::transform::Costs;
use std::cell::OnceCell;
use std::sync::Arc;

/// All its queries must have the same settings for the reductions.
pub(crate) struct Planner {
    pub(super) original: Reduced,
    /// These depend on the initial state and on the goal.
    cost_blind: OnceCell<Outcome<Reduced>>,
    with_costs: OnceCell<Outcome<Reduced>>,
    /// This depends on the initial state alone.
    exact: OnceCell<Reduced>,
}

fn once<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

pub(super) fn planner_of(translation: Translation, Job { query, monitor, .. }: Job) -> Result<Planner> {
    monitor.timed("read", || translation.with_epsilon(query.epsilon).into_task(monitor)).map(Planner::new)
}

impl Planner {
    pub fn new(task: impl Into<Arc<Task>>) -> Self {
        let (cost_blind, with_costs, exact) = Default::default();
        Self { original: Reduced::as_it_is(task.into()), cost_blind, with_costs, exact }
    }

    pub(super) fn task(&self) -> &Arc<Task> {
        &self.original.original
    }

    /// Nothing if the reductions refute the task. The incumbent then has the proof.
    pub(super) fn reduced(
        &self,
        costs: Costs,
        Job { query, settings, incumbent, monitor }: Job,
    ) -> Result<Option<&Reduced>> {
        let task = self.task();
        let has_its_costs = costs == Costs::Kept && task.timing().is_some() && task.preferences().is_none();
        if has_its_costs || (task.has_numbers() && !task.has_times_or_preferences()) {
            return Ok(Some(&self.original));
        }
        let cell = match (costs, self.cost_blind.get()) {
            (Costs::Kept, Some(Outcome::Found(known))) if known.keeps_costs() => &self.cost_blind,
            (Costs::Kept, _) => &self.with_costs,
            (Costs::Ignored, _) => &self.cost_blind,
        };
        Ok(
            match once(cell, || {
                Reduced::new(self.task().clone(), costs, query.is_for_the_optimum(), settings, monitor)
            })? {
                Outcome::Found(reduced) => Some(reduced),
                Outcome::Refuted(proof) => {
                    incumbent.known().refute(proof.clone().without_evidence());
                    None
                }
            },
        )
    }

    /// Many preferences take long to make factors of. So only an optimum waits for that, or a search that has nothing else to go by.
    pub(super) fn can_keep_costs(&self, query: &Query) -> bool {
        query.is_for_the_optimum()
            || query.participants != Participants::All
            || self.original.analyses.has_few_preferences(self.task())
    }

    /// For provers that are to give a certificate.
    pub(super) fn exact(&self, Job { settings, monitor, .. }: Job) -> Result<&Reduced> {
        once(&self.exact, || Reduced::exact(self.task().clone(), Evidence::Certificate, usize::MAX, settings, monitor))
    }

    /// Those that are made, and that strategies may have worked on.
    pub(super) fn reductions(&self) -> Vec<&Reduced> {
        let made = [&self.cost_blind, &self.with_costs].into_iter().filter_map(OnceCell::get);
        let made = made.filter_map(|outcome| if let Outcome::Found(reduced) = outcome { Some(reduced) } else { None });
        let is_searched = self.task().has_numbers() || self.task().timing().is_some();
        made.chain(is_searched.then_some(&self.original)).collect()
    }
}
