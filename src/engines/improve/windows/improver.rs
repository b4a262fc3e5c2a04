//! Which window comes next. Each size of window goes along the plan at its own pace, and gets more time while it gains.
//! Errands and neighbourhoods take turns with them.

use super::window::{Window, WindowSolver};
use crate::engines::improve::errands::ErrandSearch;
use crate::engines::improve::neighbourhood::Neighbourhoods;
use crate::engines::improve::reorder::reordered;
use crate::engines::{Account, Contender, Problem, furthest_behind};
use crate::run::{ErrorKind, Monitor, Result, Work, affordable_threads, side_by_side};
use crate::task::{Cost, Label, Plan, Reduction};
use fastrand::Rng;
use std::ops::Range;

const SIZES: [usize; 4] = [10, 24, 64, 160];
/// A window that gains gets this many times its work back.
const REFUND: Work = 8;

/// A plan that has gained much will gain more, so its credit may grow to this many times the first.
const MOST_CREDITS: Work = 4;
/// The work for the first neighbourhood, for each label of the plan, and the most for any.
const NEIGHBOURHOOD_PER_LABEL: usize = 10_000;
const LARGEST_NEIGHBOURHOOD: usize = 30_000_000;

/// The work of one turn of the errands, and what it grows by with each label of the plan.
const ERRANDS_TURN: usize = 200_000;
const ERRANDS_TURN_PER_LABEL: usize = 500;
/// A short plan gets at most this much for each label, which leaves time for a window.
const MOST_ERRANDS_TURN_PER_LABEL: usize = 10_000;
/// Where a local search gains at all, it does so at once. So each turn in a row without a gain is charged once more.
const MOST_SURCHARGE: Work = 10;

/// The windows of one size.
struct Kind {
    size: usize,
    /// Where its next window starts.
    position: usize,
    account: Account,
    /// Windows in a row without a gain.
    failures: usize,
}

impl Kind {
    /// A size waits for the smaller ones.
    fn new(size: usize) -> Self {
        let mut account = Account::default();
        account.charge(300 * size.pow(2) as Work);
        Self { size, position: 0, account, failures: 0 }
    }
}

/// One that needs no solver, and takes turns with the kinds of windows.
struct LocalSearch<S> {
    search: S,
    account: Account,
    /// Turns in a row without a gain.
    failures: Work,
}

impl<S> LocalSearch<S> {
    fn new(search: S) -> Self {
        Self { search, account: Account::default(), failures: 0 }
    }

    fn note_turn(&mut self, has_gained: bool, work: Work) {
        self.failures = if has_gained { 0 } else { self.failures + 1 };
        self.account.charge(work * MOST_SURCHARGE.min(self.failures));
        self.account.refund(if has_gained { REFUND * work } else { 0 });
    }
}

#[derive(Clone, Copy)]
enum Turn {
    Errands,
    Neighbourhood,
    Windows(usize),
}

pub(crate) struct Improver<'a> {
    solver: WindowSolver<'a>,
    monitor: Monitor,
    threads: usize,
    kinds: Vec<Kind>,
    errands: Option<LocalSearch<ErrandSearch<'a>>>,
    neighbourhoods: Option<LocalSearch<Neighbourhoods<'a>>>,
    /// The work for the next of those. It doubles after each that gains nothing.
    neighbourhood_work: usize,
    random: Rng,
    /// Always a plan of the task, and never costlier than before.
    plan: Plan,
    work: Work,
}

impl<'a> Improver<'a> {
    /// Nothing unless the plan reaches the goals of the problem's reduced labels.
    pub fn new(problem: Problem<'a>, plan: &Plan, monitor: &Monitor) -> Result<Option<Self>> {
        let (solver, settings) = (monitor.timed("windows", || WindowSolver::new(problem, monitor))?, problem.settings);
        let Ok(plan) = solver.reduced.task().check(solver.reduced.lower(plan.labels())) else { return Ok(None) };
        let largest = SIZES[0].max(2 * plan.labels().len());
        let (task, random) = (solver.reduced.task(), Rng::with_seed(settings.random_seed.0 as u64));
        let errands = (settings.tune.errands > 0 && task.logic().is_empty())
            .then(|| LocalSearch::new(ErrandSearch::new(task, random.clone().fork())));
        Ok(Some(Self {
            solver,
            monitor: monitor.clone(),
            errands,
            neighbourhoods: Neighbourhoods::new(task)
                .filter(|_| settings.tune.neighbourhoods > 0)
                .map(LocalSearch::new),
            neighbourhood_work: (NEIGHBOURHOOD_PER_LABEL * plan.labels().len()).min(LARGEST_NEIGHBOURHOOD / 16),
            threads: settings.threads.0.min(affordable_threads(monitor.free_memory())),
            kinds: SIZES.into_iter().filter(|&size| size <= largest).map(Kind::new).collect(),
            random,
            plan,
            work: 0,
        }))
    }

    pub fn cost(&self) -> Cost {
        self.plan.cost
    }

    pub fn work(&self) -> Work {
        self.work
    }

    /// The plan in the user's labels.
    pub fn labels(&self) -> Result<Vec<Label>> {
        let monitor = self.monitor.with_grace();
        self.solver.reduced.reconstruct(self.plan.labels(), &|work| monitor.spend(work))
    }

    pub fn advance_by(&mut self, work: Work) -> Result<()> {
        self.advance_while_it_pays(work, 0)
    }

    /// It has a `credit` of work to spend. Each percent that it gains earns `work_per_percent`.
    pub fn advance_while_it_pays(&mut self, credit: Work, work_per_percent: Work) -> Result<()> {
        let mut end = self.work + credit;
        let monitor = &self.monitor.clone();
        while self.plan.cost.0 > 0 && self.work < end {
            let (cost, before) = (self.plan.cost.0, self.work);
            monitor.timed("windows", || self.advance())?;
            monitor.count_work(self.work - before);
            let percent = 100.0 * (cost - self.plan.cost.0) as f64 / cost as f64;
            end = (end + (percent * work_per_percent as f64) as Work).min(self.work + MOST_CREDITS * credit);
        }
        Ok(())
    }

    /// One turn.
    pub fn advance(&mut self) -> Result<()> {
        self.monitor.check()?;
        let errands = self.errands.iter().map(|errands| (Turn::Errands, &errands.account));
        let near = self.neighbourhoods.iter().filter(|_| self.neighbourhood_work <= LARGEST_NEIGHBOURHOOD);
        let windows = self.kinds.iter().enumerate().map(|(number, kind)| (Turn::Windows(number), &kind.account));
        let accounts = errands.chain(near.map(|near| (Turn::Neighbourhood, &near.account))).chain(windows);
        let contenders = accounts.map(|(id, account)| Contender { id, charged: account.charged(), share: 1 });
        match furthest_behind(contenders).expect("there is a kind of windows") {
            Turn::Errands => self.move_errands(),
            Turn::Neighbourhood => self.search_the_neighbourhood(),
            Turn::Windows(kind) => self.solve_windows(kind)?,
        }
        Ok(())
    }

    fn search_the_neighbourhood(&mut self) {
        let Some(near) = &mut self.neighbourhoods else { return };
        let (cheaper, work) = near.search.improve(&self.plan, self.neighbourhood_work);
        near.note_turn(cheaper.is_some(), work.max(self.neighbourhood_work) as Work);
        self.neighbourhood_work *= if cheaper.is_some() { 1 } else { 2 };
        cheaper.into_iter().for_each(|labels| self.adopt(labels));
        self.work += work as Work;
    }

    fn move_errands(&mut self) {
        let Some(errands) = &mut self.errands else { return };
        let length = self.plan.labels().len();
        let turn = (ERRANDS_TURN + ERRANDS_TURN_PER_LABEL * length).min(MOST_ERRANDS_TURN_PER_LABEL * length);
        let (cheaper, work) = errands.search.improve(&self.plan, turn);
        errands.note_turn(cheaper.is_some(), work as Work);
        cheaper.into_iter().for_each(|labels| self.adopt(labels));
        self.work += work as Work;
    }

    /// One for each thread.
    fn solve_windows(&mut self, kind: usize) -> Result<()> {
        let windows = self.next_windows(kind);
        let (solver, plan) = (&self.solver, &self.plan);
        let outcomes = side_by_side(&windows, |window| {
            let mut work = 1_000;
            match solver.solve(plan, window, &mut work) {
                Err(error) if error.kind() == ErrorKind::OutOfMemory => Ok((None, work)),
                labels => Ok((labels?, work)),
            }
        })?;
        let (cost, work) = (self.plan.cost.0, outcomes.iter().map(|(_, work)| *work).max().unwrap_or(0));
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
        kind.account.charge(work);
        if self.plan.cost.0 < cost {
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
        let Kind { size, mut position, failures, .. } = self.kinds[kind];
        let length = self.plan.labels().len();
        if position + size / 2 >= length {
            let order = reordered(self.solver.reduced.task(), self.plan.labels(), &mut self.random);
            self.adopt(order);
            position = 0;
        }
        let passes = failures * size / (2 * length).max(size);
        let mut windows = Vec::new();
        for _ in 0..self.threads {
            let end = length.min(position + size - self.random.usize(..size / 4 + 1));
            let range = position.min(length.saturating_sub(size))..end;
            windows.push(Window { range, effort: 1 + passes as Work / 2, random: self.random.fork() });
            position += size / 2 + if windows.len() < self.threads { size / 2 } else { 0 };
        }
        self.kinds[kind].position = position;
        windows
    }
}
