//! The steps of a timed plan.

use super::timeline::Timeline;
use super::timing::{Event, START_PREFIX, Timing};
use super::{Cost, Label, Path, Task};
use crate::run::{MetricValue, Time, in_units, time_text};
use std::fmt;

/// An action of a timed plan. It prints as a line of a plan file: `0.000: (move r a b) [5.000]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimedStep {
    action: String,
    start: Time,
    duration: Option<Time>,
    /// The one that starts it.
    pub(crate) label: Label,
}

impl TimedStep {
    /// Its name and arguments, without parentheses.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// When it starts.
    pub fn start(&self) -> f64 {
        MetricValue::new(&in_units(self.start)).to_f64()
    }

    /// Nothing for an action that is not durative.
    pub fn duration(&self) -> Option<f64> {
        self.duration.map(|duration| MetricValue::new(&in_units(duration)).to_f64())
    }
}

impl fmt::Display for TimedStep {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: ({})", time_text(self.start), self.action)?;
        self.duration.map_or(Ok(()), |duration| write!(out, " [{}]", time_text(duration)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Schedule {
    /// In the order of their starts.
    pub steps: Vec<TimedStep>,
    pub makespan: MetricValue,
    /// The least between events that depend on each other.
    pub gap: Time,
    pub cost: Cost,
}

impl Schedule {
    /// The earliest for `labels` that can be applied. Nothing if there is none.
    pub(super) fn new(task: &Task, timing: &Timing, labels: &[Label]) -> Option<Self> {
        timing.gaps().into_iter().find_map(|gap| {
            let mut path = Path::with_gap(task, gap);
            labels.iter().try_for_each(|&label| (path.push(label) && path.lateness() == 0).then_some(()))?;
            path.close();
            let timeline = path.timeline()?;
            let has_ended =
                task.holds_goals(timing.closing.as_slice(), path.state()) && !timeline.has_running_actions();
            (has_ended && path.lateness() == 0).then(|| Self {
                steps: steps_of(task, timeline),
                makespan: MetricValue::new(&in_units(path.makespan())),
                gap,
                cost: path.cost(),
            })
        })
    }
}

fn steps_of(task: &Task, timeline: &Timeline) -> Vec<TimedStep> {
    let mut ends = Vec::from_iter(timeline.labels().iter().map(|placed| placed.end));
    for placed in timeline.labels() {
        placed.partner.into_iter().for_each(|start| ends[start as usize] = placed.end);
    }
    let mut steps = Vec::from_iter(timeline.labels().iter().zip(ends).filter_map(|(placed, end)| {
        let (name, duration) = (task.label_name(placed.label), Some(end - placed.start));
        let (action, duration) = match placed.timed.event {
            Event::Whole => (name, duration),
            Event::Start | Event::FurtherStart => (&name[START_PREFIX.len()..], duration),
            Event::Instant => (name, None),
            Event::End(_) | Event::Literals | Event::Bookkeeping => return None,
        };
        Some(TimedStep { action: action.to_owned(), start: placed.start, duration, label: placed.label })
    }));
    steps.sort_by_key(|step| step.start);
    steps
}
