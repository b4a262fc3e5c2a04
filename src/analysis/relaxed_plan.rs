//! The relaxed plan of Hoffmann and Nebel (JAIR 2001), along the nearest supporters.

use super::relaxed::{Exploration, RelaxedGraph};
use crate::task::{Fact, FactorId, Label, sorted_set};

pub(crate) struct RelaxedPlan {
    /// Those that it brings about, nearest first.
    pub facts: Vec<Fact>,
    /// Ascending.
    pub labels: Vec<Label>,
}

/// For goals that are all reached.
pub(crate) fn relaxed_plan(graph: &RelaxedGraph, distances: &Exploration, goals: &[FactorId]) -> RelaxedPlan {
    let distance = |fact: &Fact| distances.facts[fact.index()];
    let mut open: Vec<Fact> =
        goals.iter().filter_map(|&goal| graph.task.goal_facts(goal).min_by_key(distance)).collect();
    let mut seen = vec![false; graph.task.fact_count()];
    let (mut facts, mut labels) = (Vec::new(), Vec::new());
    while let Some(fact) = open.pop() {
        if distance(&fact) > 0 && !std::mem::replace(&mut seen[fact.index()], true) {
            let (node, source) = distances.supporters[fact.index()];
            let label = distances.triggers[node as usize].1;
            facts.push(fact);
            labels.push(label);
            open.extend(
                graph.task.parts(label).iter().map(|&part| distances.conditions[graph.node_of(part)].1).chain([source]),
            );
        }
    }
    facts.sort_unstable_by_key(|fact| (distance(fact), *fact));
    RelaxedPlan { facts, labels: sorted_set(labels) }
}
