//! Which window comes next. Each size and form goes along the plan at its own pace, and gets more time while it gains.

use super::window::{Form, Window, Workshop};
use crate::error::{Error, ErrorKind, Result};
use crate::improve::reordered;
use crate::options::Settings;
use crate::run::{affordable_threads, side_by_side};
use crate::solve::strategy::Work;
use crate::task::{Dice, Label, Plan, Reduction, scramble};
use std::ops::Range;

const FREE_SIZES: [usize; 3] = [8, 16, 32];
const WOVEN_SIZES: [usize; 4] = [10, 24, 64, 160];
/// The work of free windows counts this many times: they gain less.
const FREE_SURCHARGE: Work = 3;
/// A gain takes this many times its work from a lane's debt.
const REWARD: Work = 8;

/// A size waits for the smaller ones. A free window's formula grows far faster with it.
fn handicap(form: Form, size: usize) -> Work {
    let size = size as Work;
    if form == Form::Free { 3_000 * size.pow(3) } else { 300 * size.pow(2) }
}

#[derive(Clone, Copy)]
struct Lane {
    form: Form,
    size: usize,
    /// Where its next window starts.
    position: usize,
    /// Its work, of which each gain takes away a part.
    debt: Work,
    /// Windows in a row without a gain.
    failures: usize,
}

pub(crate) struct Polisher<'a> {
    workshop: &'a Workshop,
    threads: usize,
    lanes: Vec<Lane>,
    dice: Dice,
    /// Always a plan of the task, and never dearer than before.
    plan: Plan,
    pub spent: Work,
}

impl<'a> Polisher<'a> {
    /// For a plan of the user's task.
    pub fn new(workshop: &'a Workshop, plan: &Plan, settings: &Settings) -> Result<Self> {
        let plan = workshop.reduced.task().check(workshop.reduced.lower(plan.labels()));
        let plan = plan.map_err(|_| Error::internal("a plan is none once its labels are reduced"))?;
        let sizes =
            FREE_SIZES.map(|size| (Form::Free, size)).into_iter().chain(WOVEN_SIZES.map(|size| (Form::Woven, size)));
        let lane = |(form, size)| Lane { form, size, position: 0, debt: handicap(form, size), failures: 0 };
        let lanes = sizes.filter(|&(_, size)| size <= WOVEN_SIZES[0].max(2 * plan.labels().len())).map(lane).collect();
        let dice = Dice(scramble(settings.random_seed.0 as u64));
        Ok(Self {
            workshop,
            threads: settings.threads.0.min(affordable_threads(workshop.monitor.free_memory())),
            lanes,
            dice,
            plan,
            spent: 0,
        })
    }

    pub fn cost(&self) -> u64 {
        self.plan.cost()
    }

    /// The plan in the user's labels.
    pub fn labels(&self) -> Result<Vec<Label>> {
        let monitor = self.workshop.monitor.with_grace();
        self.workshop.reduced.lift(self.plan.labels(), &|work| monitor.spend(work))
    }

    /// Solves one window for each thread.
    pub fn advance(&mut self) -> Result<()> {
        self.workshop.monitor.check()?;
        let lane = (0..self.lanes.len()).min_by_key(|&lane| self.lanes[lane].debt).expect("the smallest size is there");
        let windows = self.next_windows(lane);
        let (workshop, plan) = (&self.workshop, &self.plan);
        let outcomes = side_by_side(&windows, |window| {
            let mut work = 1_000;
            match workshop.solve(plan, window, &mut work) {
                Err(error) if error.kind() == ErrorKind::OutOfMemory => Ok((None, work)),
                labels => Ok((labels?, work)),
            }
        })?;
        let (cost, work) = (self.plan.cost(), outcomes.iter().map(|(_, work)| *work).max().unwrap_or(0));
        // From the back, so that the positions of the others stay. One change may take away what another relies on.
        let mut end = usize::MAX;
        for (window, (labels, _)) in windows.iter().zip(outcomes).rev() {
            if let Some(labels) = labels.filter(|_| window.range.end <= end) {
                self.splice(window.range.clone(), &labels);
                end = window.range.start;
            }
        }
        self.spent += work;
        let lane = &mut self.lanes[lane];
        lane.debt += work * if lane.form == Form::Free { FREE_SURCHARGE } else { 1 };
        if self.plan.cost() < cost {
            (lane.position, lane.failures) = (windows[0].range.start, 0);
            lane.debt = lane.debt.saturating_sub(REWARD * work);
        } else {
            lane.failures += 1;
        }
        Ok(())
    }

    fn splice(&mut self, range: Range<usize>, labels: &[Label]) {
        let old = self.plan.labels();
        let new = [&old[..range.start], labels, &old[range.end..]].concat();
        self.adopt(new);
    }

    fn adopt(&mut self, labels: Vec<Label>) {
        let task = self.workshop.reduced.task();
        self.spent += (labels.len() * (100 + task.logic().axioms.size()) + 20 * task.factor_count()) as Work;
        if let Ok(plan) = task.check(labels) {
            self.plan = plan;
        }
    }

    /// By ascending position. At the end of the plan the lane starts again, in another order of the labels.
    fn next_windows(&mut self, lane: usize) -> Vec<Window> {
        let (Lane { form, size, mut position, failures, .. }, length) = (self.lanes[lane], self.plan.labels().len());
        if position + size / 2 >= length {
            let order = reordered(self.workshop.reduced.task(), self.plan.labels(), &mut self.dice);
            self.adopt(order);
            position = 0;
        }
        let passes = failures * size / (2 * length).max(size);
        let mut windows = Vec::new();
        for _ in 0..self.threads {
            let end = length.min(position + size - self.dice.below(size / 4 + 1));
            let range = position.min(length.saturating_sub(size))..end;
            windows.push(Window { range, form, patience: 1 + passes as Work / 2, seed: self.dice.roll() });
            position += size / 2 + if windows.len() < self.threads { size / 2 } else { 0 };
        }
        self.lanes[lane].position = position;
        windows
    }
}
