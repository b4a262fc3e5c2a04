//! The cheapest path through one factor along a plan, with a choice of label at each step and τ-labels in between.

use super::linked_plan::Place;
use crate::task::{Dijkstra, Factor, Label, Lists, Relation, State, Transition};
use rustc_hash::FxHashMap;

/// A label that a path may take.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub label: Label,
    pub cost: u32,
}

/// What a path does to the plan.
#[derive(Clone, Copy)]
pub(super) enum Edit {
    InsertBefore(Place, Label),
    Replace(Place, Label),
}

/// What one step of the plan can do in the factor.
pub(super) struct Moves {
    pub relation: Relation,
    /// For each transition, the cheapest label that has it. Empty if there is only the `first`.
    cheapest: FxHashMap<Transition, Choice>,
    first: Choice,
}

impl Moves {
    pub fn new<'a>(mut choices: impl ExactSizeIterator<Item = (Choice, &'a Relation)>) -> Self {
        let (first, relation) = choices.next().expect("a label stands for itself at least");
        if choices.len() == 0 {
            return Self { relation: relation.clone(), cheapest: FxHashMap::default(), first };
        }
        let mut cheapest: FxHashMap<Transition, Choice> = relation.iter().map(|t| (t, first)).collect();
        for (choice, transition) in choices.flat_map(|(choice, relation)| relation.iter().map(move |t| (choice, t))) {
            let known = cheapest.entry(transition).or_insert(choice);
            if choice.cost < known.cost {
                *known = choice;
            }
        }
        Self { relation: cheapest.keys().copied().collect(), cheapest, first }
    }
}

/// The cheapest way found to a state. Of equal costs the shorter wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    cost: u64,
    length: usize,
    /// Its last entry in [`Paths::edits`].
    last: Option<usize>,
}

/// The cheapest paths along the part of the plan that was followed so far.
pub(super) struct Paths<'a> {
    factor: &'a Factor,
    /// For each state, where τ-labels lead from it.
    tau_edges: Lists<(State, Choice)>,
    search: Dijkstra<Way>,
    /// The edits of all ways, each with the entry before it.
    edits: Vec<(Edit, Option<usize>)>,
}

impl<'a> Paths<'a> {
    pub fn new(factor: &'a Factor, tau_edges: Lists<(State, Choice)>) -> Self {
        let search = Dijkstra::from([(factor.init, Way { cost: 0, length: 0, last: None })]);
        Self { factor, tau_edges, search, edits: Vec::new() }
    }

    /// Takes one of `moves` at `step`. Returns the work.
    pub fn follow(&mut self, step: Place, moves: &Moves) -> usize {
        let sources = moves.relation.sources();
        let mut work = self.close_under_taus(step, sources, sources.len());
        for (state, way) in std::mem::replace(&mut self.search, Dijkstra::from([])).ways {
            for transition in moves.relation.from(state) {
                let choice = moves.cheapest.get(transition).unwrap_or(&moves.first);
                self.offer(transition.target, way, choice.cost, Edit::Replace(step, choice.label));
                work += 8;
            }
        }
        work
    }

    /// How many states the paths end in.
    pub fn count(&self) -> usize {
        self.search.ways.len()
    }

    /// Only without τ-labels.
    pub fn keep(&mut self, is_kept: impl Fn(State) -> bool) {
        self.search.ways.retain(|&state, _| is_kept(state));
    }

    /// The edits of the cheapest path, in order, for a plan that has this `end`. It ends in a goal if any does.
    pub fn finish(mut self, end: Place) -> Option<Vec<Edit>> {
        self.close_under_taus(end, &self.factor.goals, 1);
        let (_, best) = self.search.ways.iter().map(|(&state, way)| (!self.factor.is_goal(state), way)).min()?;
        let backward = std::iter::successors(best.last, |&entry| self.edits[entry].1);
        let mut edits: Vec<Edit> = backward.map(|entry| self.edits[entry].0).collect();
        edits.reverse();
        Some(edits)
    }

    /// Follows τ-transitions until it has the cheapest ways to the nearest `count` of the `wanted` states. Returns the work.
    fn close_under_taus(&mut self, step: Place, wanted: &[State], mut count: usize) -> usize {
        if self.tau_edges.total_len() == 0 {
            return 0;
        }
        let (tau_edges, mut work) = (std::mem::take(&mut self.tau_edges), 0);
        while let Some((state, way)) = self.search.settle().filter(|_| count > 0) {
            count -= usize::from(wanted.binary_search(&state).is_ok());
            for &(target, tau) in &tau_edges[state.index()] {
                self.offer(target, way, tau.cost, Edit::InsertBefore(step, tau.label));
                work += 8;
            }
        }
        self.tau_edges = tau_edges;
        work
    }

    /// Extends `way` to `target`, if that is cheaper than the way known.
    fn offer(&mut self, target: State, way: Way, cost: u32, edit: Edit) {
        let longer = Way { cost: way.cost + u64::from(cost), length: way.length + 1, last: Some(self.edits.len()) };
        if self.search.offer(target, longer) {
            self.edits.push((edit, way.last));
        }
    }
}
