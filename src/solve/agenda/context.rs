//! What all legs of an agenda or a frontier share.

use crate::analysis::{RelaxedGraph, Stock};
use crate::options::StepKind;
use crate::solve::problem::Problem;
use crate::solve::strategy::Slot;
use crate::statistics::Activity;
use crate::task::{Fact, FactorId, Task, scramble};
use std::collections::VecDeque;

/// What must be done before some goals are protected.
pub(super) struct Advice {
    pub goals: Vec<FactorId>,
    /// Ascending.
    pub clause: Vec<Fact>,
    /// The facts of the clause that can hold together with the goals.
    pub remedies: Vec<Fact>,
}

pub(super) struct Context<'a> {
    pub problem: Problem<'a>,
    pub steps: StepKind,
    pub slot: Slot<'a>,
    pub graph: RelaxedGraph<'a>,
    pub stocks: Vec<Stock>,
    /// Clauses that every state on a plan satisfies, each ascending.
    pub learned: VecDeque<Vec<Fact>>,
    /// Clauses that hold on a plan if it never undoes a protected goal. They are dropped at each failure.
    pub advice: Vec<Advice>,
    pub failure_count: usize,
    /// Zero keeps the labels in their order, which is a good one for the first try.
    pub random: u64,
}

/// Under a bound, a label counts as more by what it costs above the cheapest: by this many at the median cost.
const MEDIAN_PRICE: u64 = 4;
const MAX_PRICE: u64 = 1000;

fn prices_of_costs(task: &Task) -> impl Iterator<Item = u32> {
    let mut positive = Vec::from_iter(task.costs().iter().copied().filter(|&cost| cost > 0));
    positive.sort_unstable();
    let (least, median) = (
        task.costs().iter().copied().min().unwrap_or(0),
        positive.get(positive.len() / 2).map_or(1, |&cost| u64::from(cost)),
    );
    task.costs()
        .iter()
        .map(move |&cost| (MEDIAN_PRICE * u64::from(cost - least)).div_ceil(median).min(MAX_PRICE) as u32)
}

impl<'a> Context<'a> {
    pub fn new(problem: Problem<'a>, steps: StepKind, slot: Slot<'a>) -> Self {
        let stocks = Stock::all(problem.task);
        if !stocks.is_empty() {
            slot.monitor.detail(format!("{}: sparing {} factors that only run down", slot.name, stocks.len()));
        }
        let mut prices = Stock::prices(&stocks, problem.task);
        if problem.bound.is_some() {
            prices.iter_mut().zip(prices_of_costs(problem.task)).for_each(|(price, more)| *price += more);
        }
        let graph = RelaxedGraph::new(problem.plain_view.of(problem.task)).with_prices(&prices);
        let random = problem.settings.random_seed.0 as u64;
        Self {
            problem,
            steps,
            slot,
            graph,
            stocks,
            learned: VecDeque::new(),
            advice: Vec::new(),
            failure_count: 0,
            random,
        }
    }

    /// What every leg must end with.
    pub fn clauses(&self) -> impl Iterator<Item = &[Fact]> {
        self.learned.iter().chain(self.advice.iter().map(|advice| &advice.clause)).map(Vec::as_slice)
    }

    pub fn shuffle(&mut self) {
        self.random = scramble(self.random);
    }

    pub fn draw(&mut self, below: usize) -> usize {
        self.shuffle();
        (self.random % below as u64) as usize
    }

    /// A place in a random order, which lasts until the next [`Self::shuffle`].
    pub fn lot(&self, number: u32) -> u64 {
        scramble(self.random ^ u64::from(number))
    }

    pub fn guided<T>(&self, work: impl FnOnce() -> T) -> T {
        self.slot.monitor.timed(Activity::Guide, work)
    }

    pub fn detail(&self, line: impl std::fmt::Display) {
        self.slot.monitor.detail(format!("{}: {line}", self.slot.name));
    }
}
