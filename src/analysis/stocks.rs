//! Factors that only run down, such as fuel that cannot be bought. The relaxation never uses them up.

use crate::task::{Fact, Factor, FactorId, Lists, State, Task};
use std::cmp::Reverse;

/// A smaller factor more likely counts stages than an amount.
const FEWEST_LEVELS: u32 = 8;
/// More such factors likely tell the stage of each object. Sparing them all slows the legs down, and gains nothing.
const MAX_STOCKS: usize = 4;
/// On average, a label that draws on a stock counts as this many more.
const MEAN_PRICE: u64 = 8;
const MAX_PRICE: u64 = 1000;
/// A ration lasts for this many of the largest moves.
const MOVES_PER_RATION: u32 = 2;

pub(crate) struct Stock {
    factor: FactorId,
    /// For each state, the most moves that the factor can still make.
    levels: Vec<u32>,
    /// The levels that a short leg may use up.
    ration: u32,
    pub fullest_first: Vec<Fact>,
}

impl Stock {
    pub fn all(task: &Task) -> Vec<Self> {
        let without_goal = task.numbered_factors().filter(|(_, factor)| !factor.restricts_goal());
        let stocks = without_goal.filter_map(|(id, factor)| {
            let levels = levels(factor)?;
            let largest = factor.non_loops().map(|t| levels[t.source.index()] - levels[t.target.index()]).max()?;
            let ration = (MOVES_PER_RATION * largest).max(FEWEST_LEVELS);
            let mut states: Vec<State> = factor.states().collect();
            states.sort_by_key(|state| Reverse(levels[state.index()]));
            let fullest_first = states.into_iter().map(|state| task.fact(id, state)).collect();
            (levels[factor.init.index()] >= FEWEST_LEVELS).then_some(Self { factor: id, levels, ration, fullest_first })
        });
        let stocks: Vec<Self> = stocks.take(MAX_STOCKS + 1).collect();
        if stocks.len() > MAX_STOCKS { Vec::new() } else { stocks }
    }

    /// Whether the way from `start` to `fact` takes more than a ration of this stock.
    pub fn is_overdrawn(&self, task: &Task, start: &[State], fact: Fact) -> bool {
        let (factor, state) = task.locate(fact);
        factor == self.factor && self.levels[state.index()] + self.ration < self.levels[start[factor.index()].index()]
    }

    /// For each label, a price in proportion to the levels that it uses up.
    pub fn prices(stocks: &[Self], task: &Task) -> Vec<u32> {
        let mut drains = vec![0; task.label_count()];
        for Self { factor, levels, .. } in stocks {
            for group in task.factor(*factor).moving_groups() {
                let drops =
                    group.relation.iter().map(|t| u64::from(levels[t.source.index()] - levels[t.target.index()]));
                let drain = drops.sum::<u64>().div_ceil(group.relation.len() as u64);
                group.labels.iter().for_each(|label| drains[label.index()] += drain);
            }
        }
        let draining = drains.iter().filter(|&&drain| drain > 0).count() as u64;
        let mean = drains.iter().sum::<u64>().checked_div(draining).unwrap_or(1);
        drains.into_iter().map(|drain| (MEAN_PRICE * drain / mean).min(MAX_PRICE) as u32).collect()
    }
}

/// Nothing if the factor has a cycle.
fn levels(factor: &Factor) -> Option<Vec<u32>> {
    let moves = factor.non_loops();
    let sources = Lists::new(factor.size, moves.clone().map(|t| (t.target.index(), t.source)));
    let (mut waiting, mut levels) = (vec![0u32; factor.size], vec![0; factor.size]);
    moves.for_each(|t| waiting[t.source.index()] += 1);
    let mut ready: Vec<State> = factor.states().filter(|state| waiting[state.index()] == 0).collect();
    while let Some(state) = ready.pop() {
        for &source in &sources[state.index()] {
            levels[source.index()] = levels[source.index()].max(levels[state.index()] + 1);
            waiting[source.index()] -= 1;
            ready.extend((waiting[source.index()] == 0).then_some(source));
        }
    }
    waiting.iter().all(|&count| count == 0).then_some(levels)
}
