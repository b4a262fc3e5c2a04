//! What all subplans of one strategy share.

use crate::analysis::{Evaluation, Facts, RelaxedGraph, Resource, all_landmarks, set_of};
use crate::engines::{Problem, Slot};
use crate::run::{Activity, Levers, StepKind, Work};
use crate::task::{Fact, FactorId, State, Task};
use fastrand::Rng;
use std::collections::VecDeque;

const LANDMARK_PASSES: usize = 30;

/// A clause that must hold before some goals are protected, or else they block another goal.
pub(in crate::engines::plan) struct GoalCondition {
    pub goals: Vec<FactorId>,
    /// Ascending.
    pub clause: Vec<Fact>,
    /// The facts of the clause that can hold together with the goals.
    pub achievable: Vec<Fact>,
}

pub(in crate::engines::plan) struct Context<'a> {
    pub problem: Problem<'a>,
    pub steps: StepKind,
    pub slot: Slot<'a>,
    pub graph: RelaxedGraph<'a>,
    pub resources: &'a [Resource],
    /// Clauses that every state on a plan satisfies, each ascending.
    pub learned: VecDeque<Vec<Fact>>,
    /// Clauses that hold on a plan if it never undoes a protected goal. They are dropped at each failure.
    pub goal_conditions: Vec<GoalCondition>,
    pub failure_count: usize,
    pub random: Rng,
}

/// Under a bound, relaxed plans avoid costly labels. One of the median cost counts as this many labels more than the
/// cheapest, and the others in proportion.
const MEDIAN_PENALTY: u64 = 4;
const MAX_PENALTY: u64 = 1000;

fn penalties_for_costs(task: &Task) -> impl Iterator<Item = u32> {
    let mut positive = Vec::from_iter(task.costs().iter().copied().filter(|&cost| cost > 0));
    positive.sort_unstable();
    let (least, median) = (
        task.costs().iter().copied().min().unwrap_or(0),
        positive.get(positive.len() / 2).map_or(1, |&cost| u64::from(cost)),
    );
    task.costs()
        .iter()
        .map(move |&cost| (MEDIAN_PENALTY * u64::from(cost - least)).div_ceil(median).min(MAX_PENALTY) as u32)
}

impl<'a> Context<'a> {
    pub fn new(problem: Problem<'a>, steps: StepKind, slot: Slot<'a>) -> Self {
        let resources = problem.analyses.resources(problem.task, problem.settings.tune.resources);
        if !resources.is_empty() {
            slot.monitor.detail(format!("{}: treating {} factors as resources", slot.name, resources.len()));
        }
        let mut penalties = Resource::penalties(resources, problem.task);
        if problem.bound.is_finite() {
            penalties.iter_mut().zip(penalties_for_costs(problem.task)).for_each(|(penalty, more)| *penalty += more);
        }
        let graph = RelaxedGraph::new(problem.analyses.plain_view(problem.task)).with_penalties(&penalties);
        let graph = graph.with_rates(problem.analyses.rates(problem.task));
        let random = Rng::with_seed(problem.settings.random_seed.0 as u64);
        Self {
            problem,
            steps,
            slot,
            graph,
            resources,
            learned: VecDeque::new(),
            goal_conditions: Vec::new(),
            failure_count: 0,
            random,
        }
    }

    pub fn levers(&self) -> &Levers {
        &self.problem.settings.tune
    }

    /// The landmarks of the initial state that are no goals, with the work.
    pub fn landmarks(&self, goals: &[FactorId]) -> (Facts, Work) {
        let (task, graph) = (self.problem.task, &self.graph);
        let (found, passes) = self.guided(|| {
            let evaluate = || Evaluation::new(graph, goals, &task.initial_state(), &[], 0, true);
            let evaluation = (self.levers().landmarks > 0).then(evaluate).flatten();
            evaluation.map(|start| all_landmarks(graph, &start.distances, goals, LANDMARK_PASSES)).unwrap_or_default()
        });
        let real = found.into_iter().filter(|fact| fact.index() < task.fact_count());
        (set_of(task.fact_count(), real), ((1 + passes) * graph.size()) as Work)
    }

    /// The relaxed plan from `state`, which avoids undoing the `goals` that hold. Nothing for a dead end. With the work.
    pub fn evaluate(
        &self,
        goals: &[FactorId],
        state: &[State],
        needs_all_distances: bool,
    ) -> (Option<Evaluation>, Work) {
        let holds = |goal: &FactorId| self.problem.task.factor(*goal).is_goal(state[goal.index()]);
        let (held, penalty) =
            (Vec::from_iter(goals.iter().copied().filter(holds)), self.levers().undoing_penalty as u32);
        let evaluation =
            self.guided(|| Evaluation::new(&self.graph, goals, state, &held, penalty, needs_all_distances));
        let work = evaluation.as_ref().map_or(self.graph.size(), |evaluation| evaluation.distances.work);
        (evaluation, work as Work)
    }

    /// What every subplan must end with.
    pub fn clauses(&self) -> impl Iterator<Item = &[Fact]> {
        self.learned.iter().chain(self.goal_conditions.iter().map(|condition| &condition.clause)).map(Vec::as_slice)
    }

    /// Times `work` as guidance in the statistics.
    pub fn guided<T>(&self, work: impl FnOnce() -> T) -> T {
        self.slot.monitor.timed(Activity::Guide, work)
    }

    pub fn detail(&self, line: impl std::fmt::Display) {
        self.slot.monitor.detail(format!("{}: {line}", self.slot.name));
    }
}
