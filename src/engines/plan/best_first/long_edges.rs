//! The edges of the width search in a task with numbers. Plans there have up to thousands of steps, most of them repeats. So beside
//! the labels that apply, a node may get a [`Pursuit`] of one goal, and a path by the [`Counts`] for all goals.

use super::counts::Counts;
use super::edges::{Edge, Edges};
use super::expansion::{Expandable, Expander};
use super::pursuit::{Company, Pursuit};
use super::width::ApplicableLabels;
use crate::analysis::{Combine, Evaluation, Rates, Subgoal, UNREACHED};
use crate::encode::Tally;
use crate::engines::Account;
use crate::engines::plan::subplans::Context;
use crate::run::{Levers, Result, Work};
use crate::task::{FactorId, Simulator, State, Task, differences};

/// One path may take this much work, and as much as so many relaxed explorations.
const MOST_WORK: usize = 2_000_000;
const MOST_EXPLORATIONS: usize = 100;
/// In percent, how much further a goal may seem than it is, where the nearest is chosen.
const SPREAD: u32 = 30;

pub(super) struct LongEdges<'a> {
    task: &'a Task,
    rates: &'a Rates,
    single_labels: ApplicableLabels<'a>,
    simulator: Simulator<'a>,
    goals: Vec<FactorId>,
    goals_on_numbers: Vec<Subgoal>,
    counts: Option<Counts<'a>>,
    pursues: bool,
    /// In this run. Each of the two may be charged as much as the single labels are, and a path that gains a goal is free.
    for_labels: Work,
    for_counts: Account,
    for_pursuits: Account,
}

impl<'a> LongEdges<'a> {
    pub fn new(task: &'a Task, rates: &'a Rates, single_labels: ApplicableLabels<'a>, levers: &Levers) -> Self {
        Self {
            task,
            rates,
            single_labels,
            simulator: Simulator::new(task),
            goals: task.factors_with_goal(),
            goals_on_numbers: rates.goals(task),
            counts: (levers.label_counts > 0).then(|| Counts::new(task, rates)).flatten(),
            pursues: levers.pursuit > 0,
            for_labels: 0,
            for_counts: Account::default(),
            for_pursuits: Account::default(),
        }
    }

    fn open_goals(&self, state: &[State]) -> impl Iterator<Item = FactorId> {
        self.goals.iter().copied().filter(|&goal| !self.task.factor(goal).is_goal(state[goal.index()]))
    }

    /// One that is about the nearest, with its nearest state.
    fn next_goal(&self, state: &[State], evaluation: &Evaluation, context: &mut Context) -> Option<(FactorId, State)> {
        let facts = self.open_goals(state).flat_map(|goal| self.task.goal_facts(goal));
        let reached =
            facts.map(|fact| (evaluation.distances.facts[fact.index()], fact)).filter(|own| own.0 != UNREACHED);
        let nearest =
            reached.min_by_key(|&(distance, _)| u64::from(distance) * u64::from(100 + context.random.u32(..=SPREAD)));
        nearest.map(|(_, fact)| self.task.locate(fact))
    }

    /// Adds the edge along the path that `walk` makes. Returns its work, and whether it has gained a goal.
    fn add_path(
        &mut self,
        context: &mut Context<'a>,
        start: &[State],
        edges: &mut Edges,
        walk: impl FnOnce(&mut Pursuit, &Option<Counts>, &[Subgoal]),
    ) -> (Work, bool) {
        let (Context { graph, random, .. }, task) = (context, self.task);
        let most_work = MOST_WORK + MOST_EXPLORATIONS * graph.size();
        let mut path = Pursuit::new((task, self.rates), graph, &mut self.simulator, random, start, most_work);
        walk(&mut path, &self.counts, &self.goals_on_numbers);
        let Pursuit { state, labels, work, .. } = path;
        if labels.len() > 1 {
            edges.push(Edge { labels: &labels, changes: &differences(start, &state), is_preferred: true });
        }
        ((work + start.len()) as Work, self.open_goals(&state).count() < self.open_goals(start).count())
    }
}

fn note(account: &mut Account, (work, has_gained): (Work, bool)) -> Work {
    account.charge(work);
    account.refund(if has_gained { work } else { 0 });
    work
}

impl<'a> Expander<'a> for LongEdges<'a> {
    fn expand(
        &mut self,
        context: &mut Context<'a>,
        node: &Expandable,
        edges: &mut Edges,
    ) -> Result<(Work, Option<Tally>)> {
        let (mut work, _) = self.single_labels.expand(context, node, edges)?;
        self.for_labels += work + (20 * edges.len() + node.evaluation.map_or(0, |own| own.distances.work)) as Work;
        let Some(evaluation) = node.evaluation else { return Ok((work, None)) };
        if self.counts.is_some() && self.for_counts.charged() <= self.for_labels / 4 {
            let (mut random, graph) = (context.random.fork(), &context.graph);
            let all = graph.explore(&graph.view_of(node.state), Combine::Sum);
            let weights = Vec::from_iter(self.task.labels().map(|label| f64::from(graph.least_distance(label))));
            let done = self.add_path(context, node.state, edges, |path, counts, _| {
                path.work += all.work;
                counts
                    .iter()
                    .for_each(|own| own.follow(path, &all.labels, &|label| weights[label.index()], &mut random));
            });
            work += note(&mut self.for_counts, done);
        }
        if self.pursues
            && (node.has_gained_a_goal || self.for_pursuits.charged() <= self.for_labels)
            && let Some(goal) = self.next_goal(node.state, evaluation, context)
        {
            let done = self.add_path(context, node.state, edges, |path, _, others| {
                path.reach(goal, Company { others, reserve: 0.0 });
            });
            work += note(&mut self.for_pursuits, done);
        }
        Ok((work, None))
    }

    fn uses_formulas(&self) -> bool {
        false
    }

    fn forget_nodes(&mut self) {
        (self.for_labels, self.for_counts, self.for_pursuits) = Default::default();
    }
}
