//! The conditions under which a certificate's tables never overestimate the cost to a goal.

use super::possible::Possible;
use super::pruning::reached;
use super::refusal::{refuse_any, require, require_ascending, require_basic};
use crate::run::{Error, Monitor, Result};
use crate::task::certificate::DistanceTable;
use crate::task::{FactorId, Label, Part, Pattern, Relation, State, Task, sorted_set};
use fixedbitset::FixedBitSet;
use std::collections::BTreeMap;

/// All tables of one pattern.
pub(super) struct Tables {
    pub pattern: Pattern,
    /// The sum that each belongs to.
    pub sums: Vec<usize>,
    /// For each state of the pattern, its distance in each table.
    distances: Vec<u32>,
    /// From the initial state, by way of states without an excluded pair.
    pub is_reachable: FixedBitSet,
    /// The reachable states that have a distance in all tables.
    pub is_live: FixedBitSet,
}

/// Labels that have the same transitions between the numbered states of a pattern.
struct Moves {
    labels: Vec<Label>,
    transitions: Vec<(u32, u32)>,
}

pub(super) fn checked_tables(
    task: &Task,
    possible: &Possible,
    sums: &[Vec<DistanceTable>],
    monitor: &Monitor,
) -> Result<Vec<Tables>> {
    let mut by_pattern: BTreeMap<&[FactorId], Vec<(usize, &DistanceTable)>> = BTreeMap::new();
    for (sum, tables) in sums.iter().enumerate() {
        tables.iter().for_each(|table| by_pattern.entry(&table.factors).or_default().push((sum, table)));
    }
    // For each sum, lists of labels with the most by which they lower one of its tables.
    let (mut all, mut lists, mut falls) = (Vec::new(), Vec::new(), vec![Vec::new(); sums.len()]);
    for (factors, own) in by_pattern {
        let (tables, moves) = Tables::new(task, possible, factors, &own, monitor)?;
        for Moves { labels, transitions } in moves {
            monitor.spend(transitions.len() * own.len())?;
            let greatest = tables.sums.iter().zip(tables.greatest_falls(&transitions));
            greatest.filter(|(_, fall)| *fall != 0).for_each(|(&sum, fall)| falls[sum].push((lists.len(), fall)));
            lists.push(labels);
        }
        all.push(tables);
    }
    for (sum, falls) in falls.iter().enumerate() {
        monitor.spend(task.label_count() + falls.len())?;
        let mut left = Vec::from_iter(task.costs().iter().map(|&cost| i64::from(cost)));
        falls.iter().for_each(|&(list, fall)| lists[list].iter().for_each(|label| left[label.index()] -= fall));
        let overdrawn = task.labels().find(|label| left[label.index()] < 0).map(|label| task.label_name(label));
        refuse_any(overdrawn.map(|name| format!("({name}) can lower sum {sum} by more than it costs")))?;
    }
    Ok(all)
}

impl Tables {
    /// Only reachable states matter. A goal among them has 0, and one without a distance leads to none with one.
    fn new(
        task: &Task,
        possible: &Possible,
        factors: &[FactorId],
        given: &[(usize, &DistanceTable)],
        monitor: &Monitor,
    ) -> Result<(Self, Vec<Moves>)> {
        require_ascending(task, factors.iter().copied())?;
        factors.iter().try_for_each(|&id| require_basic(task, id))?;
        let fault =
            |what: String| format!("a table of the factors {:?} {what}", Vec::from_iter(factors.iter().map(|id| id.0)));
        let fits = |pattern: &Pattern| given.iter().all(|(_, table)| table.distances.len() == pattern.size);
        let pattern = Pattern::new(task, factors.to_vec()).filter(fits);
        let pattern =
            pattern.ok_or_else(|| Error::invalid(fault("does not have one distance for each state".into())))?;
        let moves = moves_in(task, &pattern, &admitted_states(task, possible, &pattern), monitor)?;
        let edges = moves.iter().flat_map(|own| &own.transitions).map(|&(from, to)| (from as usize, to as usize));
        let is_reachable = reached(pattern.size, [pattern.number(&task.initial_state())].into_iter(), edges.clone());
        let (mut is_live, mut distances) = (is_reachable.clone(), vec![0; pattern.size * given.len()]);
        for state in is_reachable.ones() {
            let row = given.iter().map(|(_, table)| table.distances[state]);
            let is_right = row.clone().all(|own| own == Some(0)) || !pattern.is_goal(task, state);
            require(is_right, || fault(format!("does not have 0 for its goal state {state}")))?;
            is_live.set(state, row.clone().all(|own| own.is_some()));
            distances[state * given.len()..].iter_mut().zip(row).for_each(|(entry, own)| *entry = own.unwrap_or(0));
        }
        let escape = edges.clone().find(|&(from, to)| is_reachable[from] && !is_live[from] && is_live[to]);
        refuse_any(
            escape.map(|(from, to)| fault(format!("has null for its state {from}, but not for the successor {to}"))),
        )?;
        let sums = given.iter().map(|(sum, _)| *sum).collect();
        Ok((Self { pattern, sums, distances, is_reachable, is_live }, moves))
    }

    pub fn row(&self, state: usize) -> &[u32] {
        &self.distances[state * self.sums.len()..][..self.sums.len()]
    }

    /// By table. It is negative where these transitions only lead further away.
    fn greatest_falls(&self, transitions: &[(u32, u32)]) -> impl Iterator<Item = i64> {
        let mut falls = vec![i64::MIN; self.sums.len()];
        for (from, to) in transitions.iter().map(|&(from, to)| (from as usize, to as usize)) {
            if self.is_live[from] && self.is_live[to] {
                for ((fall, &before), &after) in falls.iter_mut().zip(self.row(from)).zip(self.row(to)) {
                    *fall = (i64::from(before) - i64::from(after)).max(*fall);
                }
            }
        }
        falls.into_iter().map(|fall| if fall == i64::MIN { 0 } else { fall })
    }
}

fn admitted_states(task: &Task, possible: &Possible, pattern: &Pattern) -> FixedBitSet {
    let mut numbers = vec![0];
    for (position, (id, stride)) in pattern.strides().enumerate() {
        let extended = |&number: &usize| {
            let earlier =
                Vec::from_iter(pattern.states_of(task, number).take(position).map(|(id, own)| task.fact(id, own)));
            let fits = move |&state: &State| earlier.iter().all(|&fact| possible.has_pair(fact, task.fact(id, state)));
            task.factor(id).states().filter(fits).map(move |state| number + stride * state.index())
        };
        numbers = numbers.iter().flat_map(extended).collect();
    }
    numbers.into_iter().collect()
}

/// Between `admitted` states. It lacks the labels that move no factor of the pattern.
fn moves_in(task: &Task, pattern: &Pattern, admitted: &FixedBitSet, monitor: &Monitor) -> Result<Vec<Moves>> {
    let groups = pattern.factors.iter().flat_map(|&id| task.factor(id).moving_groups());
    let mut by_parts: BTreeMap<Vec<(FactorId, u32)>, Vec<Label>> = BTreeMap::new();
    for label in sorted_set(groups.flat_map(|group| group.labels.iter().copied())) {
        let own = task.parts(label).iter().filter(|part| pattern.factors.contains(&part.factor));
        by_parts.entry(own.map(|&Part { factor, group }| (factor, group)).collect()).or_default().push(label);
    }
    let identities = Vec::from_iter(pattern.factors.iter().map(|&id| Relation::identity(task.factor(id).size)));
    let moves_of = |labels: Vec<Label>| {
        let mut transitions = vec![(0, 0)];
        for ((id, stride), identity) in pattern.strides().zip(&identities) {
            let (own, stride) = (task.relation_in(labels[0], id).unwrap_or(identity), stride as u32);
            monitor.reserve(16 * transitions.len() * own.len(), "the check")?;
            monitor.spend(transitions.len() * own.len())?;
            let mut longer = Vec::with_capacity(transitions.len() * own.len());
            for t in own.iter() {
                longer.extend(
                    transitions.iter().map(|(from, to)| (from + stride * t.source.0, to + stride * t.target.0)),
                );
            }
            transitions = longer;
        }
        transitions.retain(|&(from, to)| admitted.contains(from as usize) && admitted.contains(to as usize));
        Ok(Moves { labels, transitions })
    };
    by_parts.into_values().map(moves_of).collect()
}
