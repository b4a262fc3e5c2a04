//! Which window comes next. Each kind of window goes along the plan at its own pace, and gets more time while it gains.

use super::window::{Form, Window, WindowSolver};
use crate::error::{Error, ErrorKind, Result};
use crate::improve::reordered;
use crate::options::Settings;
use crate::run::{affordable_threads, side_by_side};
use crate::solve::portfolio::{Account, Candidate, furthest_behind};
use crate::solve::work::Work;
use crate::task::{Label, Plan, Random, Reduction};
use std::ops::Range;

const UNORDERED_SIZES: [usize; 3] = [8, 16, 32];
const ORDERED_SIZES: [usize; 4] = [10, 24, 64, 160];
/// The work of unordered windows is charged this many times: they gain less.
const UNORDERED_SURCHARGE: Work = 3;
/// A window that gains gets this many times its work back.
const REFUND: Work = 8;

/// The windows of one form and size.
struct Kind {
    form: Form,
    size: usize,
    /// Where its next window starts.
    position: usize,
    account: Account,
    /// Windows in a row without a gain.
    failures: usize,
}

impl Kind {
    /// A size waits for the smaller ones. An unordered window's formula grows far faster with it.
    fn new(form: Form, size: usize) -> Self {
        let mut account = Account::default();
        account.charge(if form == Form::Unordered { 3_000 * size.pow(3) } else { 300 * size.pow(2) } as Work);
        Self { form, size, position: 0, account, failures: 0 }
    }
}

pub(crate) struct Improver<'a> {
    solver: &'a WindowSolver,
    threads: usize,
    kinds: Vec<Kind>,
    random: Random,
    /// Always a plan of the task, and never costlier than before.
    plan: Plan,
    work: Work,
}

impl<'a> Improver<'a> {
    /// For a plan of the user's task. The levers must leave a form of window.
    pub fn new(solver: &'a WindowSolver, plan: &Plan, settings: &Settings) -> Result<Self> {
        let plan = solver.reduced.task().check(solver.reduced.lower(plan.labels()));
        let plan = plan.map_err(|_| Error::internal("a plan is none once its labels are reduced"))?;
        let unordered = UNORDERED_SIZES.map(|size| Kind::new(Form::Unordered, size));
        let all = unordered.into_iter().chain(ORDERED_SIZES.map(|size| Kind::new(Form::Ordered, size)));
        let (levers, largest) = (&settings.tune, ORDERED_SIZES[0].max(2 * plan.labels().len()));
        let is_used =
            |form| if form == Form::Ordered { levers.ordered_windows > 0 } else { levers.unordered_windows > 0 };
        Ok(Self {
            solver,
            threads: settings.threads.0.min(affordable_threads(solver.monitor.free_memory())),
            kinds: all.filter(|kind| is_used(kind.form) && kind.size <= largest).collect(),
            random: Random(settings.random_seed.0 as u64),
            plan,
            work: 0,
        })
    }

    pub fn cost(&self) -> u64 {
        self.plan.cost()
    }

    pub fn work(&self) -> Work {
        self.work
    }

    /// The plan in the user's labels.
    pub fn labels(&self) -> Result<Vec<Label>> {
        let monitor = self.solver.monitor.with_grace();
        self.solver.reduced.lift(self.plan.labels(), &|work| monitor.spend(work))
    }

    /// Until all its work so far comes to `end`.
    pub fn advance_until(&mut self, end: Work) -> Result<()> {
        self.advance_while_gaining(end, end)
    }

    /// The same, but it also ends once so much `fruitless` work in a row has gained nothing.
    pub fn advance_while_gaining(&mut self, end: Work, fruitless: Work) -> Result<()> {
        let mut gained_at = 0;
        while self.cost() > 0 && self.work < end.min(gained_at + fruitless) {
            let cost = self.cost();
            self.advance()?;
            if self.cost() < cost {
                gained_at = self.work;
            }
        }
        Ok(())
    }

    /// Solves one window for each thread.
    pub fn advance(&mut self) -> Result<()> {
        self.solver.monitor.check()?;
        let candidates =
            self.kinds.iter().enumerate().map(|(id, kind)| Candidate { id, charged: kind.account.charged(), share: 1 });
        let kind = furthest_behind(candidates).expect("the smallest size is there");
        let windows = self.next_windows(kind);
        let (solver, plan) = (&self.solver, &self.plan);
        let outcomes = side_by_side(&windows, |window| {
            let mut work = 1_000;
            match solver.solve(plan, window, &mut work) {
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
        self.work += work;
        let kind = &mut self.kinds[kind];
        kind.account.charge(work * if kind.form == Form::Unordered { UNORDERED_SURCHARGE } else { 1 });
        if self.plan.cost() < cost {
            (kind.position, kind.failures) = (windows[0].range.start, 0);
            kind.account.refund(REFUND * work);
        } else {
            kind.failures += 1;
        }
        Ok(())
    }

    fn splice(&mut self, range: Range<usize>, labels: &[Label]) {
        let old = self.plan.labels();
        let new = [&old[..range.start], labels, &old[range.end..]].concat();
        self.adopt(new);
    }

    fn adopt(&mut self, labels: Vec<Label>) {
        let task = self.solver.reduced.task();
        self.work += (labels.len() * (100 + task.logic().axioms.size()) + 20 * task.factor_count()) as Work;
        if let Ok(plan) = task.check(labels) {
            self.plan = plan;
        }
    }

    /// By ascending position. At the end of the plan the kind starts again, in another order of the labels.
    fn next_windows(&mut self, kind: usize) -> Vec<Window> {
        let Kind { form, size, mut position, failures, .. } = self.kinds[kind];
        let length = self.plan.labels().len();
        if position + size / 2 >= length {
            let order = reordered(self.solver.reduced.task(), self.plan.labels(), &mut self.random);
            self.adopt(order);
            position = 0;
        }
        let passes = failures * size / (2 * length).max(size);
        let mut windows = Vec::new();
        for _ in 0..self.threads {
            let end = length.min(position + size - self.random.below(size / 4 + 1));
            let range = position.min(length.saturating_sub(size))..end;
            windows.push(Window { range, form, effort: 1 + passes as Work / 2, random: self.random.split() });
            position += size / 2 + if windows.len() < self.threads { size / 2 } else { 0 };
        }
        self.kinds[kind].position = position;
        windows
    }
}
