//! The delete relaxation of a task: a factor keeps every state it has been in.
//!
//! It overlooks axioms and guards, and lets a derived factor be in both its states. A closer one comes from the task's
//! [`PlainView`](super::PlainView).

use super::bucket_queue::BucketQueue;
use super::plain_view::PlainView;
use super::rates::{Rate, Rates, Subgoal};
use crate::task::{Fact, FactorId, Group, Label, Lists, Part, State, Task};

pub(crate) const UNREACHED: u32 = u32::MAX;
/// Sums of distances can double with each step. Capping them keeps every further sum within 32 bits.
const MAX_DISTANCE: u32 = 1 << 29;
/// Each fact goes through the queue.
const WORK_PER_FACT: usize = 8;

/// How a label's distance follows from its conditions: h^max or h^add (Bonet and Geffner, AIJ 2001).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Combine {
    Max,
    Sum,
}

/// A group, numbered across all factors.
pub(super) struct NumberedGroup<'a> {
    pub group: &'a Group,
    pub factor: FactorId,
    pub first_fact: u32,
    /// Whether some state has no transition.
    pub is_condition: bool,
}

impl NumberedGroup<'_> {
    pub fn fact(&self, state: State) -> Fact {
        Fact(self.first_fact + state.0)
    }

    pub fn state(&self, fact: Fact) -> State {
        State(fact.0 - self.first_fact)
    }
}

pub(crate) struct RelaxedGraph<'a> {
    pub task: &'a Task,
    pub(super) nodes: Vec<NumberedGroup<'a>>,
    first_nodes: Vec<u32>,
    /// For each fact, the nodes that have it as a source.
    pub(super) leaving: Lists<u32>,
    /// For each fact, the nodes that lead to it from another fact, with that fact.
    pub(super) entering: Lists<(u32, Fact)>,
    /// For each label, the nodes in which it moves.
    pub(super) moves: Lists<u32>,
    pub(super) condition_counts: Vec<u32>,
    unconditional: Vec<Label>,
    /// For each node, its labels and its ascending moves. These copies spare an exploration most of its cache misses.
    labels: Lists<Label>,
    arcs: Lists<(Fact, Fact)>,
    /// For each goal fact, the nodes that must take its factor from there to a state that is no goal.
    undoing: Lists<u32>,
    /// For each label, how many more it counts as.
    penalties: Vec<u32>,
    /// In the view of a task with numbers. A label then counts as often as it has to be repeated for a comparison.
    pub(super) rates: Option<&'a Rates>,
}

/// The relaxed distances from one state, in labels.
pub(crate) struct Exploration {
    pub facts: Vec<u32>,
    pub labels: Vec<u32>,
    /// For each node, its nearest source.
    pub(super) conditions: Vec<(u32, Fact)>,
    /// For each node, its nearest label.
    pub(super) triggers: Vec<(u32, Label)>,
    /// For each fact, the node and source that reach it first.
    pub(super) supporters: Vec<(u32, Fact)>,
    /// What it has cost.
    pub work: usize,
}

impl Exploration {
    pub fn goal_distance(&self, task: &Task, factor: FactorId) -> u32 {
        task.goal_facts(factor).map(|fact| self.facts[fact.index()]).min().unwrap_or(UNREACHED)
    }
}

impl<'a> RelaxedGraph<'a> {
    pub fn new(task: &'a Task) -> Self {
        let (mut nodes, mut first_nodes) = (Vec::new(), Vec::new());
        for (id, factor) in task.numbered_factors() {
            first_nodes.push(nodes.len() as u32);
            let first_fact = task.fact(id, State(0)).0;
            nodes.extend(factor.groups.iter().map(|group| NumberedGroup {
                group,
                factor: id,
                first_fact,
                is_condition: group.relation.sources().len() < factor.size,
            }));
        }
        let numbered = nodes.iter().zip(0..);
        let leaving = numbered.clone().flat_map(|(node, id)| {
            node.group.relation.sources().iter().map(move |&source| (node.fact(source).index(), id))
        });
        let entering = numbered.clone().flat_map(|(node, id)| {
            node.group.relation.non_loops().map(move |t| (node.fact(t.target).index(), (id, node.fact(t.source))))
        });
        let labels =
            numbered.clone().flat_map(|(node, id)| node.group.labels.iter().map(move |&label| (id as usize, label)));
        let arcs = numbered.clone().flat_map(|(node, id)| {
            node.group.relation.non_loops().map(move |t| (id as usize, (node.fact(t.source), node.fact(t.target))))
        });
        let undoing = numbered.clone().flat_map(|(node, id)| {
            let (factor, relation) = (task.factor(node.factor), &node.group.relation);
            let sources = relation.sources().iter().filter(move |_| factor.restricts_goal());
            let undone =
                sources.filter(move |&&state| factor.is_goal(state) && factor.leaves_the_goal(relation, state));
            undone.map(move |&state| (node.fact(state).index(), id))
        });
        let moves = numbered
            .filter(|(node, _)| node.group.relation.moves())
            .flat_map(|(node, id)| node.group.labels.iter().map(move |label| (label.index(), id)));
        let mut condition_counts = vec![0; task.label_count()];
        nodes
            .iter()
            .filter(|node| node.is_condition)
            .flat_map(|node| &node.group.labels)
            .for_each(|label| condition_counts[label.index()] += 1);
        Self {
            leaving: Lists::new(task.fact_count(), leaving),
            entering: Lists::new(task.fact_count(), entering),
            moves: Lists::new(task.label_count(), moves),
            labels: Lists::new(nodes.len(), labels),
            arcs: Lists::new(nodes.len(), arcs),
            undoing: Lists::new(task.fact_count(), undoing),
            penalties: vec![0; task.label_count()],
            rates: None,
            unconditional: task.labels().filter(|label| condition_counts[label.index()] == 0).collect(),
            task,
            nodes,
            first_nodes,
            condition_counts,
        }
    }

    /// With penalties for its first labels. Distances then guide, and bound nothing.
    pub fn with_penalties(mut self, penalties: &[u32]) -> Self {
        self.penalties[..penalties.len()].copy_from_slice(penalties);
        self
    }

    pub fn with_rates(self, rates: Option<&'a Rates>) -> Self {
        Self { rates, ..self }
    }

    /// A state of a task as one of its view, which this graph is of. The words of numbers stay at its end.
    pub fn view_of(&self, state: &[State]) -> Vec<State> {
        let (factors, words) = state.split_at(state.len() - self.rates.map_or(0, |rates| rates.numbers.word_count()));
        let mut all = PlainView::state(self.task, factors);
        all.extend(words);
        all
    }

    /// The distance of a label that is applicable, and undoes no protected goal.
    pub fn least_distance(&self, label: Label) -> u32 {
        1 + self.penalties[label.index()]
    }

    pub(super) fn node_of(&self, part: Part) -> usize {
        (self.first_nodes[part.factor.index()] + part.group) as usize
    }

    /// What one exploration costs.
    pub fn size(&self) -> usize {
        self.task.part_count()
            + self.entering.total_len()
            + self.leaving.total_len()
            + WORK_PER_FACT * self.task.fact_count()
    }

    pub fn explore(&self, state: &[State], combine: Combine) -> Exploration {
        self.explore_keeping(state, combine, &[], 0)
    }

    /// The nodes that must take `factor` from a goal `state` to one that is no goal.
    pub(super) fn undoing(&self, factor: FactorId, state: State) -> impl Iterator<Item = u32> {
        self.undoing[self.task.fact(factor, state).index()].iter().copied()
    }

    pub fn can_undo(&self, factor: FactorId, state: State) -> bool {
        self.undoing(factor, state).next().is_some()
    }

    /// A label counts as `penalty` labels more for each of the `protected` goals that it undoes.
    pub fn explore_keeping(
        &self,
        state: &[State],
        combine: Combine,
        protected: &[FactorId],
        penalty: u32,
    ) -> Exploration {
        self.explore_until(state, combine, protected, penalty, 0, |_| false)
    }

    /// The same, but only by a `margin` beyond the nearest fact that `is_wanted`. What lies further has too high a distance,
    /// or none.
    pub fn explore_until(
        &self,
        state: &[State],
        combine: Combine,
        protected: &[FactorId],
        penalty: u32,
        margin: u32,
        mut is_wanted: impl FnMut(Fact) -> bool,
    ) -> Exploration {
        let distances = Exploration {
            facts: vec![UNREACHED; self.task.fact_count()],
            labels: vec![UNREACHED; self.task.label_count()],
            conditions: vec![(UNREACHED, Fact::default()); self.nodes.len()],
            triggers: vec![(UNREACHED, Label::default()); self.nodes.len()],
            supporters: vec![(UNREACHED, Fact::default()); self.task.fact_count()],
            work: (self.task.label_count() + self.task.fact_count() + self.nodes.len()) / 8,
        };
        let mut waiting: Vec<(u32, u32)> =
            self.condition_counts.iter().copied().zip(self.penalties.iter().copied()).collect();
        for id in protected.iter().flat_map(|&goal| self.undoing(goal, state[goal.index()])) {
            self.labels[id as usize]
                .iter()
                .for_each(|label| waiting[label.index()].1 = (waiting[label.index()].1 + penalty).min(MAX_DISTANCE));
        }
        let mut search = Search {
            graph: self,
            start: state,
            combine,
            distances,
            waiting,
            settled: vec![false; self.task.fact_count()],
            queue: BucketQueue::new(self.task.fact_count()),
        };
        for fact in self.task.facts_of(state).chain(self.task.derived_facts()) {
            search.distances.facts[fact.index()] = 0;
            search.queue.push(0, fact);
        }
        self.unconditional.iter().for_each(|&label| search.enable(label, 1 + search.waiting[label.index()].1));
        let mut furthest = UNREACHED;
        while let Some((distance, fact)) = search.queue.pop().filter(|&(distance, _)| distance <= furthest) {
            if !std::mem::replace(&mut search.settled[fact.index()], true) {
                if furthest == UNREACHED && is_wanted(fact) {
                    furthest = distance + margin;
                }
                search.settle(fact, distance);
            }
        }
        search.distances
    }
}

/// The factors whose goal the relaxation does not reach.
pub(crate) fn goals_out_of_reach(task: &Task) -> Vec<FactorId> {
    let distances = RelaxedGraph::new(task).explore(&task.initial_state(), Combine::Max);
    task.factors_with_goal().into_iter().filter(|&goal| distances.goal_distance(task, goal) == UNREACHED).collect()
}

/// Dijkstra's algorithm over facts.
struct Search<'a> {
    graph: &'a RelaxedGraph<'a>,
    start: &'a [State],
    combine: Combine,
    distances: Exploration,
    /// For each label, its open conditions and the distance of the others.
    waiting: Vec<(u32, u32)>,
    settled: Vec<bool>,
    queue: BucketQueue,
}

impl Search<'_> {
    fn settle(&mut self, fact: Fact, distance: u32) {
        let graph = self.graph;
        self.distances.work += 2 + graph.leaving[fact.index()].len() / 2;
        for &id in &graph.leaving[fact.index()] {
            let node = &graph.nodes[id as usize];
            let is_first = self.distances.conditions[id as usize].0 == UNREACHED;
            if is_first {
                self.distances.conditions[id as usize] = (distance, fact);
            }
            if self.distances.triggers[id as usize].0 != UNREACHED {
                let arcs = &graph.arcs[id as usize];
                let onward = arcs[arcs.partition_point(|arc| arc.0 < fact)..].iter().take_while(|arc| arc.0 == fact);
                onward.for_each(|&(source, target)| self.follow(id, source, target));
            }
            if is_first && node.is_condition {
                self.distances.work += graph.labels[id as usize].len() / 4;
                for &label in &graph.labels[id as usize] {
                    let (open, met) = &mut self.waiting[label.index()];
                    *open -= 1;
                    *met = if self.combine == Combine::Sum { (*met + distance).min(MAX_DISTANCE) } else { distance };
                    if *open == 0 {
                        let label_distance = *met + 1;
                        self.enable(label, label_distance);
                    }
                }
            }
        }
    }

    fn enable(&mut self, label: Label, distance: u32) {
        let graph = self.graph;
        self.distances.labels[label.index()] = distance;
        self.distances.work += 1;
        let mut listed = graph.rates.map_or(&[][..], |rates| rates.of(label));
        for &id in &graph.moves[label.index()] {
            let distance =
                graph.rates.map_or(distance, |rates| self.with_repeats(label, id, distance, rates, &mut listed));
            if distance < self.distances.triggers[id as usize].0 {
                self.distances.triggers[id as usize] = (distance, label);
                for &(source, target) in &graph.arcs[id as usize] {
                    if self.settled[source.index()] {
                        self.follow(id, source, target);
                    }
                }
            }
        }
    }

    /// The distance at which a label of this `distance` moves a node. The nodes come in order, and so do the label's `listed` rates.
    fn with_repeats(
        &mut self,
        label: Label,
        id: u32,
        distance: u32,
        rates: &Rates,
        listed: &mut &[(Subgoal, Rate)],
    ) -> u32 {
        let factor = self.graph.nodes[id as usize].factor;
        self.distances.work += 1;
        let subgoal = rates.subgoal(factor, State(self.start[factor.index()].0 ^ 1));
        let Some(subgoal) = subgoal.filter(|_| distance < self.distances.triggers[id as usize].0) else {
            return distance;
        };
        self.distances.work += 3;
        *listed = &listed[listed.iter().take_while(|(earlier, _)| *earlier < subgoal).count()..];
        let rate = listed.first().filter(|(own, _)| *own == subgoal).map(|&(_, rate)| rate);
        let further = rates.at(self.start).repeats(label, subgoal, rate) - 1;
        distance.saturating_add(further.saturating_mul(self.graph.least_distance(label))).min(MAX_DISTANCE)
    }

    fn follow(&mut self, id: u32, source: Fact, target: Fact) {
        let (trigger, from) = (self.distances.triggers[id as usize].0, self.distances.facts[source.index()]);
        let distance = match self.combine {
            Combine::Max => trigger.max(from + 1),
            Combine::Sum => (trigger + from - self.distances.conditions[id as usize].0).min(MAX_DISTANCE),
        };
        if distance < self.distances.facts[target.index()] {
            self.distances.facts[target.index()] = distance;
            self.distances.supporters[target.index()] = (id, source);
            self.queue.push(distance, target);
        }
    }
}
