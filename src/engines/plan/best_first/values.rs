//! What the numbers of a state add to its digest, its novelty and its place in the open lists.
//!
//! - Chen and Thiébaux, "Novelty Heuristics, Multi-Queue Search, and Portfolios for Numeric Planning" (SoCS 2024).

use crate::analysis::{Facts, Rates, Subgoal};
use crate::run::approximate;
use crate::task::{FactorId, State, Task, Variable, scramble};

/// For novelty, each variable has some facts for its values, and all together at most so many.
const MOST_FACTS: usize = 4096;
const FACTS_PER_VARIABLE: std::ops::RangeInclusive<usize> = 8..=256;
/// Values up to so many steps from the first are told apart. Further out, so many for each doubling.
const EXACT_STEPS: f64 = 32.0;
const FACTS_PER_DOUBLING: f64 = 12.0;

pub(super) struct Values<'a> {
    rates: &'a Rates,
    goals: Vec<Subgoal>,
    /// Those that a comparison depends on, each with its first value and its smallest step.
    variables: Vec<(Variable, f64, f64)>,
    /// For each position in a state, whether it is a word of one of those.
    is_compared: Vec<bool>,
    /// The facts before the first comparison. Those of the values take the place of the rest, which are late to change.
    own_facts: usize,
    facts_per_variable: usize,
}

impl<'a> Values<'a> {
    pub fn new(task: &Task, rates: &'a Rates) -> Self {
        let (numbers, start, mut is_compared) =
            (&rates.numbers, task.initial_state(), vec![false; task.state_length()]);
        let mut steps = vec![f64::INFINITY; numbers.variable_count()];
        for update in numbers.updates.iter().filter(|update| update.is_increase) {
            let step = update.amount.as_constant().map_or(1.0, |amount| approximate(amount).abs());
            steps[update.variable] = steps[update.variable].min(step);
        }
        let compared = numbers.are_compared().into_iter().enumerate().filter(|&(_, is_compared)| is_compared);
        let with_step = |(own, _)| {
            (own, numbers.approximate(own, &start), Some(steps[own]).filter(|step| step.is_finite()).unwrap_or(1.0))
        };
        let variables: Vec<_> = compared.map(with_step).collect();
        variables.iter().for_each(|&(variable, ..)| is_compared[numbers.words_of(variable, start.len())].fill(true));
        Self {
            rates,
            goals: rates.goals(task),
            is_compared,
            own_facts: numbers
                .comparisons
                .first()
                .map_or(task.fact_count(), |first| task.fact_range(first.factor).start),
            facts_per_variable: (MOST_FACTS / variables.len().max(1))
                .clamp(*FACTS_PER_VARIABLE.start(), *FACTS_PER_VARIABLE.end()),
            variables,
        }
    }

    /// The exclusive or of the digests of these words, each at its position.
    pub fn digest(&self, words: impl Iterator<Item = (FactorId, State)>) -> u64 {
        let counted = words.filter(|(position, _)| self.is_compared[position.index()]);
        counted
            .fold(0, |digest, (position, word)| digest ^ scramble(u64::from(position.0 + 1) << 32 | u64::from(word.0)))
    }

    pub fn with_facts_for(&self, words: &[State], facts: &Facts) -> Facts {
        let mut all = Facts::with_capacity(self.own_facts + self.variables.len() * self.facts_per_variable);
        all.extend(facts.ones().take_while(|&fact| fact < self.own_facts));
        for (&(variable, first, step), number) in self.variables.iter().zip(0..) {
            let steps = (self.rates.numbers.approximate(variable, words) - first) / step;
            let far = || EXACT_STEPS + FACTS_PER_DOUBLING * (steps.abs() / EXACT_STEPS).log2();
            let bucket = if steps.abs() <= EXACT_STEPS { steps } else { far().copysign(steps) }.round() as i64;
            let own = bucket.rem_euclid(self.facts_per_variable as i64) as usize;
            all.insert(self.own_facts + number * self.facts_per_variable + own);
        }
        all
    }

    pub fn shortfall(&self, words: &[State]) -> usize {
        let gaps = self.rates.at(words);
        self.goals.iter().map(|&goal| gaps.fewest_repeats(goal, gaps.gap(goal)) as usize).sum()
    }

    /// For the facts and the shortfall of one state.
    pub fn work(&self) -> usize {
        10 + self.variables.len() + self.goals.len() + self.own_facts / 16
    }
}
