//! What several engines want to know of one task. Each analysis is done once, when it is first needed.

use crate::analysis::{Interchangeable, PlainView, Rates, Resource, is_permutation_puzzle};
use crate::encode::{Model, has_flows_within};
use crate::run::{Monitor, Result};
use crate::task::{FoundBy, Task};
use crate::transform::{Costs, FewerLabels, Macros, SplitLabels, compiled_size, without_cycles};
use std::sync::{Mutex, OnceLock, PoisonError};

/// All calls must have the same arguments.
#[derive(Default)]
pub(crate) struct Analyses {
    plain_view: PlainView,
    rates: OnceLock<Option<Rates>>,
    resources: OnceLock<Vec<Resource>>,
    /// With the analyses of that task.
    without_resources: OnceLock<Box<(Task, Analyses)>>,
    for_flows: OnceLock<Option<Task>>,
    interchangeable: OnceLock<Interchangeable>,
    split_labels: OnceLock<Option<SplitLabels>>,
    /// With the analyses of their task.
    macros: OnceLock<Option<Box<(Macros, Analyses)>>>,
    is_puzzle: OnceLock<bool>,
    has_few_preferences: OnceLock<bool>,
    fewer_labels: OnceLock<FewerLabels>,
    /// The most goals that a strategy has reached, and its way there until that is taken.
    prefix: Mutex<(usize, Option<(Model, FoundBy)>)>,
}

impl Analyses {
    pub fn is_puzzle(&self, task: &Task) -> bool {
        *self.is_puzzle.get_or_init(|| !task.has_numbers() && is_permutation_puzzle(task))
    }

    /// Whether it is cheap to make factors of them.
    pub fn has_few_preferences(&self, task: &Task) -> bool {
        const MOST_PARTS: usize = 50_000;
        *self.has_few_preferences.get_or_init(|| compiled_size(task) <= MOST_PARTS)
    }

    /// With true costs.
    pub fn fewer_labels(&self, task: &Task, monitor: &Monitor) -> Result<&FewerLabels> {
        if let Some(known) = self.fewer_labels.get() {
            return Ok(known);
        }
        let reduced = FewerLabels::new(task, Costs::Kept, monitor)?;
        Ok(self.fewer_labels.get_or_init(|| reduced))
    }

    pub fn note_prefix(&self, goal_count: usize, found_by: FoundBy, path: impl FnOnce() -> Model) {
        let mut longest = self.prefix.lock().unwrap_or_else(PoisonError::into_inner);
        if goal_count > longest.0 {
            *longest = (goal_count, Some((path(), found_by)));
        }
    }

    /// Nothing unless it is longer than at the last call.
    pub fn take_prefix(&self) -> Option<(Model, FoundBy)> {
        self.prefix.lock().unwrap_or_else(PoisonError::into_inner).1.take()
    }

    /// For relaxed reachability.
    pub fn plain_view<'a>(&'a self, task: &'a Task) -> &'a Task {
        self.plain_view.of(task, self.rates(task))
    }

    /// Nothing for a task without numbers.
    pub fn rates(&self, task: &Task) -> Option<&Rates> {
        self.rates.get_or_init(|| Rates::new(task)).as_ref()
    }

    pub fn resources(&self, task: &Task, most: usize) -> &[Resource] {
        self.resources.get_or_init(|| if task.has_numbers() { Vec::new() } else { Resource::all(task, most) })
    }

    /// See [`Resource::turned_into_costs`].
    pub fn without_resources(&self, task: &Task, most: usize) -> &(Task, Self) {
        let unlimited = || Resource::turned_into_costs(self.resources(task, most), task);
        self.without_resources.get_or_init(|| Box::new((unlimited(), Self::default())))
    }

    /// The task [`without_cycles`], if there is one and its formula of flows is small.
    pub fn for_flows(&self, task: &Task) -> Option<&Task> {
        const MOST_CLAUSES: usize = 2_000_000;
        let is_small = |task: &Task| has_flows_within(task, MOST_CLAUSES);
        self.for_flows.get_or_init(|| is_small(task).then(|| without_cycles(task))?.filter(is_small)).as_ref()
    }

    pub fn split_labels(&self, task: &Task) -> Option<&SplitLabels> {
        self.split_labels.get_or_init(|| SplitLabels::new(task)).as_ref()
    }

    /// Within a `budget` of work. With the work, if this call has done it.
    pub fn interchangeable(&self, task: &Task, budget: usize, monitor: &Monitor) -> (&Interchangeable, usize) {
        let mut work = 0;
        let objects = self.interchangeable.get_or_init(|| {
            let found;
            (found, work) = Interchangeable::find(task, budget);
            if !found.is_empty() {
                monitor.detail(format!("Interchangeable objects: {:?}", Vec::from_iter(found.class_sizes())));
            }
            found
        });
        (objects, work)
    }

    /// Nothing unless the task is a permutation puzzle that has some.
    pub fn macros(&self, task: &Task, monitor: &Monitor) -> Result<Option<&(Macros, Analyses)>> {
        if let Some(known) = self.macros.get() {
            return Ok(known.as_deref());
        }
        let found = Macros::find(task, monitor)?.map(|macros| Box::new((macros, Self::default())));
        Ok(self.macros.get_or_init(|| found).as_deref())
    }
}
