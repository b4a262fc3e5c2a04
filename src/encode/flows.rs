//! A formula without time, for a task in whose factors no path has a cycle. It picks some labels, each once, and for each factor a
//! path to a goal that has exactly those of them that are relevant there. The paths need not agree on an order.

use super::{Family, Lit, Sink, Tally};
use crate::task::{Factor, Label, State, Task, Transition};
use rustc_hash::FxHashMap;

/// A transition that a label may take.
#[derive(Clone, Copy)]
struct Edge {
    label: Label,
    transition: Transition,
    is_taken: Lit,
}

/// In a model's path, one label comes before another.
pub(crate) struct Precedence {
    pub first: Label,
    pub then: Label,
    /// The literals that say so.
    pub reasons: [Lit; 2],
}

pub(crate) struct Flows<S> {
    pub sink: S,
    pub tally: Tally,
    label_count: usize,
    /// Of each factor in which the order matters. It does not where all labels have the same transitions, without a cycle.
    ordered_edges: Vec<Vec<Edge>>,
}

/// Roughly, the clauses of the task's formula.
pub(crate) fn flow_clauses(task: &Task) -> usize {
    task.factors().iter().map(clauses_of).fold(0, usize::saturating_add)
}

/// Whether those are at most so many. It stops counting there.
pub(crate) fn has_flows_within(task: &Task, clauses: usize) -> bool {
    task.factors().iter().try_fold(clauses, |left, factor| left.checked_sub(clauses_of(factor))).is_some()
}

fn clauses_of(factor: &Factor) -> usize {
    let (mut exits, mut clauses) = (FxHashMap::<State, usize>::default(), 2 * factor.size);
    for group in &factor.groups {
        group.relation.non_loops().for_each(|t| *exits.entry(t.source).or_default() += group.labels.len());
        clauses = clauses.saturating_add((group.relation.len() + 2).pow(2).saturating_mul(group.labels.len()));
    }
    exits.into_values().map(|count| count.saturating_mul(count)).fold(clauses, usize::saturating_add)
}

fn is_used(label: Label) -> Lit {
    Lit(label.0 as i32 + 1)
}

impl<S: Sink> Flows<S> {
    /// For a task without axioms and guards. It misses the plans in which a factor comes back to a state.
    pub fn new(task: &Task, sink: S) -> Self {
        let mut flows =
            Self { sink, tally: Tally::default(), label_count: task.label_count(), ordered_edges: Vec::new() };
        flows.tally.variables[Family::Labels as usize] = task.label_count() as u64;
        for factor in task.factors() {
            let edges = flows.add_edges(factor);
            flows.add_path(factor, &edges);
            flows.ordered_edges.extend((factor.groups.len() > 1 || factor.levels().is_none()).then_some(edges));
        }
        flows
    }

    /// A label that is used takes exactly one of its transitions, and any other takes none.
    fn add_edges(&mut self, factor: &Factor) -> Vec<Edge> {
        let mut edges = Vec::new();
        for group in &factor.groups {
            for &label in &group.labels {
                let options = match group.relation.len() {
                    1 => vec![is_used(label)],
                    count => self.add_options(is_used(label), count),
                };
                let own = group.relation.iter().zip(options);
                edges.extend(own.map(|(transition, is_taken)| Edge { label, transition, is_taken }));
            }
        }
        edges
    }

    fn add_options(&mut self, is_needed: Lit, count: usize) -> Vec<Lit> {
        let options = Vec::from_iter((0..count).map(|_| self.variable(Family::Transitions)));
        options.iter().for_each(|&option| self.implies(option, &[is_needed]));
        self.implies(is_needed, &options);
        self.at_most_one(&options);
        options
    }

    /// Each visited state but the first is entered once, and each but a goal is left once. That is one path, and at most some cycles beside it.
    fn add_path(&mut self, factor: &Factor, edges: &[Edge]) {
        let is_visited = Vec::from_iter((0..factor.size).map(|_| self.variable(Family::States)));
        let (mut entries, mut exits) = (vec![Vec::new(); factor.size], vec![Vec::new(); factor.size]);
        for &Edge { transition, is_taken, .. } in edges {
            let [source, target] = [transition.source, transition.target].map(State::index);
            self.implies(is_taken, &[is_visited[source]]);
            if source != target {
                self.implies(is_taken, &[is_visited[target]]);
                exits[source].push(is_taken);
                entries[target].push(is_taken);
            }
        }
        self.clause(&[is_visited[factor.init.index()]]);
        for (state, &is_visited) in State::all(factor.size).zip(&is_visited) {
            if state != factor.init {
                self.implies(is_visited, &entries[state.index()]);
            }
            if !factor.is_goal(state) {
                self.implies(is_visited, &exits[state.index()]);
            }
            self.at_most_one(&exits[state.index()]);
        }
    }

    fn variable(&mut self, family: Family) -> Lit {
        self.tally.variables[family as usize] += 1;
        Lit(self.tally.variables.iter().sum::<u64>() as i32)
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.tally.clauses[Family::Transitions as usize] += 1;
        self.sink.add_clause(literals);
    }

    fn implies(&mut self, premise: Lit, options: &[Lit]) {
        self.clause(&[&[!premise], options].concat());
    }

    fn at_most_one(&mut self, literals: &[Lit]) {
        for (position, &first) in literals.iter().enumerate() {
            literals[..position].iter().for_each(|&second| self.clause(&[!first, !second]));
        }
    }

    /// No later model has all these precedences.
    pub fn forbid<'p>(&mut self, cycle: impl Iterator<Item = &'p Precedence>) {
        self.clause(&Vec::from_iter(cycle.flat_map(|precedence| precedence.reasons).map(|reason| !reason)));
    }

    /// A model's labels, and what its paths ask of their order. Any order that meets this is a plan.
    pub fn decode(&mut self, is_true: impl Fn(&mut S, Lit) -> bool) -> (Vec<Label>, Vec<Precedence>) {
        let mut precedences = Vec::new();
        for edges in &self.ordered_edges {
            let taken = Vec::from_iter(edges.iter().filter(|edge| is_true(&mut self.sink, edge.is_taken)));
            for moving in taken.iter().filter(|edge| !edge.transition.is_loop()) {
                let later = taken.iter().filter(|edge| edge.transition.source == moving.transition.target);
                let is_earlier_loop =
                    |edge: &&&Edge| edge.transition.is_loop() && edge.transition.source == moving.transition.source;
                precedences.extend(later.map(|edge| Precedence::new(moving, edge)));
                precedences.extend(taken.iter().filter(is_earlier_loop).map(|edge| Precedence::new(edge, moving)));
            }
        }
        let labels = Label::all(self.label_count).filter(|&label| is_true(&mut self.sink, is_used(label)));
        (labels.collect(), precedences)
    }
}

impl Precedence {
    fn new(first: &Edge, then: &Edge) -> Self {
        Self { first: first.label, then: then.label, reasons: [first.is_taken, then.is_taken] }
    }
}
