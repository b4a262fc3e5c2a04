//! A path through a task whose labels have one outcome each, with its times and its preferences. It can grow and shrink at its end.

use super::metric::{Measure, rank_of};
use super::time_limits::{Debt, Overdue, keep_time_limits};
use super::timeline::Timeline;
use super::timing::Event;
use super::tracker::Tracker;
use super::{Change, Cost, Label, Simulator, State, Task, sorted_set};
use crate::run::{Number, Time};

pub(crate) struct Path<'a> {
    task: &'a Task,
    simulator: Simulator<'a>,
    timeline: Option<Timeline<'a>>,
    tracker: Option<Tracker<'a>>,
    /// From when it is closed until it changes.
    overdue: Option<Overdue>,
    state: Vec<State>,
    labels: Vec<Label>,
    /// Of all labels in a row, and where those of each begin.
    changes: Vec<Change>,
    firsts: Vec<usize>,
    work: usize,
}

impl<'a> Path<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self::with_gap(task, task.timing().map_or(0, |timing| timing.gap()))
    }

    pub(super) fn with_gap(task: &'a Task, gap: Time) -> Self {
        let (simulator, state, (labels, changes, firsts)) =
            (Simulator::new(task), task.initial_state(), Default::default());
        let timeline = task.timing().map(|timing| Timeline::new(timing, gap));
        let tracker = task.preferences().map(|preferences| Tracker::new(preferences, &state));
        Self { task, simulator, timeline, tracker, overdue: None, state, labels, changes, firsts, work: 0 }
    }

    pub fn state(&self) -> &[State] {
        &self.state
    }

    pub fn timeline(&self) -> Option<&Timeline<'a>> {
        self.timeline.as_ref()
    }

    pub fn tracker(&self) -> Option<&Tracker<'a>> {
        self.tracker.as_ref()
    }

    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    /// What the label at `position` has changed.
    pub fn changes(&self, position: usize) -> &[Change] {
        &self.changes[self.firsts[position]..self.firsts.get(position + 1).copied().unwrap_or(self.changes.len())]
    }

    /// Returns whether the label can be applied. It may still be too late.
    pub fn push(&mut self, label: Label) -> bool {
        self.reopen();
        let span = self.task.timing().map(|timing| timing.span(label, self.task.numbers(), &self.state));
        self.work += 6 + 2 * self.task.parts(label).len();
        let Ok(changes) = self.simulator.apply(label, &mut self.state, |_| true, &[]) else { return false };
        self.tracker.iter_mut().for_each(|tracker| tracker.advance(label, changes, &self.state));
        self.timeline.iter_mut().zip(span).for_each(|(timeline, span)| timeline.push(label, span));
        self.labels.push(label);
        self.firsts.push(self.changes.len());
        self.changes.extend(changes);
        true
    }

    pub fn truncate(&mut self, length: usize) {
        self.reopen();
        let Some(&first) = self.firsts.get(length) else { return };
        self.changes.drain(first..).rev().for_each(|(position, old)| self.state[position.index()] = old);
        self.firsts.truncate(length);
        self.labels.truncate(length);
        self.timeline.iter_mut().for_each(|timeline| timeline.truncate(length));
        self.tracker.iter_mut().for_each(|tracker| tracker.truncate(length));
    }

    /// Makes the path these `labels`, as far as they can be applied. Returns whether all can.
    pub fn follow(&mut self, labels: &[Label]) -> bool {
        let shared = self.labels.iter().zip(labels).take_while(|(own, label)| own == label).count();
        self.work += shared / 4;
        self.truncate(shared);
        labels[shared..].iter().all(|&label| self.push(label))
    }

    /// The time limits of constraints count only for a path that is closed.
    pub fn close(&mut self) {
        if let (Some(tracker), Some(timeline), None) = (&self.tracker, &mut self.timeline, &self.overdue) {
            self.overdue = Some(keep_time_limits(self.task, tracker, timeline));
        }
    }

    fn reopen(&mut self) {
        self.overdue.take().and(self.timeline.as_mut()).into_iter().for_each(Timeline::end_waits);
    }

    /// So far.
    pub fn work(&self) -> usize {
        let of_parts = self.timeline().map_or(0, |own| own.work) + self.tracker().map_or(0, |own| own.work);
        self.work + of_parts + self.simulator.derivation.work
    }
}

/// Its times. Without time all are 0.
impl Path<'_> {
    pub fn makespan(&self) -> Time {
        self.timeline().map_or(0, Timeline::makespan)
    }

    /// Unless it is 0, the times are no schedule.
    pub fn lateness(&self) -> Time {
        self.timeline()
            .map_or(0, Timeline::lateness)
            .saturating_add(self.overdue.as_ref().map_or(0, |own| own.lateness))
    }

    /// If it came next.
    pub fn earliest_start(&self, label: Label) -> Time {
        self.timeline().map_or(0, |timeline| timeline.earliest_start(label))
    }

    pub fn event(&self, label: Label) -> Event {
        self.task.timing().map_or(Event::Instant, |timing| timing.label(label).event)
    }

    /// Those that miss the time limits of their constraints.
    pub fn overdue_debts(&self) -> &[Debt] {
        self.overdue.as_ref().map_or(&[], |own| &own.debts)
    }
}

/// What it comes to, if it ends here.
impl Path<'_> {
    /// Of the preferences, in their unit.
    pub fn penalty(&self) -> u64 {
        let Some(tracker) = self.tracker() else { return 0 };
        let late =
            sorted_set(self.overdue_debts().iter().filter_map(|debt| tracker.preferences.owner_of(debt.constraint)));
        let stakes = late.into_iter().map(|own| tracker.preferences.all[own].stake);
        stakes.fold(tracker.penalty(), |sum, stake| sum + stake.penalty(false) - stake.penalty(true))
    }

    /// By the metric. The lower the better.
    pub fn value(&self) -> Number {
        let (task, state) = (self.task, &self.state);
        let own = match (task.timing().zip(self.timeline()), &task.metric().measure) {
            (Some((timing, timeline)), _) => {
                timing.value(timeline.makespan(), timeline.prices(), task.numbers(), state)
            }
            (None, Measure::Sum { start, unit }) => start + unit * Number::from(task.cost_of(&self.labels).0),
            (None, _) => task.value_of_ending_in(state).expect("the metric is of the last state"),
        };
        task.preferences()
            .into_iter()
            .fold(own, |own, preferences| own + &preferences.unit * Number::from(self.penalty()))
    }

    pub fn cost(&self) -> Cost {
        if self.task.metric().is_a_sum() {
            self.task.cost_of(&self.labels) + Cost(self.penalty())
        } else {
            rank_of(&self.value())
        }
    }
}
