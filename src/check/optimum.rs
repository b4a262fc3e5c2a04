//! The conditions under which a certificate's states, with its tables, show that no plan is below its bound.

use super::refusal::{refusal, refuse_axioms};
use super::tables::check_sums;
use crate::run::{Monitor, Result};
use crate::task::{
    CostCertificate, Differences, DistanceTable, FactorId, Label, Lists, Relation, State, Task, differences,
    state_after,
};
use rustc_hash::FxHashMap;

struct Checker<'a> {
    task: &'a Task,
    monitor: &'a Monitor,
    initial: Vec<State>,
    bound: u64,
    /// The one that has last settled a state comes first.
    sums: Vec<&'a [DistanceTable]>,
    /// The least with which each state is listed.
    costs: FxHashMap<&'a Differences, u64>,
}

/// For a valid plan of this `cost`.
pub(crate) fn check_optimum(task: &Task, certificate: &CostCertificate, cost: u64, monitor: &Monitor) -> Result<()> {
    if cost != certificate.bound {
        return refusal(format!("its bound is {}, but the plan costs {cost}", certificate.bound));
    }
    check_bound(task, certificate, cost, monitor)
}

/// That no plan costs less than `claimed`. Fails with the condition that does not hold. Sums, tables and states are numbered from 0.
pub(crate) fn check_bound(task: &Task, certificate: &CostCertificate, claimed: u64, monitor: &Monitor) -> Result<()> {
    refuse_axioms(task)?;
    let CostCertificate { bound, sums, states } = certificate;
    if *bound < claimed {
        return refusal(format!("its bound is {bound}, which is less than {claimed}"));
    }
    check_sums(task, sums, monitor)?;
    let mut costs = FxHashMap::default();
    for (cost, differences) in states {
        costs.entry(differences).and_modify(|least: &mut u64| *least = (*least).min(*cost)).or_insert(*cost);
    }
    let sums = sums.iter().map(Vec::as_slice).collect();
    let mut checker = Checker { task, monitor, initial: task.initial_state(), bound: *bound, sums, costs };
    if !checker.is_covered(&task.initial_state(), 0)? {
        return refusal("the initial state is not listed with cost 0, and its estimate is below the bound".into());
    }
    let (labels, goals) = (labels_by_fact(task), task.factors_with_goal());
    for (number, (cost, differences)) in states.iter().enumerate() {
        let state = state_after(&checker.initial, differences);
        if cost < bound && task.holds_goals(&goals, &state) {
            return refusal(format!("state {number} is a goal, and costs less than the bound"));
        }
        let lists = task.facts_of(&state).map(|fact| fact.index()).chain([task.fact_count()]);
        for &label in lists.flat_map(|list| &labels[list]) {
            if !checker.covers_successors(&state, label, cost.saturating_add(task.label_cost(label).into()))? {
                let name = task.label_name(label);
                return refusal(format!(
                    "({name}) leads from state {number} to one that is neither listed so cheaply nor too far from a goal"
                ));
            }
        }
    }
    Ok(())
}

/// Each label under one fact that it needs, or else in a last list.
fn labels_by_fact(task: &Task) -> Lists<Label> {
    let list_of = |label: Label| {
        let needed = task.relations(label).filter(|(_, relation)| relation.sources().len() == 1);
        let rarest =
            needed.max_by_key(|&(id, relation)| (relation.sources()[0] != task.factor(id).init, task.factor(id).size));
        rarest.map_or(task.fact_count(), |(id, relation)| task.fact(id, relation.sources()[0]).index())
    };
    Lists::new(task.fact_count() + 1, task.labels().map(|label| (list_of(label), label)))
}

impl Checker<'_> {
    fn covers_successors(&mut self, state: &[State], label: Label, cost: u64) -> Result<bool> {
        self.monitor.spend(5)?;
        if self.task.relations(label).any(|(id, relation)| relation.from(state[id.index()]).is_empty()) {
            return Ok(true);
        }
        let relations = Vec::from_iter(self.task.relations_at(label, state));
        let choices = |&(id, relation): &(FactorId, &Relation)| relation.from(state[id.index()]).len();
        // Each number has one digit for each factor's choice.
        for mut number in 0..relations.iter().map(choices).fold(1, usize::saturating_mul) {
            let mut successor = state.to_vec();
            for (id, relation) in &relations {
                let own = relation.from(state[id.index()]);
                successor[id.index()] = own[number % own.len()].target;
                number /= own.len();
            }
            if !self.is_covered(&successor, cost)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a state that is reached at this `cost` is listed with at most that, or is on no cheaper plan from there.
    fn is_covered(&mut self, state: &[State], cost: u64) -> Result<bool> {
        self.monitor.spend(20 + state.len())?;
        if cost >= self.bound
            || self.costs.get(&differences(&self.initial, state)).is_some_and(|&listed| listed <= cost)
        {
            return Ok(true);
        }
        let is_too_far = |tables: &&[DistanceTable]| {
            let distances = tables.iter().map(|table| table.distances[table.pattern.number(state)].map(u64::from));
            distances.sum::<Option<u64>>().is_none_or(|estimate| estimate >= self.bound - cost)
        };
        let Some(position) = self.sums.iter().position(is_too_far) else { return Ok(false) };
        self.sums[..=position].rotate_right(1);
        Ok(true)
    }
}
