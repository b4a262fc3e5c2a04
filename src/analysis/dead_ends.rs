//! Why a state is a dead end, as a clause that rules out many more.

use super::relaxed::RelaxedGraph;
use crate::task::{Fact, FactorId, Label, State};

/// For a state from which `lost` cannot reach its goal even in the relaxation: facts of which every state on a
/// plan holds one, and `state` none. Also returns the work done, which `budget` limits.
///
/// With goals that are `kept`, the plans are those that never undo one of them. Nothing if the state is no dead end.
///
/// The other facts are closed under the labels and hold no goal of `lost`. They start as what `state` reaches,
/// and take in every fact that keeps them so.
pub(crate) fn explain_dead_end(
    graph: &RelaxedGraph,
    state: &[State],
    lost: FactorId,
    kept: &[FactorId],
    budget: usize,
) -> Option<(Vec<Fact>, usize)> {
    let task = graph.task;
    let mut closure = Closure {
        graph,
        reached: vec![false; task.fact_count()],
        fatal: vec![false; task.fact_count()],
        satisfied: vec![false; graph.nodes.len()],
        triggered: vec![false; graph.nodes.len()],
        open_conditions: graph.condition_counts.clone(),
        pending: task.facts_of(state).collect(),
        trail: Vec::new(),
        work: 0,
    };
    task.goal_facts(lost).for_each(|goal| closure.fatal[goal.index()] = true);
    for &goal in kept {
        let undoing = graph.undoing(goal, state[goal.index()]).flat_map(|id| &graph.nodes[id as usize].group.labels);
        undoing.for_each(|label| closure.open_conditions[label.index()] += 1);
        task.fact_range(goal).for_each(|fact| closure.fatal[fact] |= !task.is_goal_fact(Fact::new(fact)));
    }
    for label in task.labels() {
        if closure.open_conditions[label.index()] == 0 {
            closure.enable(label);
        }
    }
    if !closure.close() {
        return None;
    }
    for fact in Fact::all(task.fact_count()) {
        if closure.work > budget {
            break;
        }
        closure.trail.clear();
        closure.pending = vec![fact];
        if !closure.close() {
            closure.take_back();
            closure.fatal[fact.index()] = true;
        }
    }
    Some((Fact::all(task.fact_count()).filter(|fact| !closure.reached[fact.index()]).collect(), closure.work))
}

enum Change {
    Reached(Fact),
    Satisfied(usize),
    Triggered(usize),
}

struct Closure<'a> {
    graph: &'a RelaxedGraph<'a>,
    reached: Vec<bool>,
    /// Facts that are known to lead to the goal.
    fatal: Vec<bool>,
    satisfied: Vec<bool>,
    triggered: Vec<bool>,
    open_conditions: Vec<u32>,
    pending: Vec<Fact>,
    trail: Vec<Change>,
    work: usize,
}

impl Closure<'_> {
    /// Takes in the pending facts and all they reach. Fails at a fatal one.
    fn close(&mut self) -> bool {
        let graph = self.graph;
        while let Some(fact) = self.pending.pop() {
            if self.fatal[fact.index()] {
                return false;
            }
            if std::mem::replace(&mut self.reached[fact.index()], true) {
                continue;
            }
            self.trail.push(Change::Reached(fact));
            for id in graph.leaving[fact.index()].iter().map(|&id| id as usize) {
                let node = &graph.nodes[id];
                self.work += 1;
                if self.triggered[id] {
                    self.pending.extend(node.group.relation.from(node.state(fact)).iter().map(|t| node.fact(t.target)));
                }
                if node.is_condition && !std::mem::replace(&mut self.satisfied[id], true) {
                    self.trail.push(Change::Satisfied(id));
                    self.work += node.group.labels.len();
                    for &label in &node.group.labels {
                        self.open_conditions[label.index()] -= 1;
                        if self.open_conditions[label.index()] == 0 {
                            self.enable(label);
                        }
                    }
                }
            }
        }
        true
    }

    fn enable(&mut self, label: Label) {
        for id in self.graph.moves[label.index()].iter().map(|&id| id as usize) {
            self.work += 1;
            if !std::mem::replace(&mut self.triggered[id], true) {
                self.trail.push(Change::Triggered(id));
                let node = &self.graph.nodes[id];
                let taken = node.group.relation.non_loops().filter(|t| self.reached[node.fact(t.source).index()]);
                self.pending.extend(taken.map(|t| node.fact(t.target)));
                self.work += node.group.relation.len();
            }
        }
    }

    fn take_back(&mut self) {
        for change in self.trail.drain(..) {
            match change {
                Change::Reached(fact) => self.reached[fact.index()] = false,
                Change::Triggered(id) => self.triggered[id] = false,
                Change::Satisfied(id) => {
                    self.satisfied[id] = false;
                    self.graph.nodes[id].group.labels.iter().for_each(|label| self.open_conditions[label.index()] += 1);
                }
            }
        }
    }
}
