//! The edges of the width search. They are all models of one short sweep, each for another fact. Walks are only means to such a fact.

use super::expansion::{Expandable, Expander, Expansion};
use super::forced::ForcedLabels;
use super::layers::Layers;
use super::position::Edge;
use crate::analysis::Interchangeable;
use crate::encode::{Family, Solver, Tally};
use crate::engines::plan::subplans::Context;
use crate::run::{Activity, Result, Work};
use crate::task::{Fact, Task};
use rustc_hash::FxHashSet;

/// Most facts that a sweep reaches need no conflict, or else cannot be reached at all.
const CONFLICTS_PER_EDGE: i32 = 5;
/// An edge mostly ends with several facts.
const TARGETS_PER_EDGE: usize = 4;
const WORK_PER_SOLVER: usize = 2500;
const WORK_PER_QUESTION: usize = 100;

/// Why a fact is worth an edge. The best reason is the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Preferred,
    Novel,
    /// That counts only for a fact of the first layer.
    Changed,
}

fn reason_for(node: &Expandable, fact: Fact) -> Reason {
    if (node.is_preferred)(fact) {
        Reason::Preferred
    } else if (node.is_new)(fact) {
        Reason::Novel
    } else {
        Reason::Changed
    }
}

pub(super) struct Sweeps<'a> {
    task: &'a Task,
    objects: &'a Interchangeable,
    layers: Layers<'a>,
    forced: ForcedLabels,
    /// For the nodes that were expanded, digests of all that walks reach from them, and whether they had a relaxed plan.
    regions: FxHashSet<(u64, bool)>,
}

impl Expander for Sweeps<'_> {
    /// No edges, if walks lead from the node to one that was expanded.
    fn expand(&mut self, context: &mut Context, node: &Expandable) -> Result<Expansion> {
        let (monitor, levers, random) = (context.slot.monitor, *context.levers(), &mut context.random);
        let has_a_region = monitor.timed(Activity::Encode, || self.layers.walk_from(node.state, random));
        let region = || self.task.facts_of(node.state).chain(self.layers.sweep.reached().iter().copied());
        let mut expansion = Expansion::default();
        if !has_a_region || self.regions.insert((self.objects.digest(region()), node.evaluation.is_some())) {
            let planned = node.evaluation.map_or(&[][..], |evaluation| &evaluation.plan.labels);
            let near = monitor.timed(Activity::Encode, || self.layers.add_layers(levers.width_labels, planned, random));
            expansion = monitor.timed(Activity::Solve, || self.ask_for_edges(node, near, levers.width_subplans));
        }
        let Layers { sweep, enabled, .. } = &mut self.layers;
        let looked_at = 2 * node.state.len() + 6 * sweep.size() + std::mem::take(&mut enabled.work) / 2;
        expansion.work += (WORK_PER_QUESTION + looked_at) as Work;
        Ok(expansion)
    }

    fn needs_relaxed_plans(&self) -> bool {
        false
    }

    fn forget_nodes(&mut self) {
        self.regions = FxHashSet::default();
    }
}

impl<'a> Sweeps<'a> {
    /// For a task without axioms and guards.
    pub fn new(task: &'a Task, objects: &'a Interchangeable, folds_walks: bool) -> Self {
        let layers = Layers::new(task, objects, folds_walks);
        Self { task, objects, layers, forced: ForcedLabels::new(), regions: FxHashSet::default() }
    }

    /// The facts to ask for in their order, each with its reason and whether it is among the first `near` results. The
    /// furthest of the preferred ones comes first.
    fn targets(&self, node: &Expandable, near: usize) -> Vec<(Fact, Reason, bool)> {
        let results = self.layers.results.iter().enumerate();
        let mut targets =
            Vec::from_iter(results.map(|(position, &fact)| (fact, reason_for(node, fact), position < near)));
        targets.retain(|&(_, reason, is_near)| is_near || reason != Reason::Changed);
        targets.sort_by_key(|&(_, reason, _)| reason);
        let preferred = targets.partition_point(|&(_, reason, _)| reason == Reason::Preferred);
        targets[..preferred].reverse();
        targets
    }

    fn ask_for_edges(&mut self, node: &Expandable, near: usize, most: usize) -> Expansion {
        let (task, mut targets) = (self.task, self.targets(node, near));
        if targets.is_empty() {
            return Expansion::default();
        }
        targets.truncate(TARGETS_PER_EDGE * most);
        let variables = self.layers.sweep.aim_at(targets.iter().map(|&(fact, ..)| fact));
        let mut solver = Solver::for_least_models(variables);
        let clauses = self.layers.sweep.write_clauses(&mut solver);
        self.forced.note_expansion();
        let (mut edges, mut questions) = (Vec::new(), 0);
        // A fact of the first layer gets a short edge even if a longer one has led to it.
        let (mut reached_nearby, mut reached) = (FxHashSet::default(), FxHashSet::default());
        for (fact, reason, is_near) in targets {
            if questions == most || if is_near { &reached_nearby } else { &reached }.contains(&fact) {
                continue;
            }
            questions += 1;
            if solver.finds_model(self.layers.sweep.ends_with(fact), CONFLICTS_PER_EDGE) {
                let (labels, changes) = self.layers.sweep.decode(|lit| solver.is_true(lit));
                let mut edge = Edge { labels, changes, is_preferred: reason == Reason::Preferred };
                let changed = edge.changes.iter().map(|&(factor, new)| task.fact(factor, new));
                reached_nearby.extend(changed.clone().filter(|_| is_near));
                reached.extend(changed);
                reached.extend(self.forced.extend(task, &mut self.layers.enabled, node.state, &mut edge));
                edges.push(edge);
            }
        }
        // Of nodes that look equally good, the lists take the first.
        edges.sort_by_key(|edge| self.layers.count_walks(&edge.labels));
        let per_question =
            WORK_PER_QUESTION + 2 * variables + if self.objects.is_empty() { 0 } else { node.state.len() };
        let work = WORK_PER_SOLVER + 12 * variables + 10 * clauses + questions * per_question;
        let mut tally = Tally::default();
        tally.variables[Family::Sweep as usize] = variables as u64;
        tally.clauses[Family::Sweep as usize] = clauses as u64;
        Expansion { edges, tally, work: work as Work + solver.spent() / 2 }
    }
}
