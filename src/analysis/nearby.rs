//! The labels near a relaxed plan.
//!
//! A label's slack is how much longer the relaxed plan gets by using it. The relaxed plan has none. Then come
//! other ways to the facts it needs, ways back to facts it uses up, and what those need in turn.

use super::relaxed::{Exploration, RelaxedGraph, UNREACHED};
use crate::task::{Fact, FactorId, Label};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Fact(Fact),
    /// The labels of a node.
    Node(u32),
    Label(Label),
}

struct Regression<'a> {
    graph: &'a RelaxedGraph<'a>,
    distances: &'a Exploration,
    facts: Vec<u32>,
    nodes: Vec<u32>,
    labels: Vec<u32>,
    queue: BinaryHeap<Reverse<(u32, u32, Need)>>,
    pushed: u32,
}

/// At most `count(length of the relaxed plan)` labels for reaching one fact of each of `targets`, by ascending slack.
/// Only the first `real` labels of the graph count, and are returned.
/// A label that can move a factor brings in the ways back to `restored(factor)`.
pub(crate) fn labels_near<I: Iterator<Item = Fact>>(
    graph: &RelaxedGraph,
    distances: &Exploration,
    targets: impl Iterator<Item = impl Iterator<Item = Fact>>,
    restored: impl Fn(FactorId) -> I,
    count: impl Fn(usize) -> usize,
    real: usize,
) -> Vec<Label> {
    let task = graph.task;
    let [facts, nodes, labels] =
        [task.fact_count(), graph.nodes.len(), task.label_count()].map(|count| vec![UNREACHED; count]);
    let mut regression = Regression { graph, distances, facts, nodes, labels, queue: BinaryHeap::new(), pushed: 0 };
    targets.for_each(|options| regression.need_one_of(options, 0));
    let mut chosen = Vec::new();
    let mut is_moved = vec![false; task.factor_count()];
    let mut limit = None;
    while let Some(Reverse((slack, _, need))) = regression.queue.pop() {
        if slack > 0 && chosen.len() >= *limit.get_or_insert_with(|| count(chosen.len())) {
            break;
        }
        if slack > *regression.slack_of(need) {
            continue;
        }
        match need {
            Need::Fact(fact) => regression.achieve(fact, slack),
            Need::Node(node) => regression.trigger(node, slack),
            Need::Label(label) => {
                chosen.extend((label.index() < real).then_some(label));
                for &part in task.parts(label) {
                    regression.satisfy(graph.node_of(part), slack);
                    if task.relation(part).moves() && !std::mem::replace(&mut is_moved[part.factor.index()], true) {
                        regression.need_one_of(restored(part.factor), slack);
                    }
                }
            }
        }
    }
    chosen
}

impl Regression<'_> {
    fn slack_of(&mut self, need: Need) -> &mut u32 {
        match need {
            Need::Fact(fact) => &mut self.facts[fact.index()],
            Need::Node(node) => &mut self.nodes[node as usize],
            Need::Label(label) => &mut self.labels[label.index()],
        }
    }

    /// `extra` is the added distance, or nothing for the choice of the relaxed plan. Ties go depth first,
    /// so that a chosen label's supporters are chosen too.
    fn need(&mut self, need: Need, slack: u32, extra: Option<u32>) {
        let slack = extra.map_or(slack, |extra| slack.saturating_add(extra + 1).min(UNREACHED - 1));
        if slack < *self.slack_of(need) {
            *self.slack_of(need) = slack;
            self.pushed += 1;
            self.queue.push(Reverse((slack, u32::MAX - self.pushed, need)));
        }
    }

    fn need_one_of(&mut self, facts: impl Iterator<Item = Fact>, slack: u32) {
        let reached: Vec<_> = facts
            .map(|fact| (self.distances.facts[fact.index()], fact))
            .filter(|&(distance, _)| distance != UNREACHED)
            .collect();
        let Some(&(least, best)) = reached.iter().min() else { return };
        reached.iter().for_each(|&(distance, fact)| {
            self.need(Need::Fact(fact), slack, (fact != best).then_some(distance - least))
        });
    }

    fn achieve(&mut self, fact: Fact, slack: u32) {
        let distances = self.distances;
        for &(node, source) in &self.graph.entering[fact.index()] {
            let (trigger, from) = (distances.triggers[node as usize].0, distances.facts[source.index()]);
            if trigger != UNREACHED && from != UNREACHED {
                let extra = (trigger + from - distances.conditions[node as usize].0)
                    .saturating_sub(distances.facts[fact.index()]);
                let extra = (distances.supporters[fact.index()] != (node, source)).then_some(extra);
                self.need(Need::Node(node), slack, extra);
                if self.graph.nodes[node as usize].is_condition
                    || !self.graph.nodes[node as usize].group.relation.is_rectangular()
                {
                    self.need(Need::Fact(source), slack, extra);
                }
            }
        }
    }

    fn trigger(&mut self, node: u32, slack: u32) {
        let (least, best) = self.distances.triggers[node as usize];
        for &label in &self.graph.nodes[node as usize].group.labels {
            let distance = self.distances.labels[label.index()];
            if distance != UNREACHED {
                self.need(Need::Label(label), slack, (label != best).then_some(distance - least));
            }
        }
    }

    fn satisfy(&mut self, id: usize, slack: u32) {
        let node = &self.graph.nodes[id];
        if node.is_condition {
            let (least, best) = self.distances.conditions[id];
            for source in node.group.relation.sources().iter().map(|&source| node.fact(source)) {
                let distance = self.distances.facts[source.index()];
                if distance != UNREACHED {
                    self.need(Need::Fact(source), slack, (source != best).then_some(distance - least));
                }
            }
        }
    }
}
