//! Which node is expanded next, and which of its edges lead to new nodes.
//!
//! A node gets a relaxed plan only where a list or its successors go by one, or where it has gained a goal. If it then looks
//! worse than its parent did, it waits again. States that differ only by interchangeable objects are one node.

use super::expansion::{Expandable, Expander};
use super::frontier::Subplans;
use super::open_lists::{Key, OpenList, Shares};
use super::position::{Edge, Position};
use super::restarts::Restarts;
use super::tree::{Estimate, Node, Tree};
use super::width::Sweeps;
use crate::analysis::{Evaluation, Facts, Interchangeable, set_of};
use crate::encode::Model;
use crate::engines::plan::subplans::Context;
use crate::engines::states::Successors;
use crate::engines::{Account, Engine, Problem, Progress, Slot};
use crate::run::{MILLION, Result, StepKind, Work};
use crate::task::{Fact, FactorId, FoundBy, Label, State};
use std::borrow::Cow;

/// The shares of the open lists, in one run after another. Together the lists get each other off plateaus, but each can
/// also lure the others into its traps. So most runs of the width search have only one or two.
const WIDTH_SHARES: [Shares; 4] =
    [[3, 2, 3, 2, 0, 12], [0, 0, 0, 10, 0, 12], [10, 0, 0, 0, 0, 12], [0, 3, 7, 0, 0, 12]];

/// Setting the sweeps up takes about as long as so many relaxed explorations.
const SETTING_UP: usize = 10;
/// In the weighted list, a relaxed plan counts as this many times its labels.
const WEIGHT_OF_THE_REST: usize = 3;
const WORK_PER_NODE: usize = 100;
const WORDS_PER_WORK: usize = 8;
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
    expander: Box<dyn Expander + 'a>,
    shares: Vec<Shares>,
    start: Position,
    tree: Tree,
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

    /// For a task without axioms and guards. Nothing if it is too large.
    pub fn width(problem: Problem<'a>, slot: Slot<'a>) -> Option<Self> {
        let (task, levers) = (Some(problem.task).filter(|task| Successors::fit(task))?, &problem.settings.tune);
        let budget = levers.symmetry_work.saturating_mul(MILLION as usize);
        let (objects, finding_objects) = problem.analyses.interchangeable(task, budget, slot.monitor);
        let (context, sweeps) =
            (Context::new(problem, StepKind::Sweep, slot), Sweeps::new(task, objects, levers.walks > 0));
        let mut search =
            Self::new(context, Cow::Borrowed(objects), Box::new(sweeps), WIDTH_SHARES.into(), levers.width_restart);
        search.account.charge((finding_objects + SETTING_UP * search.context.graph.size()) as Work);
        Some(search)
    }

    fn new(
        context: Context<'a>,
        objects: Cow<'a, Interchangeable>,
        expander: Box<dyn Expander + 'a>,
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
        let (start, tree) = (Position::at_the_start(task, landmarks), Tree::new(shares[0], 0));
        let restarts = Restarts::new(patience, context.graph.size());
        Self { context, objects, goals, expander, shares, start, tree, restarts, records: [None; 3], account }
    }

    fn restart(&mut self) -> Progress {
        if !self.restarts.begin_run(&self.context, self.tree.nodes.len(), self.account.work()) {
            return Progress::GaveUp;
        }
        self.drop_nodes();
        let (start, unknown) = (self.start.clone(), Estimate { distance: usize::MAX, weighted: usize::MAX });
        let (roles, digest) = (self.roles(&start), self.objects.digest(start.facts.ones().map(Fact::new)));
        self.add_node(Node::default(), &start, &roles, digest);
        self.tree.enqueue_after(unknown, true, 0, &start, &roles);
        if start.open_goals == 0 { Progress::Found(Model::default()) } else { Progress::Running }
    }

    fn drop_nodes(&mut self) {
        let shares = self.shares[self.restarts.starts.saturating_sub(1) % self.shares.len()];
        (self.tree, self.records) = (Tree::new(shares, self.context.slot.memory), [None; 3]);
        self.expander.forget_nodes();
    }

    fn roles<'p>(&self, position: &'p Position) -> Cow<'p, Facts> {
        if self.objects.is_empty() {
            return Cow::Borrowed(&position.facts);
        }
        Cow::Owned(set_of(position.facts.len(), position.facts.ones().map(|fact| self.objects.role(Fact::new(fact)))))
    }

    /// What they would count as in a relaxed plan.
    fn weight_of(&self, labels: &[Label]) -> usize {
        labels.iter().map(|&label| self.context.graph.least_distance(label) as usize).sum()
    }

    fn add_node(&mut self, node: Node, position: &Position, roles: &Facts, digest: u64) {
        let number = self.tree.nodes.len();
        self.tree.nodes.push(node);
        self.tree.numbers.insert(digest, number);
        self.tree.enqueue(number, position, roles);
        self.note_estimate(Measure::OpenGoals, position.open_goals, number);
        self.note_estimate(Measure::LandmarksAndGoals, position.landmarks_and_goals_ahead(), number);
    }

    fn note_estimate(&mut self, measure: Measure, estimate: usize, number: usize) {
        if self.records[measure as usize].is_some_and(|record| record <= estimate) {
            return;
        }
        let Self { context, tree, .. } = self;
        self.records[measure as usize] = Some(estimate);
        self.restarts.note_progress(self.account.work());
        if let Some((_, list)) = tree.nodes[number].parent {
            tree.open_lists.account(list).reward(context.levers().progress_discount(LIST_DISCOUNT));
        }
        if measure == Measure::OpenGoals && estimate > 0 {
            let found_by = if self.expander.needs_relaxed_plans() { FoundBy::Frontier } else { FoundBy::Width };
            context.problem.analyses.note_prefix(self.goals.len() - estimate, found_by, || tree.plan_to(number));
        }
        if measure == Measure::Distance {
            context.detail(format_args!("distance {estimate} after {} nodes", tree.nodes.len()));
            context.slot.show(format!("{} at distance {estimate}", context.slot.name));
            if context.slot.sets_a_record(estimate) {
                self.account.reward(context.levers().progress_discount(SEARCH_DISCOUNT));
            }
        }
    }

    /// With its state.
    fn position_of(&self, node: &Node) -> (Position, Vec<State>) {
        let expanded = |(parent, _): (usize, _)| &self.tree.nodes[parent].expanded.as_ref().expect("it has edges").0;
        let (task, mut position) = (self.context.problem.task, node.parent.map_or(&self.start, expanded).clone());
        let before = position.state(task);
        position.follow(task, &before, &node.edge);
        (position, node.edge.end(&before))
    }

    /// Returns the plan, if an edge from the node ends in a goal.
    fn visit(&mut self, list: OpenList, key: Key, number: usize) -> Result<Option<Model>> {
        let node = &self.tree.nodes[number];
        if node.is_done_with_a_plan || (node.expanded.is_some() && !list.goes_by_relaxed_plans()) {
            return Ok(None);
        }
        let (position, state) = self.position_of(node);
        let mut parent = Parent { number, list, position, state, estimate: None };
        if !list.goes_by_relaxed_plans() && !self.expander.needs_relaxed_plans() && !parent.position.needs_a_plan() {
            return self.expand(parent, None);
        }
        self.account.charge(self.context.graph.size() as Work);
        let Some(evaluation) = self.context.evaluate(&self.goals, &parent.state) else {
            self.tree.nodes[number].is_done_with_a_plan = true;
            return Ok(None);
        };
        let (distance, labels) = (evaluation.distance(), &evaluation.plan.labels);
        let rest = self.weight_of(labels) + distance - labels.len();
        let weighted = self.tree.nodes[number].weight + WEIGHT_OF_THE_REST * rest;
        parent.estimate = Some(Estimate { distance, weighted });
        self.note_estimate(Measure::Distance, distance, number);
        let own_key = [key[0], if list == OpenList::Weighted { weighted } else { distance }, key[2]];
        if list.goes_by_relaxed_plans() && own_key > key {
            self.tree.open_lists.push(list, own_key, number);
            return Ok(None);
        }
        self.tree.nodes[number].is_done_with_a_plan = true;
        self.expand(parent, Some(&evaluation))
    }

    fn expand(&mut self, mut parent: Parent, evaluation: Option<&Evaluation>) -> Result<Option<Model>> {
        let Problem { task, mutexes, .. } = self.context.problem;
        let planned = evaluation.map(|evaluation| {
            set_of(
                task.fact_count(),
                evaluation.plan.facts.iter().copied().filter(|fact| fact.index() < task.fact_count()),
            )
        });
        if let Some(planned) = planned.as_ref().filter(|_| parent.position.needs_a_plan()) {
            parent.position.set_plan(planned.clone());
        }
        let Parent { position, state, .. } = &parent;
        let is_preferred = &|fact: Fact| match &planned {
            Some(planned) => planned.contains(fact.index()),
            None => position.still_needs(fact) || task.is_goal_fact(fact),
        };
        let mut expansion = {
            let is_new_role = self.tree.new_roles(parent.list, position, parent.estimate.map_or(0, |own| own.distance));
            let is_new = &|fact| is_new_role(self.objects.role(fact));
            self.expander
                .expand(&mut self.context, &Expandable { state, position, evaluation, is_preferred, is_new })?
        };
        self.tree.position_bytes += position.bytes() + size_of_val(&expansion.tally);
        self.tree.nodes[parent.number].expanded = Some(Box::new((position.clone(), expansion.tally)));
        if let Some(mut is_allowed) = mutexes.map(|mutexes| mutexes.moves_from(task, state)) {
            expansion.edges.retain(|edge| is_allowed(&edge.changes));
        }
        let digest = self.objects.digest(task.facts_of(state));
        let plan = expansion.edges.into_iter().find_map(|edge| self.arrive(&parent, digest, edge));
        self.account.charge(expansion.work + (self.tree.take_words_read() / WORDS_PER_WORK) as Work);
        Ok(plan)
    }

    /// Makes a node of the edge's end, unless there is one. Returns the plan if it is a goal.
    fn arrive(&mut self, parent: &Parent, parents_digest: u64, edge: Edge) -> Option<Model> {
        let problem @ Problem { task, bound, .. } = self.context.problem;
        let (from, digest) = (
            &self.tree.nodes[parent.number],
            self.objects.digest_after(task, &parent.state, parents_digest, &edge.changes),
        );
        let (depth, cost) = (from.depth + 1, from.cost + task.cost_of(&edge.labels));
        // Under a bound, a cheaper way to a node that still waits gives a second node.
        let is_no_dearer = |node: &Node| !bound.is_finite() || node.cost <= cost || node.expanded.is_some();
        let known = self.tree.numbers.get(&digest).copied().filter(|&known| is_no_dearer(&self.tree.nodes[known]));
        let gains_nothing = |known: usize| parent.estimate.is_none() || self.tree.nodes[known].has_an_estimate;
        if known.is_some_and(gains_nothing) || !bound.is_above(cost) || !problem.allows_steps(depth) {
            return None;
        }
        let (mut position, is_preferred) = (parent.position.clone(), edge.is_preferred);
        position.follow(task, &parent.state, &edge);
        self.account.charge((WORK_PER_NODE + position.bytes() / WORDS_PER_WORK) as Work);
        let (number, roles) = (known.unwrap_or(self.tree.nodes.len()), self.roles(&position));
        if known.is_none() {
            let (parent, weight) = (Some((parent.number, parent.list)), from.weight + self.weight_of(&edge.labels));
            self.add_node(Node { parent, edge, depth, cost, weight, ..Node::default() }, &position, &roles, digest);
        }
        if let Some(estimate) = parent.estimate {
            self.tree.enqueue_after(estimate, is_preferred, number, &position, &roles);
        }
        (known.is_none() && position.open_goals == 0).then(|| self.tree.plan_to(number))
    }
}

impl Engine for BestFirst<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let before = self.account.work();
        let is_stuck = self.restarts.is_stuck(before) || self.bytes() > self.context.slot.memory / 2;
        let Some((list, key, number)) = self.tree.open_lists.pop().filter(|_| !is_stuck) else {
            return Ok(self.restart());
        };
        let plan = self.visit(list, key, number)?;
        self.tree.open_lists.account(list).charge(self.account.work() - before);
        Ok(plan.map_or(Progress::Running, Progress::Found))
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
