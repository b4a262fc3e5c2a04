//! Counting: weights for the facts, such that no label makes a state heavier, and each goal state is heavier than the
//! initial one (Seipp, Pommerening, Sievers, Wehrle, Fawcett and Alkhazraji's dead-end potentials, 2016).
//!
//! A linear program proposes the weights. Only their check in whole numbers is a proof.

use super::effects::{Change, affordable_effort, changes_of, endings};
use super::fewest_goals::fewest_goals;
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::run::{ProvedBy, Result, Work};
use crate::task::certificate::Argument;
use crate::task::{Fact, FactorId, Proof, sorted_set};
use microlp::{ComparisonOp, OptimizationDirection, ResumeOptions, SolveOutcome, Variable};
use rustc_hash::FxHashMap;
use std::time::{Duration, Instant};

/// The simplex method can be interrupted only every thousand pivots, which may not take long.
const MAX_ROWS: usize = 30_000;
/// What a thousand pivots cost for each row.
const SLICE_PER_ROW: Work = 1_000;
/// By how much the goal is heavier. The solver's tolerance is absolute, so a large gap leaves room for fine weights.
const GAP: f64 = 1_048_576.0;
const BYTES_PER_ROW: u64 = 4_000;
/// The solver knows no limit but time. The plans of a run do not depend on this.
const SLICE: Duration = Duration::from_millis(5);
const WORK_PER_MICROSECOND: Work = 80;

enum Stage {
    Start,
    Program(microlp::Problem),
    Paused(Box<SolveOutcome>),
}

pub(crate) struct Counting<'a> {
    problem: Problem<'a>,
    slot: Slot<'a>,
    /// For each label and each factor that it moves.
    changes: Vec<Vec<Vec<Change>>>,
    weights: Vec<Variable>,
    rows: usize,
    stage: Stage,
    spent: Work,
}

impl<'a> Counting<'a> {
    pub fn new(problem: Problem<'a>, slot: Slot<'a>) -> Option<Self> {
        affordable_effort(problem).map(|spent| Self {
            problem,
            slot,
            changes: Vec::new(),
            weights: Vec::new(),
            rows: 0,
            stage: Stage::Start,
            spent,
        })
    }

    /// Nothing if it is too large.
    fn program(&mut self) -> Option<microlp::Problem> {
        let task = self.problem.task;
        self.changes = sorted_set(task.labels().filter_map(|label| changes_of(self.problem, label)));
        let mut program = microlp::Problem::new(OptimizationDirection::Minimize);
        self.weights = (0..task.fact_count()).map(|_| program.add_var(1.0, (0.0, f64::INFINITY))).collect();
        let weight = |fact: Fact| self.weights[fact.index()];
        let gain =
            |&(from, to): &Change| [(weight(to), 1.0), (weight(from), -1.0)].into_iter().filter(move |_| from != to);
        let mut most_gains: FxHashMap<&[Change], Variable> = FxHashMap::default();
        for label in &self.changes {
            let mut sum = Vec::new();
            for changes in label {
                if let [only] = &changes[..] {
                    sum.extend(gain(only));
                    continue;
                }
                let most = most_gains.entry(changes).or_insert_with(|| {
                    let most = program.add_var(0.0, (f64::NEG_INFINITY, f64::INFINITY));
                    for change in changes {
                        program.add_constraint(gain(change).chain([(most, -1.0)]), ComparisonOp::Le, 0.0);
                    }
                    self.rows += changes.len();
                    most
                });
                sum.push((*most, 1.0));
            }
            program.add_constraint(sum, ComparisonOp::Le, 0.0);
            self.rows += 1;
            if self.rows > MAX_ROWS {
                return None;
            }
        }
        let mut gap = Vec::new();
        for (factor, facts) in task.basic_factors().zip(endings(self.problem, &task.factors_with_goal())?) {
            let least = program.add_var(0.0, (0.0, f64::INFINITY));
            for &fact in &facts {
                program.add_constraint([(least, 1.0), (weight(fact), -1.0)], ComparisonOp::Le, 0.0);
            }
            self.rows += facts.len();
            gap.extend([(least, 1.0), (weight(task.fact(factor, task.factor(factor).init)), -1.0)]);
        }
        program.add_constraint(gap, ComparisonOp::Ge, GAP);
        (self.rows <= MAX_ROWS && self.bytes() <= self.slot.memory).then_some(program)
    }

    fn no_label_gains(&self, weights: &[i128]) -> bool {
        let gain = |&(from, to): &Change| weights[to.index()] - weights[from.index()];
        let most_gain = |changes: &Vec<Change>| changes.iter().map(gain).max();
        self.changes.iter().all(|label| label.iter().filter_map(most_gain).sum::<i128>() <= 0)
    }

    fn are_too_heavy(&self, goals: &[FactorId], weights: &[i128]) -> bool {
        let (task, weight) = (self.problem.task, |fact: &Fact| weights[fact.index()]);
        let initial: i128 = task.basic_factors().map(|id| weight(&task.fact(id, task.factor(id).init))).sum();
        let lightest = |facts: &Vec<Fact>| facts.iter().map(weight).min();
        endings(self.problem, goals).is_none_or(|ends| ends.iter().filter_map(lightest).sum::<i128>() > initial)
    }

    fn proof(&self, values: &[f64]) -> Option<Proof> {
        let task = self.problem.task;
        // The weights are simple fractions of the gap, or multiples of the least one.
        let least = values.iter().copied().filter(|&value| value > 1e-6).fold(GAP, f64::min);
        let mut candidates =
            [GAP, least].into_iter().filter_map(|unit| in_whole_numbers(values.iter().map(|value| value / unit)));
        let is_proof = |weights: &Vec<i128>| {
            self.no_label_gains(weights) && self.are_too_heavy(&task.factors_with_goal(), weights)
        };
        let Some(weights) = candidates.find(is_proof) else {
            self.slot.monitor.detail("counting: the weights fail their exact check");
            return None;
        };
        let mut proof = Proof::unsolvable(
            ProvedBy::Counting,
            "by counting, the goal needs more of something that no action adds to",
        );
        if self.problem.names_goals() {
            proof.conflicting_goals = fewest_goals(task, |goals| self.are_too_heavy(goals, &weights));
        }
        Some(proof.with_argument(self.problem.certifies().then_some(Argument::Weights(weights))))
    }
}

impl Engine for Counting<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let start = Instant::now();
        let outcome = match std::mem::replace(&mut self.stage, Stage::Start) {
            Stage::Start => {
                let Some(program) = self.program() else { return Ok(Progress::GaveUp) };
                self.stage = Stage::Program(program);
                return Ok(Progress::Running);
            }
            Stage::Program(mut program) => {
                program.set_time_limit(SLICE);
                program.solve()
            }
            Stage::Paused(outcome) => {
                let mut options = ResumeOptions::default();
                options.time_limit = Some(SLICE + outcome.stats().elapsed / 4);
                outcome.resume_with(options)
            }
        };
        self.spent += WORK_PER_MICROSECOND * start.elapsed().as_micros() as Work;
        // No weights exist, or floating point does not find them.
        let Ok(outcome) = outcome.inspect_err(|error| self.slot.monitor.detail(format!("counting: {error}"))) else {
            return Ok(Progress::GaveUp);
        };
        let Some(solution) = outcome.solution() else {
            self.stage = Stage::Paused(Box::new(outcome));
            return Ok(Progress::Running);
        };
        let values: Vec<f64> = self.weights.iter().map(|&weight| solution.var_value(weight)).collect();
        Ok(self.proof(&values).map_or(Progress::GaveUp, Progress::Refuted))
    }

    /// The next slice counts in advance, so a large program waits until its share covers that.
    fn work(&self) -> Work {
        self.spent + (self.rows * self.rows.min(1000)) as Work * SLICE_PER_ROW / 1000
    }

    fn bytes(&self) -> u64 {
        self.rows as u64 * BYTES_PER_ROW
    }
}

/// Whole numbers in about the same proportions. They are so small that no sum over the factors overflows.
fn in_whole_numbers(values: impl Iterator<Item = f64> + Clone) -> Option<Vec<i128>> {
    const MAX_SCALE: f64 = 1e9;
    const MAX_WEIGHT: f64 = 1e25;
    let mut scale = 1.0;
    for value in values.clone() {
        scale *= denominator(value * scale, 1e-7 * scale + 1e-13 * value * scale);
        if scale > MAX_SCALE {
            return None;
        }
    }
    values.map(|value| (value * scale).round()).map(|near| (near.abs() < MAX_WEIGHT).then_some(near as i128)).collect()
}

/// Of the first convergent of the continued fraction that is within `tolerance`.
fn denominator(value: f64, tolerance: f64) -> f64 {
    let (mut rest, mut before, mut current) = (value - value.floor(), 0.0, 1.0);
    while (value * current - (value * current).round()).abs() > tolerance.abs() * current && rest > 0.0 {
        let inverse = rest.recip();
        (rest, before, current) = (inverse.fract(), current, inverse.floor() * current + before);
    }
    current
}

#[cfg(test)]
mod tests {
    use super::in_whole_numbers;

    #[test]
    fn fractions_with_rounding_errors_become_whole_numbers() {
        let values = [1.0 / 3.0 + 1e-12, -1e-11, 2.5, 6.0 / 7.0, 0.999_999_999_9];
        assert_eq!(in_whole_numbers(values.into_iter()), Some(vec![14, 0, 105, 36, 42]));
        assert_eq!(in_whole_numbers([f64::NAN].into_iter()), None);
        assert_eq!(in_whole_numbers([1e30].into_iter()), None);
    }
}
