//! The conditions under which a certificate's tables never overestimate the cost to a goal.

use super::refusal::refusal;
use crate::run::{Monitor, Result};
use crate::task::{DistanceTable, FactorId, Label, Lists, Part, Pattern, Task, Transition, sorted_set};
use std::collections::BTreeMap;

/// Labels that have the same transitions between the numbered states of a pattern.
struct Moves {
    labels: Vec<Label>,
    transitions: Vec<(usize, usize)>,
}

/// The product of a pattern's factors. It lacks the labels that move none of them.
struct Product {
    moves: Vec<Moves>,
    is_reachable: Vec<bool>,
}

pub(super) fn check_sums(task: &Task, sums: &[Vec<DistanceTable>], monitor: &Monitor) -> Result<()> {
    let mut by_pattern: BTreeMap<&[FactorId], Vec<(usize, usize)>> = BTreeMap::new();
    for (sum, tables) in sums.iter().enumerate() {
        (0..tables.len())
            .for_each(|table| by_pattern.entry(&tables[table].pattern.factors).or_default().push((sum, table)));
    }
    monitor.reserve(8 * sums.len() * task.label_count(), "the check")?;
    // By sum and label, the most by which the label lowers the sum.
    let mut falls = vec![vec![0; task.label_count()]; sums.len()];
    for places in by_pattern.values() {
        let product = Product::new(task, &sums[places[0].0][places[0].1].pattern, monitor)?;
        for &(sum, number) in places {
            let table = &sums[sum][number];
            if let Some(fault) = product.fault_of(task, table) {
                return refusal(format!("table {number} of sum {sum} {fault}"));
            }
            for moves in &product.moves {
                monitor.spend(moves.transitions.len() + moves.labels.len())?;
                let fall = moves.greatest_fall(table);
                moves.labels.iter().for_each(|label| falls[sum][label.index()] += fall);
            }
        }
    }
    for (sum, falls) in falls.iter().enumerate() {
        if let Some(label) = task.labels().find(|&label| falls[label.index()] > task.label_cost(label).into()) {
            return refusal(format!("({}) can lower sum {sum} by more than it costs", task.label_name(label)));
        }
    }
    Ok(())
}

impl Product {
    fn new(task: &Task, pattern: &Pattern, monitor: &Monitor) -> Result<Self> {
        let groups = pattern.factors.iter().flat_map(|&id| task.factor(id).moving_groups());
        let mut by_parts: BTreeMap<Vec<(FactorId, u32)>, Vec<Label>> = BTreeMap::new();
        for label in sorted_set(groups.flat_map(|group| group.labels.iter().copied())) {
            let own = task.parts(label).iter().filter(|part| pattern.factors.contains(&part.factor));
            by_parts.entry(own.map(|&Part { factor, group }| (factor, group)).collect()).or_default().push(label);
        }
        let moves = by_parts.into_values().map(|labels| Moves::new(task, pattern, labels, monitor));
        let moves = moves.collect::<Result<Vec<_>>>()?;
        let targets = Lists::new(pattern.size, moves.iter().flat_map(|each| each.transitions.iter().copied()));
        let (mut is_reachable, mut pending) = (vec![false; pattern.size], vec![pattern.number(&task.initial_state())]);
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_reachable[state], true) {
                pending.extend(&targets[state]);
            }
        }
        Ok(Self { moves, is_reachable })
    }

    /// Only reachable states matter. A goal among them has 0, and one without a distance leads to none with one.
    fn fault_of(&self, task: &Task, DistanceTable { pattern, distances }: &DistanceTable) -> Option<String> {
        let mut reachable = (0..pattern.size).filter(|&state| self.is_reachable[state]);
        if let Some(goal) = reachable.find(|&state| distances[state] != Some(0) && pattern.is_goal(task, state)) {
            return Some(format!("does not have 0 for its goal state {goal}"));
        }
        let mut transitions = self.moves.iter().flat_map(|moves| &moves.transitions);
        let (source, target) = transitions.find(|&&(source, target)| {
            self.is_reachable[source] && distances[source].is_none() && distances[target].is_some()
        })?;
        Some(format!("has null for its state {source}, but not for the successor {target}"))
    }
}

impl Moves {
    fn new(task: &Task, pattern: &Pattern, labels: Vec<Label>, monitor: &Monitor) -> Result<Self> {
        let mut transitions = vec![(0, 0)];
        for (id, stride) in pattern.strides() {
            let own = match task.relation_in(labels[0], id) {
                Some(relation) => relation.transitions().to_vec(),
                None => task.factor(id).states().map(|state| Transition::new(state, state)).collect(),
            };
            monitor.reserve(32 * transitions.len() * own.len(), "the check")?;
            monitor.spend(transitions.len() * own.len())?;
            let extended = |&(source, target): &(usize, usize)| {
                own.iter().map(move |t| (source + stride * t.source.index(), target + stride * t.target.index()))
            };
            transitions = transitions.iter().flat_map(extended).collect();
        }
        Ok(Self { labels, transitions })
    }

    /// It is negative if these labels only lead further away.
    fn greatest_fall(&self, DistanceTable { distances, .. }: &DistanceTable) -> i64 {
        let fall =
            |&(source, target): &(usize, usize)| Some(i64::from(distances[source]?) - i64::from(distances[target]?));
        self.transitions.iter().filter_map(fall).max().unwrap_or(0)
    }
}
