//! How good a path is, and what the search goes by in place of that.

use super::rebuild::Rebuilder;
use crate::run::{TICKS, Time, approximate};
use crate::task::{Path, Task};

/// A label counts as this fraction of the least weight of a preference.
const WEIGHT_OF_A_LABEL: f64 = 0.02;

/// Being on time comes first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Grade {
    pub lateness: Time,
    pub value: f64,
    /// Only with preferences, where many labels cost nothing.
    length: usize,
}

impl Grade {
    pub fn of(path: &Path) -> Self {
        Self {
            lateness: path.lateness(),
            value: approximate(&path.value()),
            length: path.tracker().map_or(0, |_| path.len()),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Energy {
    whole: f64,
    /// The part that is for constraints which are broken for good.
    lasting: f64,
}

impl Energy {
    /// Where this fraction of the lasting part is forgiven.
    pub fn with(self, leniency: f64) -> f64 {
        self.whole - leniency * self.lasting
    }
}

pub(super) struct Scale<'a> {
    task: &'a Task,
    /// What a tick, a label and a unit of weight count in the metric.
    pub per_tick: f64,
    per_label: f64,
    per_weight: f64,
    /// How many labels run at once.
    parallelism: f64,
}

/// Of all labels of the path together.
fn effort(Rebuilder { path, ways, .. }: &Rebuilder) -> f64 {
    path.labels().iter().map(|&label| ways.cost_of(label) as f64).sum()
}

impl<'a> Scale<'a> {
    pub fn new(task: &'a Task) -> Self {
        let per_tick = task.timing().and_then(|timing| timing.weight_of_time()).map_or(0.0, approximate) / TICKS as f64;
        let (per_weight, least) =
            task.preferences().map_or((0.0, 0), |own| (approximate(&own.unit), own.weights().min().unwrap_or(0)));
        Self { task, per_tick, per_label: WEIGHT_OF_A_LABEL * per_weight * least as f64, per_weight, parallelism: 1.0 }
    }

    /// For a path that is kept; `anew` at the start of a cycle.
    pub fn adapt_to(&mut self, rebuilder: &Rebuilder, anew: bool) {
        let own =
            rebuilder.path.timeline().map_or(0.0, |timeline| effort(rebuilder) / timeline.makespan().max(1) as f64);
        self.parallelism = own.max(if anew { 1.0 } else { self.parallelism });
    }

    pub fn energy(&self, rebuilder: &Rebuilder, Grade { lateness, value, length }: Grade) -> Energy {
        let tendency = self.tendency(rebuilder);
        if lateness > 0 {
            return Energy { whole: lateness as f64 + tendency / 4.0, lasting: 0.0 };
        }
        let lasting =
            rebuilder.path.tracker().map_or(0.0, |tracker| self.per_weight * tracker.lasting_penalty() as f64);
        Energy { whole: value + self.per_label * length as f64 + self.per_tick * tendency, lasting }
    }

    /// Most edits leave the makespan as it is. So it also counts when the goals are reached, and how much there is to do.
    fn tendency(&self, rebuilder @ Rebuilder { path, goals, .. }: &Rebuilder) -> f64 {
        let Some(timeline) = path.timeline() else { return 0.0 };
        let (mut is_seen, mut squares, mut count) = (vec![true; self.task.state_length()], 0.0, 0);
        goals.iter().for_each(|goal| is_seen[goal.index()] = false);
        for (position, own) in timeline.labels().iter().enumerate().rev() {
            for (factor, _) in path.changes(position) {
                if !std::mem::replace(&mut is_seen[factor.index()], true) {
                    (squares, count) = (squares + (own.end as f64).powi(2), count + 1);
                }
            }
        }
        ((squares / f64::from(count.max(1))).sqrt() + effort(rebuilder) / self.parallelism) / 2.0
    }
}
