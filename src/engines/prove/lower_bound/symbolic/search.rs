//! Gives the next job to the side whose step seems the easier.

use super::algebra::{Algebra, Computed, Halt};
use super::direction::Direction;
use super::factor_order::factor_order;
use super::path::plan_through;
use super::relation::Heading;
use super::setup::{Setup, SymbolicTask};
use super::variables::Variables;
use crate::analysis::Mutexes;
use crate::encode::Model;
use crate::engines::Progress;
use crate::engines::prove::lower_bound::method::{Meter, Method};
use crate::run::{Result, Work};
use crate::task::{Bound, Condition, Task};

/// The most that one piece of the task may take to become a BDD.
const SETUP_BUDGET: Work = 40_000_000;
/// A job is cut short after this much work, and as much more as its step has taken several times, or a fraction of all so far.
const FIRST_BUDGET: Work = 2_000_000;
const BUDGET_GROWTH: Work = 4;
/// An operation keeps this much for each unit of its work, until it ends.
const BYTES_PER_WORK: u64 = 4;
const BYTES_PER_NODE: u64 = 24;

enum Stage {
    Building(Box<Setup>),
    Searching(Box<[Direction; 2]>),
}

pub(in crate::engines::prove::lower_bound) struct SymbolicSearch<'a> {
    task: SymbolicTask<'a>,
    stage: Stage,
    /// The cost of the cheapest plan that it has met.
    least_met: Bound,
    /// A side whose job fails with this budget is stuck.
    most_budget: Work,
    is_stuck: [bool; 2],
    bound: Bound,
    work: Work,
}

/// Puts the work of some operations on the meter. Nothing if they have run out of their `budget`.
fn within<T>(budget: Work, meter: &mut Meter, compute: impl FnOnce(&mut Algebra) -> Computed<T>) -> Result<Option<T>> {
    let mut algebra = Algebra::new(meter.monitor, budget);
    let computed = compute(&mut algebra);
    meter.spend(algebra.work() as usize)?;
    match computed {
        Ok(value) => Ok(Some(value)),
        Err(Halt::OverBudget) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

impl<'a> SymbolicSearch<'a> {
    /// One operation may take so much `memory`.
    pub fn new(task: &'a Task, mutexes: Option<&Mutexes>, memory: u64, meter: &mut Meter) -> Result<Option<Self>> {
        if !Variables::fit(task) {
            return Ok(None);
        }
        meter.spend(10 * task.part_count())?;
        let order = factor_order(task, meter)?;
        let variables = within(SETUP_BUDGET, meter, |algebra| Variables::new(task, &order, algebra))?;
        Ok(variables.map(|variables| Self {
            stage: Stage::Building(Box::new(Setup::new(&variables, mutexes))),
            task: SymbolicTask { variables, relations: Vec::new(), filters: Vec::new() },
            least_met: Bound::Infinite,
            most_budget: memory / BYTES_PER_WORK,
            is_stuck: [false; 2],
            bound: Bound::ZERO,
            work: 0,
        }))
    }
}

/// Once the setup is complete, the two sides.
fn build(setup: &mut Setup, symbolic: &mut SymbolicTask, algebra: &mut Algebra) -> Computed<Option<[Direction; 2]>> {
    if !setup.advance(symbolic, algebra)? {
        return Ok(None);
    }
    let (variables, task) = (&symbolic.variables, symbolic.variables.task);
    let goals = task.numbered_factors().map(|(id, factor)| Condition::new(id, factor.goals.iter().copied()));
    let (start, goals) = (variables.only(&task.initial_state()), variables.cube(&Vec::from_iter(goals), algebra)?);
    Ok(Some([Direction::new(Heading::Forward, start, symbolic), Direction::new(Heading::Backward, goals, symbolic)]))
}

impl Method for SymbolicSearch<'_> {
    fn advance(&mut self, ceiling: Bound, meter: &mut Meter) -> Result<Progress> {
        let (task, ceiling) = (&mut self.task, ceiling.min(self.least_met));
        let sides = match &mut self.stage {
            Stage::Searching(sides) => sides,
            Stage::Building(setup) => {
                let Some(built) = within(SETUP_BUDGET, meter, |algebra| build(setup, task, algebra))? else {
                    return Ok(Progress::GaveUp);
                };
                built.into_iter().for_each(|sides| self.stage = Stage::Searching(Box::new(sides)));
                return Ok(Progress::Running);
            }
        };
        let free_sides = (0..2).filter(|&side| !self.is_stuck[side] && self.bound < ceiling);
        let Some(side) = free_sides.min_by_key(|&side| sides[side].expected_work()) else {
            return Ok(Progress::GaveUp);
        };
        let [own, other] = sides.get_disjoint_mut([side, 1 - side]).expect("they differ");
        let budget = FIRST_BUDGET + (own.expected_work().saturating_mul(BUDGET_GROWTH)).max(self.work / BUDGET_GROWTH);
        let (before, mut progress) = (meter.work, Progress::Running);
        match within(budget.min(self.most_budget), meter, |algebra| own.advance(task, other, ceiling, algebra))? {
            None => self.is_stuck[side] = budget >= self.most_budget,
            Some(None) => {}
            Some(Some(meeting)) => {
                let plan = within(Work::MAX, meter, |algebra| plan_through(&meeting, own, other, task, algebra))?;
                let plan = plan.expect("it has no budget");
                self.least_met = Bound::At(task.variables.task.cost_of(&plan));
                progress = Progress::Found(Model::without_formula(plan));
            }
        }
        own.note_work(meter.work - before);
        self.work += meter.work - before;
        self.bound = self.bound.max(own.bound_with(other).min(ceiling).min(self.least_met));
        Ok(progress)
    }

    fn bound(&self) -> Bound {
        self.bound
    }

    fn bytes(&self) -> u64 {
        let Stage::Searching(sides) = &self.stage else { return 0 };
        BYTES_PER_NODE * sides.iter().map(Direction::node_count).sum::<usize>() as u64
    }
}
