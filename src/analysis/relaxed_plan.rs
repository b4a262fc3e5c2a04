//! The relaxed plan of Hoffmann and Nebel (JAIR 2001), along the nearest supporters.

use super::relaxed::{Exploration, RelaxedGraph, UNREACHED};
use crate::task::{Fact, FactorId, Label, Part, State, sorted_set};

pub(crate) struct RelaxedPlan {
    /// Those that it brings about, nearest first.
    pub facts: Vec<Fact>,
    /// Ascending.
    pub labels: Vec<Label>,
    /// How often they are repeated for comparisons, beyond their first use.
    pub repeats: usize,
}

/// A factor that a label needs in one of some states.
pub(crate) struct Need<'a> {
    pub factor: FactorId,
    pub states: &'a [State],
    pub nearest: State,
}

/// The label that reaches a fact first, with the local state that it leads there from. Nothing if the fact holds or is not reached.
pub(crate) fn supporter(graph: &RelaxedGraph, distances: &Exploration, fact: Fact) -> Option<(Label, State)> {
    let (node, source) = distances.supporters[fact.index()];
    (node != UNREACHED).then(|| (distances.triggers[node as usize].1, graph.task.locate(source).1))
}

/// For a label that is reached.
pub(crate) fn needs_of<'a>(graph: &RelaxedGraph<'a>, distances: &Exploration, label: Label) -> Vec<Need<'a>> {
    let task = graph.task;
    let conditions = task.parts(label).iter().filter(|&&part| graph.nodes[graph.node_of(part)].is_condition);
    let need = |&part: &Part| {
        let nearest = task.locate(distances.conditions[graph.node_of(part)].1).1;
        Need { factor: part.factor, states: task.relation(part).sources(), nearest }
    };
    conditions.map(need).collect()
}

/// For goals that are all reached.
pub(crate) fn relaxed_plan(graph: &RelaxedGraph, distances: &Exploration, goals: &[FactorId]) -> RelaxedPlan {
    let distance = |fact: &Fact| distances.facts[fact.index()];
    let mut open: Vec<Fact> =
        goals.iter().filter_map(|&goal| graph.task.goal_facts(goal).min_by_key(distance)).collect();
    let mut seen = vec![false; graph.task.fact_count()];
    let (mut facts, mut labels, mut repeats) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(fact) = open.pop() {
        if distance(&fact) > 0 && !std::mem::replace(&mut seen[fact.index()], true) {
            let (node, source) = distances.supporters[fact.index()];
            let label = distances.triggers[node as usize].1;
            facts.push(fact);
            labels.push(label);
            if graph.rates.is_some() {
                let extra = distances.triggers[node as usize].0.saturating_sub(distances.labels[label.index()]);
                repeats.push((label, (extra / graph.least_distance(label)) as usize));
            }
            open.extend(
                graph.task.parts(label).iter().map(|&part| distances.conditions[graph.node_of(part)].1).chain([source]),
            );
        }
    }
    facts.sort_unstable_by_key(|fact| (distance(fact), *fact));
    let repeats = sorted_set(repeats).chunk_by(|one, next| one.0 == next.0).map(|run| run[run.len() - 1].1).sum();
    RelaxedPlan { facts, labels: sorted_set(labels), repeats }
}
