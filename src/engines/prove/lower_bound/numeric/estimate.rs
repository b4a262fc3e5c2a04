//! What it costs at least to get from a state to the goal.
//!
//! Each goal has an estimate of its own: a factor its distance, and a comparison its gap at the best price of a label. The labels'
//! costs are divided among the goals, so the estimates add up (Katz and Domshlak, AIJ 2010).

use crate::analysis::{Rate, Rates, Subgoal};
use crate::task::{Cost, FactorId, Label, State, Task};
use std::collections::BTreeMap;

/// Doubles are rounded, so the sum is taken to be less by this fraction, and this much.
const SLACK: f64 = 1e-6;

pub(super) struct Estimate<'a> {
    rates: &'a Rates,
    /// Each with the cost from each of its states.
    factors: Vec<(FactorId, Vec<f64>)>,
    /// Each with the least cost of closing a gap of 1, and of any label that helps.
    comparisons: Vec<(Subgoal, f64, f64)>,
}

impl<'a> Estimate<'a> {
    pub fn new(task: &Task, rates: &'a Rates) -> Self {
        let goals = Vec::from_iter(task.factors_with_goal().into_iter().filter(|&goal| !task.is_derived(goal)));
        let (subgoals, mut sharers) = (rates.goals(task), vec![0.0; task.label_count()]);
        let movers = goals.iter().flat_map(|&goal| task.factor(goal).moving_groups()).flat_map(|group| &group.labels);
        let mut helpers = BTreeMap::from_iter(subgoals.iter().map(|&subgoal| (subgoal, Vec::new())));
        for label in task.labels() {
            rates.nearing(label).for_each(|own| helpers.get_mut(&own).into_iter().for_each(|all| all.push(label)));
        }
        movers.chain(helpers.values().flatten()).for_each(|label| sharers[label.index()] += 1.0);
        let share = |label: Label| f64::from(task.label_cost(label)) / sharers[label.index()];
        let prices = |&subgoal: &Subgoal| {
            let per_unit = |&label: &Label| match rates.rate(label, subgoal) {
                Some(Rate::Fixed(rate)) => share(label) / rate,
                _ => 0.0,
            };
            let achievers = helpers[&subgoal].iter();
            (subgoal, least(achievers.clone().map(per_unit)), least(achievers.copied().map(share)))
        };
        let factors = goals.iter().map(|&goal| (goal, distances(task, goal, &share))).collect();
        Self { rates, factors, comparisons: subgoals.iter().map(prices).collect() }
    }

    pub fn size(&self) -> usize {
        self.factors.len() + 4 * self.comparisons.len()
    }

    /// Nothing if a goal is out of reach. The derived factors may be out of date.
    pub fn from(&self, state: &[State]) -> Option<Cost> {
        let numbers = &self.rates.numbers;
        let for_comparison =
            |&(subgoal, per_unit, per_label): &(Subgoal, f64, f64)| match numbers.margin(subgoal.comparison, state) {
                (own, _) if own == subgoal.state => 0.0,
                (_, margin) => per_label.max(per_unit * margin.abs()),
            };
        let for_factors = self.factors.iter().map(|(factor, distances)| distances[state[factor.index()].index()]);
        let sum: f64 = for_factors.chain(self.comparisons.iter().map(for_comparison)).sum();
        (sum != f64::INFINITY).then(|| rounded_up(sum))
    }
}

/// No more than any whole cost that the exact `sum` is not above.
pub(super) fn rounded_up(sum: f64) -> Cost {
    Cost((sum * (1.0 - SLACK) - SLACK).ceil().min(f64::from(u32::MAX).powf(1.5)) as u64)
}

fn least(costs: impl Iterator<Item = f64>) -> f64 {
    costs.fold(f64::INFINITY, f64::min)
}

/// To a goal state, by Bellman and Ford.
fn distances(task: &Task, id: FactorId, cost_of: &dyn Fn(Label) -> f64) -> Vec<f64> {
    let factor = task.factor(id);
    let mut distances =
        Vec::from_iter(factor.states().map(|state| if factor.is_goal(state) { 0.0 } else { f64::INFINITY }));
    let groups = Vec::from_iter(
        factor.moving_groups().map(|group| (least(group.labels.iter().copied().map(cost_of)), &group.relation)),
    );
    let mut has_fallen = true;
    while std::mem::take(&mut has_fallen) {
        for (cost, transition) in
            groups.iter().flat_map(|(cost, relation)| relation.non_loops().map(move |own| (cost, own)))
        {
            let through = cost + distances[transition.target.index()];
            has_fallen |= through < distances[transition.source.index()];
            distances[transition.source.index()] = through.min(distances[transition.source.index()]);
        }
    }
    distances
}
