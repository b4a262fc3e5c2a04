//! Which node is expanded next, and which of its edges lead to new nodes.
//!
//! A node gets a relaxed plan only where a list or its successors go by one, or where it has gained a goal. States that differ only by
//! interchangeable objects are one node.

use super::edges::{Edge, Edges};
use super::expansion::{Expandable, Expander};
use super::frontier::Subplans;
use super::long_edges::LongEdges;
use super::open_lists::{Key, OpenList, Shares};
use super::position::{Position, Standing, toggle};
use super::restarts::Restarts;
use super::tree::{Estimate, Node, Tree};
use super::values::Values;
use super::width::ApplicableLabels;
use crate::analysis::{Evaluation, Facts, Interchangeable, set_of};
use crate::encode::Model;
use crate::engines::plan::subplans::Context;
use crate::engines::states::Successors;
use crate::engines::{Account, Engine, Problem, Progress, Slot};
use crate::run::{MILLION, Result, Work};
use crate::task::{Cost, Fact, FactorId, FoundBy, Label, Path, State, differences, state_after};
use std::borrow::Cow;

/// The shares of the open lists, in one run after another. Together the lists get each other off plateaus, but each can
/// also lure the others into its traps. So most runs of the width search have only one or two.
const WIDTH_SHARES: [Shares; 4] =
    [[3, 2, 3, 2, 0, 12], [0, 0, 0, 10, 0, 12], [10, 0, 0, 0, 0, 12], [0, 3, 7, 0, 0, 12]];

/// Fewer interchangeable objects save less than their digests cost.
const FEWEST_OBJECTS: usize = 3;
/// Setting the successors up takes about as long as so many relaxed explorations.
const SETTING_UP: usize = 10;
/// In the weighted list, a relaxed plan counts as this many times its labels.
const WEIGHT_OF_THE_REST: usize = 3;
const WORK_PER_TURN: Work = 20_000;
const WORK_PER_VISIT: usize = 30;
const WORK_PER_EDGE: usize = 5;
const WORK_PER_NODE: usize = 15;
const WORDS_PER_WORK: usize = 12;
/// The work up to a new best estimate is charged by a fraction: to its list, and if no engine has come as near, to the search.
const LIST_DISCOUNT: Work = 4;
const SEARCH_DISCOUNT: Work = 3;
/// This many nodes count as its first try.
const FIRST_TRY: usize = 100;

/// The estimates by which it makes progress.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    OpenGoals,
    LandmarksAndGoals,
    Distance,
}

pub(crate) struct BestFirst<'a> {
    context: Context<'a>,
    objects: Cow<'a, Interchangeable>,
    goals: Vec<FactorId>,
    /// In a task with numbers.
    values: Option<Values<'a>>,
    /// In a timed task, the way to the node that is being expanded.
    timed_path: Option<Path<'a>>,
    expander: Box<dyn Expander<'a> + 'a>,
    shares: Vec<Shares>,
    start: Position,
    tree: Tree,
    /// Of the node that was expanded last.
    edges: Edges,
    restarts: Restarts,
    /// The least of each measure in this run.
    records: [Option<usize>; 3],
    account: Account,
}

/// A node that is being expanded.
struct Parent {
    number: usize,
    list: OpenList,
    position: Position,
    state: Vec<State>,
    /// Nothing if it has no relaxed plan.
    estimate: Option<Estimate>,
}

impl<'a> BestFirst<'a> {
    pub fn frontier(problem: Problem<'a>, slot: Slot<'a>) -> Self {
        let (objects, levers) = (Cow::Owned(Interchangeable::none(problem.task)), &problem.settings.tune);
        let shares = [levers.novelty_list, levers.landmark_list, 0, levers.distance_list, levers.type_list, 0];
        let (context, shares) = (Context::new(problem, slot.steps, slot), vec![shares.map(|share| share as u64)]);
        Self::new(context, objects, Box::new(Subplans), shares, levers.frontier_restart)
    }

    /// Nothing if the task is too large.
    pub fn width(problem: Problem<'a>, slot: Slot<'a>) -> Option<Self> {
        let (task, levers) = (Some(problem.task).filter(|task| Successors::fit(task))?, &problem.settings.tune);
        let budget = if task.logic().is_empty() && task.timing().is_none() {
            levers.symmetry_work.saturating_mul(MILLION as usize)
        } else {
            0
        };
        let (objects, finding_objects) = problem.analyses.interchangeable(task, budget, slot.monitor);
        let (context, labels) =
            (Context::new(problem, slot.steps, slot), ApplicableLabels::new(task, levers.walks > 0));
        let pays = objects.class_sizes().sum::<usize>() >= FEWEST_OBJECTS;
        let objects = if pays { Cow::Borrowed(objects) } else { Cow::Owned(Interchangeable::none(task)) };
        let expander: Box<dyn Expander> = match problem.analyses.rates(task) {
            Some(rates) => Box::new(LongEdges::new(task, rates, labels, levers)),
            None => Box::new(labels),
        };
        let mut search = Self::new(context, objects, expander, WIDTH_SHARES.into(), levers.width_restart);
        search.account.charge((finding_objects + SETTING_UP * search.context.graph.size()) as Work);
        Some(search)
    }

    fn new(
        context: Context<'a>,
        objects: Cow<'a, Interchangeable>,
        expander: Box<dyn Expander<'a> + 'a>,
        mut shares: Vec<Shares>,
        patience: usize,
    ) -> Self {
        let (task, mut account) = (context.problem.task, Account::default());
        let goals = task.factors_with_goal();
        let (landmarks, work) = context.landmarks(&goals);
        account.charge(work);
        if !context.problem.bound.is_finite() {
            shares.iter_mut().for_each(|shares| shares[OpenList::Weighted as usize] = 0);
        }
        let (start, tree, edges) = (Position::at_the_start(task, landmarks), Tree::new(shares[0], 0), Edges::default());
        let restarts = Restarts::new(patience, context.graph.size());
        let values = context.problem.analyses.rates(task).map(|rates| Values::new(task, rates));
        Self {
            context,
            objects,
            goals,
            values,
            timed_path: task.timing().map(|_| Path::new(task)),
            expander,
            shares,
            start,
            tree,
            edges,
            restarts,
            records: [None; 3],
            account,
        }
    }

    fn restart(&mut self) -> Progress {
        if !self.restarts.begin_run(&self.context, self.tree.nodes.len(), self.account.work()) {
            return Progress::GaveUp;
        }
        self.drop_nodes();
        let (task, unknown) =
            (self.context.problem.task, Estimate { distance: u32::MAX as usize, weighted: u32::MAX as usize });
        let mut standing = self.start.standing;
        let roles = self.roles(&self.start.facts, &self.start, Edge::default(), &mut standing).into_owned();
        self.add_node(Node::default(), Edge::default(), standing, &roles, self.digest(&task.initial_state()));
        self.tree.enqueue_after(unknown, true, 0, standing, &roles);
        Progress::Running
    }

    fn drop_nodes(&mut self) {
        let shares = self.shares[self.restarts.starts.saturating_sub(1) % self.shares.len()];
        (self.tree, self.records) = (Tree::new(shares, self.context.slot.memory), [None; 3]);
        self.expander.forget_nodes();
    }

    /// What novelty goes by, for the `facts` at the end of an edge `from` a position. The `standing` there gets its shortfall.
    fn roles<'f>(&self, facts: &'f Facts, from: &Position, edge: Edge, standing: &mut Standing) -> Cow<'f, Facts> {
        if let Some(values) = &self.values {
            let words = from.words_after(self.context.problem.task, edge);
            standing.shortfall = values.shortfall(&words);
            return Cow::Owned(values.with_facts_for(&words, facts));
        }
        if self.objects.is_empty() {
            return Cow::Borrowed(facts);
        }
        Cow::Owned(set_of(facts.len(), facts.ones().map(|fact| self.objects.role(Fact::new(fact)))))
    }

    /// The derived factors follow from the others, so they are left out.
    fn digest(&self, state: &[State]) -> u64 {
        let task = self.context.problem.task;
        let words = FactorId::all(state.len()).zip(state.iter().copied()).skip(task.factor_count());
        self.objects.digest(task.basic_factors().map(|factor| task.fact(factor, state[factor.index()])))
            ^ self.values.as_ref().map_or(0, |values| values.digest(words))
    }

    /// For an edge from a `state` that has this `digest`.
    fn digest_after(&self, state: &[State], digest: u64, edge: Edge) -> u64 {
        let task = self.context.problem.task;
        let (factors, words) = edge.split_changes(task);
        let toggled = words.iter().flat_map(|&(position, new)| [(position, state[position.index()]), (position, new)]);
        self.objects.digest_after(task, state, digest, factors)
            ^ self.values.as_ref().map_or(0, |own| own.digest(toggled))
    }

    /// What they would count as in a relaxed plan.
    fn weight_of(&self, labels: &[Label]) -> usize {
        labels.iter().map(|&label| self.context.graph.least_distance(label) as usize).sum()
    }

    fn add_node(&mut self, node: Node, edge: Edge, standing: Standing, roles: &Facts, digest: u64) {
        let number = self.tree.nodes.len();
        self.tree.nodes.push(node);
        self.tree.edges.push(edge);
        self.tree.numbers.insert(digest, number as u32);
        self.tree.enqueue(number, standing, roles);
        self.note_estimate(Measure::OpenGoals, standing.open_goals, number);
        self.note_estimate(Measure::LandmarksAndGoals, standing.landmarks_and_goals_ahead(), number);
    }

    fn note_estimate(&mut self, measure: Measure, estimate: usize, number: usize) {
        if self.records[measure as usize].is_some_and(|record| record <= estimate) {
            return;
        }
        let Self { context, tree, .. } = self;
        self.records[measure as usize] = Some(estimate);
        self.restarts.note_progress(self.account.work());
        tree.open_lists.account(tree.nodes[number].list).reward(context.levers().progress_discount(LIST_DISCOUNT));
        if measure == Measure::OpenGoals && estimate > 0 {
            let found_by = if self.expander.uses_formulas() { FoundBy::Frontier } else { FoundBy::Width };
            context.problem.analyses.note_prefix(self.goals.len() - estimate, found_by, || tree.plan_to(number));
        }
        if measure == Measure::Distance {
            context.detail(format_args!(
                "distance {estimate} after {} nodes, {} expanded",
                tree.nodes.len(),
                tree.positions.len()
            ));
            context.slot.show(format!("{} at distance {estimate}", context.slot.name));
            if context.slot.sets_a_record(estimate) {
                self.account.reward(context.levers().progress_discount(SEARCH_DISCOUNT));
            }
        }
    }

    /// With its state.
    fn position_of(&mut self, number: usize) -> (Position, Vec<State>) {
        let (task, parent) = (self.context.problem.task, self.tree.nodes[self.tree.nodes[number].parent as usize]);
        let expanded = parent.expanded.filter(|_| number > 0).map(|place| &self.tree.positions[place as usize].0);
        let (mut position, edge) = (expanded.unwrap_or(&self.start).clone(), self.tree.edges.get(number));
        let before = position.state(task);
        let mut state = state_after(&before, edge.changes);
        if task.logic().size() == 0 {
            position.follow(task, &before, edge);
        } else {
            task.logic().evaluate(&mut state);
            position.follow(task, &before, Edge { changes: &differences(&before, &state), ..edge });
        }
        self.account
            .charge((WORK_PER_VISIT + (state.len() + task.logic().size()) / 2 + position.bytes() / 100) as Work);
        (position, state)
    }

    /// Returns the plan, if the node is a goal or an edge from it ends in one.
    fn visit(&mut self, list: OpenList, key: Key, number: usize) -> Result<Option<Model>> {
        let (node, uses_formulas) = (self.tree.nodes[number], self.expander.uses_formulas());
        if node.is_done_with_a_plan || (node.expanded.is_some() && !list.goes_by_relaxed_plans()) {
            return Ok(None);
        }
        let (position, state) = self.position_of(number);
        if position.standing.open_goals == 0 {
            return Ok(Some(self.tree.plan_to(number)));
        }
        let mut parent = Parent { number, list, position, state, estimate: None };
        if !list.goes_by_relaxed_plans() && !uses_formulas && !parent.position.needs_a_plan() {
            return self.expand(parent, None);
        }
        let (evaluation, work) = self.context.evaluate(&self.goals, &parent.state, uses_formulas);
        self.account.charge(work);
        let Some(evaluation) = evaluation else {
            self.tree.nodes[number].is_done_with_a_plan = true;
            return Ok(None);
        };
        let (distance, labels) = (evaluation.distance(), &evaluation.plan.labels);
        let weighted = node.weight as usize + WEIGHT_OF_THE_REST * (self.weight_of(labels) + distance - labels.len());
        parent.estimate = Some(Estimate { distance, weighted });
        self.note_estimate(Measure::Distance, distance, number);
        // One that looks worse than its parent did waits again, if that can save a formula.
        let own_key = [key[0], if list == OpenList::Weighted { weighted } else { distance }, key[2]];
        if uses_formulas && list.goes_by_relaxed_plans() && own_key > key {
            self.tree.open_lists.push(list, own_key, number);
            return Ok(None);
        }
        self.tree.nodes[number].is_done_with_a_plan = true;
        self.expand(parent, Some(&evaluation))
    }

    fn expand(&mut self, mut parent: Parent, evaluation: Option<&Evaluation>) -> Result<Option<Model>> {
        let Problem { task, mutexes, .. } = self.context.problem;
        let is_real = |fact: &Fact| fact.index() < task.fact_count();
        let planned = evaluation
            .map(|evaluation| set_of(task.fact_count(), evaluation.plan.facts.iter().copied().filter(is_real)));
        let has_gained_a_goal = parent.position.needs_a_plan();
        if let Some(planned) = planned.as_ref().filter(|_| has_gained_a_goal) {
            parent.position.set_plan(planned.clone());
        }
        let (Parent { position, state, .. }, mut edges) = (&parent, std::mem::take(&mut self.edges));
        let is_preferred = &|fact: Fact| match &planned {
            Some(planned) => planned.contains(fact.index()),
            None => position.still_needs(fact) || task.is_goal_fact(fact),
        };
        edges.clear();
        let (work, tally) = {
            let is_new_role =
                self.tree.new_roles(parent.list, position.standing, parent.estimate.map_or(0, |own| own.distance));
            let is_new = &|fact| is_new_role(self.objects.role(fact));
            let node = &Expandable { state, position, evaluation, has_gained_a_goal, is_preferred, is_new };
            self.expander.expand(&mut self.context, node, &mut edges)?
        };
        let timing_work = self.timed_path.as_ref().map_or(0, Path::work);
        if let Some(path) = &mut self.timed_path {
            path.follow(&self.tree.labels_to(parent.number));
        }
        let (digest, mut facts, mut is_allowed) =
            (self.digest(state), position.facts.clone(), mutexes.map(|mutexes| mutexes.moves_from(task, state)));
        // Of nodes that look equally good the lists take the first, so each run is to meet them in another order.
        let first = self.context.random.usize(..edges.len().max(1)) * usize::from(tally.is_none());
        let in_order = (first..edges.len()).chain(0..first).map(|number| edges.get(number));
        let mut allowed = in_order.filter(|edge| is_allowed.as_mut().is_none_or(|is_allowed| is_allowed(edge.changes)));
        let goal = allowed.find_map(|edge| self.arrive(&parent, digest, &mut facts, edge));
        drop(is_allowed);
        self.account.charge((self.timed_path.as_ref().map_or(0, Path::work) - timing_work) as Work);
        let per_edge = WORK_PER_EDGE + if self.objects.is_empty() { 0 } else { state.len() };
        self.account.charge(work + (per_edge * edges.len() + self.tree.take_words_read() / WORDS_PER_WORK) as Work);
        self.edges = edges;
        self.tree.note_expansion(parent.number, parent.position, tally);
        Ok(goal.map(|number| self.tree.plan_to(number)))
    }

    /// Of the way to the end of an edge `from` a node. Nothing if that way has no schedule.
    fn cost_after(&mut self, from: Node, edge: Edge) -> Option<Cost> {
        let Some(path) = &mut self.timed_path else {
            return Some(from.cost + self.context.problem.task.cost_of(edge.labels));
        };
        let length = path.len();
        let is_on_time = edge.labels.iter().all(|&label| path.push(label) && path.lateness() == 0);
        let cost = is_on_time.then(|| path.cost());
        path.truncate(length);
        cost
    }

    /// Makes a node of the edge's end, unless there is one. Returns it if it is a goal. The `facts` are the parent's.
    fn arrive(&mut self, parent: &Parent, parents_digest: u64, facts: &mut Facts, edge: Edge) -> Option<usize> {
        let (problem @ Problem { task, bound, .. }, from) = (self.context.problem, self.tree.nodes[parent.number]);
        let digest = self.digest_after(&parent.state, parents_digest, edge);
        let (depth, cost) = (from.depth + 1, self.cost_after(from, edge)?);
        // Under a bound or with time, a cheaper way to a node that still waits gives a second node.
        let minds_costs = bound.is_finite() || self.timed_path.is_some();
        let is_no_dearer = |node: &Node| !minds_costs || node.cost <= cost || node.expanded.is_some();
        let known = self
            .tree
            .numbers
            .get(&digest)
            .map(|&known| known as usize)
            .filter(|&known| is_no_dearer(&self.tree.nodes[known]));
        let gains_nothing = |known: usize| parent.estimate.is_none() || self.tree.nodes[known].has_an_estimate;
        if known.is_some_and(gains_nothing) || !bound.is_above(cost) || !problem.allows_steps(depth as usize) {
            return None;
        }
        self.account.charge((WORK_PER_NODE + self.values.as_ref().map_or(0, Values::work)) as Work);
        let (number, mut standing) =
            (known.unwrap_or(self.tree.nodes.len()), parent.position.standing_after(task, &parent.state, edge));
        toggle(facts, task, &parent.state, edge);
        let roles = self.roles(facts, &parent.position, edge, &mut standing);
        if known.is_none() {
            let (weight, list) = (from.weight.saturating_add(self.weight_of(edge.labels) as u32), parent.list);
            self.add_node(
                Node { parent: parent.number as u32, list, depth, cost, weight, ..Node::default() },
                edge,
                standing,
                &roles,
                digest,
            );
        }
        if let Some(estimate) = parent.estimate {
            self.tree.enqueue_after(estimate, edge.is_preferred, number, standing, &roles);
        }
        toggle(facts, task, &parent.state, edge);
        let holds_after_deriving = || {
            let mut end = state_after(&parent.state, edge.changes);
            task.logic().evaluate(&mut end);
            task.holds_goals(&self.goals, &end)
        };
        (known.is_none() && standing.open_goals == 0 && holds_after_deriving()).then_some(number)
    }
}

impl Engine for BestFirst<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let start = self.account.work();
        if (self.restarts.is_stuck(start) && !self.tree.is_narrow()) || self.bytes() > self.context.slot.memory / 3 * 2
        {
            return Ok(self.restart());
        }
        while self.account.work() < start + WORK_PER_TURN {
            let (before, Some((list, key, number))) = (self.account.work(), self.tree.open_lists.pop()) else {
                return Ok(self.restart());
            };
            if let Some(plan) = self.visit(list, key, number)? {
                return Ok(Progress::Found(plan));
            }
            self.account.charge(2);
            self.tree.open_lists.account(list).charge(self.account.work() - before);
        }
        Ok(Progress::Running)
    }

    fn charged(&self) -> Work {
        self.account.charged()
    }

    fn work(&self) -> Work {
        self.account.work()
    }

    fn bytes(&self) -> u64 {
        self.tree.bytes()
    }

    fn make_room(&mut self) -> bool {
        self.drop_nodes();
        true
    }

    fn is_on_first_try(&self) -> bool {
        self.restarts.starts <= 1 && self.tree.nodes.len() < FIRST_TRY
    }
}
