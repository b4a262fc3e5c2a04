//! A path through a timed task, with its times. It can grow and shrink at its end.

use super::timeline::{Placed, Timeline};
use super::timing::Timing;
use super::{Change, Cost, Label, Simulator, State, Task};
use crate::run::Number;

pub(crate) struct TimedPath<'a> {
    task: &'a Task,
    pub timing: &'a Timing,
    simulator: Simulator<'a>,
    timeline: Timeline<'a>,
    state: Vec<State>,
    /// Of all labels in a row, and where those of each begin.
    changes: Vec<Change>,
    firsts: Vec<usize>,
    work: usize,
}

impl<'a> TimedPath<'a> {
    /// Nothing for a task without time.
    pub fn new(task: &'a Task) -> Option<Self> {
        let (timing, simulator, state) = (task.timing()?, Simulator::new(task), task.initial_state());
        let timeline = Timeline::new(timing, timing.gap());
        Some(Self { task, timing, simulator, timeline, state, changes: Vec::new(), firsts: Vec::new(), work: 0 })
    }

    pub fn state(&self) -> &[State] {
        &self.state
    }

    pub fn timeline(&self) -> &Timeline<'a> {
        &self.timeline
    }

    pub fn labels(&self) -> &[Placed] {
        self.timeline.labels()
    }

    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    /// What the label at `position` has changed.
    pub fn changes(&self, position: usize) -> &[Change] {
        &self.changes[self.firsts[position]..self.firsts.get(position + 1).copied().unwrap_or(self.changes.len())]
    }

    /// Returns whether the label can be applied. It may still be too late.
    pub fn push(&mut self, label: Label) -> bool {
        let span = self.timing.span(label, self.task.numbers(), &self.state);
        self.work += 6 + 2 * self.task.parts(label).len();
        let Ok(changes) = self.simulator.apply(label, &mut self.state, |_| true, &[]) else { return false };
        self.firsts.push(self.changes.len());
        self.changes.extend(changes);
        self.timeline.push(label, span);
        true
    }

    pub fn truncate(&mut self, length: usize) {
        let Some(&first) = self.firsts.get(length) else { return };
        self.changes.drain(first..).rev().for_each(|(position, old)| self.state[position.index()] = old);
        self.firsts.truncate(length);
        self.timeline.truncate(length);
    }

    /// Makes the path these `labels`, as far as they can be applied. Returns whether all can.
    pub fn follow(&mut self, labels: &[Label]) -> bool {
        let shared = self.labels().iter().zip(labels).take_while(|(own, label)| own.label == **label).count();
        self.work += shared / 4;
        self.truncate(shared);
        labels[shared..].iter().all(|&label| self.push(label))
    }

    /// By the metric, if the path ended here. The lower the better.
    pub fn value(&self) -> Number {
        self.timing.value(self.timeline.makespan(), self.timeline.prices(), self.task.numbers(), &self.state)
    }

    pub fn cost(&self) -> Cost {
        self.timing.cost(self.timeline.makespan(), self.timeline.prices(), self.task.numbers(), &self.state)
    }

    /// So far.
    pub fn work(&self) -> usize {
        self.work + self.timeline.work + self.simulator.derivation.work
    }
}
