//! The projections so far, and the attempt to give a state a higher estimate with them and with new ones.

use super::distances::Costs;
use super::heuristic::Heuristic;
use super::order::{Rated, order_for};
use super::partitioning::Partitioning;
use super::projection::{Projection, Projector};
use super::refinement::refine;
use super::systematic::SystematicPatterns;
use crate::analysis::Mutexes;
use crate::engines::prove::lower_bound::method::Meter;
use crate::run::{Result, Work};
use crate::task::{FactorId, State, Task};
use fastrand::Rng;
use rustc_hash::FxHashSet;

/// An attempt looks for new projections with this much work, and this fraction of all work so far.
const FIRST_BUDGET: Work = 100_000;
const BUDGET_FRACTION: Work = 50;
/// A projection's size is limited in the same way.
const FIRST_SIZE: Work = 20_000;
const SIZE_FRACTION: Work = 500;
const MOST_SIZE: Work = 5_000_000;
/// So many factors are worth a place in the collection even if they add nothing at first.
const FEW_FACTORS: usize = 2;
/// One attempt in so many takes systematic patterns, and the others refine.
const SYSTEMATIC_INTERVAL: usize = 3;
/// In one attempt in so many they get only what all others have left, and else a random place in the order.
const LAST_INTERVAL: usize = 3;
/// A projection that no estimate has used is dropped after so many attempts.
const TRIAL_ATTEMPTS: usize = 10;
const BYTES_PER_SIZE: u64 = 12;

pub(in crate::engines::prove::lower_bound) struct Collection<'a> {
    projector: Projector<'a>,
    all_costs: Costs,
    /// The factors that a pattern can begin with.
    goals: Vec<FactorId>,
    members: Vec<Rated>,
    patterns: FxHashSet<Vec<FactorId>>,
    systematic: SystematicPatterns<'a>,
    random: Rng,
    attempts: usize,
    /// Of all attempts.
    work: Work,
    pub bytes: u64,
}

impl<'a> Collection<'a> {
    pub fn new(task: &'a Task, mutexes: Option<&'a Mutexes>, random: Rng) -> Self {
        let goals = Vec::from_iter(task.basic_factors().filter(|&id| task.factor(id).restricts_goal()));
        Self {
            projector: Projector { task, mutexes, most: 0 },
            all_costs: Costs::of(task),
            members: Vec::new(),
            patterns: FxHashSet::default(),
            systematic: SystematicPatterns::new(task, &goals),
            goals,
            random,
            attempts: 0,
            work: 0,
            bytes: 0,
        }
    }

    /// Returns whether the `heuristic` now gives `state` more than its `estimate`.
    pub fn improve(
        &mut self,
        heuristic: &mut Heuristic,
        state: &[State],
        estimate: u64,
        meter: &mut Meter,
    ) -> Result<bool> {
        let before = meter.work;
        let mut partitioning = Partitioning::new(state, self.all_costs.clone());
        let mut order = order_for(self.projector.task, state, &self.members, &mut self.random, meter)?;
        // New projections that come early may replace several old ones.
        let comes_last = self.random.usize(..LAST_INTERVAL) == 0;
        let later = order.split_off(if comes_last { order.len() } else { self.random.usize(..order.len() + 1) });
        self.add_members(&order, &mut partitioning, meter)?;
        let end = meter.work + (FIRST_BUDGET + self.work / BUDGET_FRACTION).max(meter.work - before);
        self.projector.most = (FIRST_SIZE + self.work / SIZE_FRACTION).min(MOST_SIZE) as usize;
        if self.attempts.is_multiple_of(SYSTEMATIC_INTERVAL) {
            self.add_systematic(&mut partitioning, end, meter)?;
        } else {
            self.add_refined(&mut partitioning, end, meter)?;
        }
        self.add_members(&later, &mut partitioning, meter)?;
        let is_better = partitioning.estimate > estimate;
        if is_better {
            let tables = partitioning.tables.into_iter();
            meter.spend(
                heuristic.add(tables.map(|(position, distances)| (&self.members[position].projection, distances))),
            )?;
        }
        self.attempts += 1;
        self.drop_unused(heuristic);
        self.work += meter.work - before;
        Ok(is_better)
    }

    fn add_members(&self, positions: &[usize], partitioning: &mut Partitioning, meter: &mut Meter) -> Result<()> {
        positions.iter().try_for_each(|&position| partitioning.add(position, &self.members[position].projection, meter))
    }

    /// Until the meter is at `end`. The first attempt gives each goal its turn all the same.
    fn add_systematic(&mut self, partitioning: &mut Partitioning, end: Work, meter: &mut Meter) -> Result<()> {
        while let Some(factors) = self.systematic.next(meter)? {
            if !self.patterns.contains(&factors)
                && let Some(projection) = self.projector.project(&factors, meter)?
                && (factors.len() <= FEW_FACTORS || partitioning.gains_by(&projection, meter)?)
            {
                self.adopt(projection, partitioning, meter)?;
            }
            if meter.work > end && (self.attempts > 0 || factors.len() > 1) {
                break;
            }
        }
        Ok(())
    }

    fn add_refined(&mut self, partitioning: &mut Partitioning, end: Work, meter: &mut Meter) -> Result<()> {
        let mut goals = self.goals.clone();
        self.random.shuffle(&mut goals);
        while let Some(goal) = goals.pop().filter(|_| meter.work <= end) {
            let Partitioning { state, costs, .. } = partitioning;
            if let Some(projection) = refine(&self.projector, goal, state, costs, &mut self.random, meter)? {
                self.adopt(projection, partitioning, meter)?;
            }
        }
        Ok(())
    }

    fn adopt(&mut self, projection: Projection, partitioning: &mut Partitioning, meter: &mut Meter) -> Result<()> {
        if self.patterns.insert(projection.pattern.factors.clone()) {
            partitioning.add(self.members.len(), &projection, meter)?;
            self.members.push(Rated::new(projection, self.attempts, &self.all_costs, meter)?);
        }
        Ok(())
    }

    fn drop_unused(&mut self, heuristic: &Heuristic) {
        let is_unused = |each: &mut Rated| {
            self.attempts - each.attempt > TRIAL_ATTEMPTS && !heuristic.has(&each.projection.pattern)
        };
        for unused in self.members.extract_if(.., is_unused) {
            self.patterns.remove(&unused.projection.pattern.factors);
        }
        self.bytes = BYTES_PER_SIZE * self.members.iter().map(|each| each.projection.size() as u64).sum::<u64>();
    }
}
