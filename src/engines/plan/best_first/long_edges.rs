//! The edges of the width search in a task with numbers. Plans there have up to thousands of steps, most of them repeats. So beside
//! the labels that apply, a node may get a [`Pursuit`] of one goal, and a path by the [`Counts`] for all goals. The first node of a
//! later run may get one of [`Loops`].

use super::counts::Counts;
use super::edges::{Edge, Edges};
use super::expansion::{Expandable, Expander};
use super::loops::Loops;
use super::pursuit::{Company, Pursuit};
use super::width::ApplicableLabels;
use crate::analysis::{Evaluation, Rates, Subgoal, UNREACHED};
use crate::encode::Tally;
use crate::engines::Account;
use crate::engines::plan::subplans::Context;
use crate::run::{Levers, Result, Work};
use crate::task::{FactorId, Simulator, State, Task, differences};

/// One path may take this much work, and as much as so many relaxed explorations.
const MOST_WORK: usize = 2_000_000;
const MOST_WORK_FOR_LOOPS: usize = 20_000_000;
const MOST_EXPLORATIONS: usize = 100;
/// Counts and loops may each be charged this fraction of the single labels' work, and pursuits all of it.
const FRACTION: Work = 4;
/// In percent, how much further a goal may seem than it is, where the nearest is chosen.
const SPREAD: u32 = 30;

pub(super) struct LongEdges<'a> {
    single_labels: ApplicableLabels<'a>,
    paths: Paths<'a>,
    goals_on_numbers: Vec<Subgoal>,
    counts: Option<Counts<'a>>,
    loops: Option<Loops<'a>>,
    pursues: bool,
    /// In this run. A path that gains a goal is free.
    for_labels: Work,
    for_counts: Account,
    for_pursuits: Account,
    for_earlier_labels: Work,
    /// In all runs.
    for_loops: Account,
}

/// It makes edges of them.
struct Paths<'a> {
    task: &'a Task,
    rates: &'a Rates,
    simulator: Simulator<'a>,
    goals: Vec<FactorId>,
}

impl<'a> LongEdges<'a> {
    pub fn new(task: &'a Task, rates: &'a Rates, single_labels: ApplicableLabels<'a>, levers: &Levers) -> Self {
        Self {
            single_labels,
            paths: Paths { task, rates, simulator: Simulator::new(task), goals: task.factors_with_goal() },
            goals_on_numbers: rates.goals(task),
            counts: (levers.label_counts > 0).then(|| Counts::new(task, rates)).flatten(),
            loops: (levers.loops > 0).then(|| Loops::new(task, rates)).flatten(),
            pursues: levers.pursuit > 0,
            for_labels: 0,
            for_counts: Account::default(),
            for_pursuits: Account::default(),
            for_earlier_labels: 0,
            for_loops: Account::default(),
        }
    }
}

impl<'a> Paths<'a> {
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

    /// Adds the edge along the path that `walk` makes. Returns its work, which the `account` is charged.
    fn add(
        &mut self,
        Context { graph, random, .. }: &mut Context<'a>,
        (start, edges): (&[State], &mut Edges),
        (account, most_work): (&mut Account, usize),
        walk: impl FnOnce(&mut Pursuit),
    ) -> Work {
        let most_work = most_work + MOST_EXPLORATIONS * graph.size();
        let mut path = Pursuit::new((self.task, self.rates), graph, &mut self.simulator, random, start, most_work);
        walk(&mut path);
        let Pursuit { state, labels, work, .. } = path;
        if labels.len() > 1 {
            edges.push(Edge { labels: &labels, changes: &differences(start, &state), is_preferred: true });
        }
        let work = (work + start.len()) as Work;
        account.charge(work);
        account.refund(if self.open_goals(&state).count() < self.open_goals(start).count() { work } else { 0 });
        work
    }
}

impl<'a> Expander<'a> for LongEdges<'a> {
    fn expand(
        &mut self,
        context: &mut Context<'a>,
        node: &Expandable,
        edges: &mut Edges,
    ) -> Result<(Work, Option<Tally>)> {
        let ((mut work, _), is_first) = (self.single_labels.expand(context, node, edges)?, self.for_labels == 0);
        self.for_labels += work + (20 * edges.len() + node.evaluation.map_or(0, |own| own.distances.work)) as Work;
        if let Some(loops) = &self.loops
            && is_first
            && self.for_loops.charged() < self.for_earlier_labels / FRACTION
        {
            let budget = (&mut self.for_loops, MOST_WORK_FOR_LOOPS);
            work += self.paths.add(context, (node.state, edges), budget, |path| loops.follow(path));
        }
        let Some(evaluation) = node.evaluation else { return Ok((work, None)) };
        if let Some(counts) = &self.counts
            && self.for_counts.charged() <= self.for_labels / FRACTION
        {
            let budget = (&mut self.for_counts, MOST_WORK);
            work += self.paths.add(context, (node.state, edges), budget, |path| counts.follow(path));
        }
        if self.pursues
            && (node.has_gained_a_goal || self.for_pursuits.charged() <= self.for_labels)
            && let Some(goal) = self.paths.next_goal(node.state, evaluation, context)
        {
            work += self.paths.add(context, (node.state, edges), (&mut self.for_pursuits, MOST_WORK), |path| {
                path.reach(goal, Company { others: &self.goals_on_numbers, reserve: 0.0 });
            });
        }
        Ok((work, None))
    }

    fn uses_formulas(&self) -> bool {
        false
    }

    fn forget_nodes(&mut self) {
        self.for_earlier_labels += self.for_labels;
        (self.for_labels, self.for_counts, self.for_pursuits) = Default::default();
    }
}
