//! The subplans so far, and the goals that they have protected.

use crate::analysis::{causal_goal_order, goal_predecessors, stable_predecessors};
use crate::encode::Model;
use crate::engines::Problem;
use crate::run::{Monitor, Result};
use crate::task::{Cost, Fact, FactorId, FoundBy, State, sorted_set};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GoalOrder {
    /// Only what mutexes and the causal graph show. The solver picks among the rest.
    Loose,
    /// A total order that keeps labels harmless for as long as it can.
    Stable,
}

/// A state on the way.
pub(super) struct Waypoint {
    pub state: Vec<State>,
    /// The factors whose goals hold here, and must at the next waypoint.
    pub protected: Vec<bool>,
    /// The landmarks that were reached since the last goal. None is aimed at twice.
    pub passed: Vec<Fact>,
    /// How many subplans from here ended in a dead end.
    dead_ends: usize,
    /// From the waypoint before.
    subplan: Model,
    /// Of all subplans up to here.
    cost: Cost,
}

pub(super) struct Path<'a> {
    problem: Problem<'a>,
    /// The factors that have a goal.
    pub goals: Vec<FactorId>,
    predecessors: Vec<Vec<FactorId>>,
    /// The first is the initial state.
    waypoints: Vec<Waypoint>,
}

impl<'a> Path<'a> {
    pub fn new(problem: Problem<'a>, order: GoalOrder, monitor: &Monitor) -> Result<Self> {
        let task = problem.task;
        let mut predecessors = match problem.mutexes.filter(|_| problem.settings.tune.goal_order > 0) {
            Some(mutexes) => goal_predecessors(task, mutexes, monitor)?,
            None => vec![Vec::new(); task.factor_count()],
        };
        if order == GoalOrder::Stable {
            predecessors = stable_predecessors(task, &predecessors, monitor)?;
        } else if problem.settings.tune.causal_order > 0 {
            causal_goal_order(task, monitor)?
                .into_iter()
                .for_each(|(first, then)| predecessors[then.index()].push(first));
        }
        let mut path = Self { problem, goals: task.factors_with_goal(), predecessors, waypoints: Vec::new() };
        path.arrive(task.initial_state(), vec![false; task.factor_count()], Vec::new(), Model::default());
        Ok(path)
    }

    pub fn here(&self) -> &Waypoint {
        self.waypoints.last().expect("the initial state stays")
    }

    pub fn subplan_count(&self) -> usize {
        self.waypoints.len() - 1
    }

    /// The steps of all subplans.
    pub fn horizon(&self) -> usize {
        self.waypoints.iter().map(|waypoint| waypoint.subplan.horizon).sum()
    }

    pub fn cost(&self) -> Cost {
        self.here().cost
    }

    pub fn protected(&self) -> Vec<FactorId> {
        self.goals.iter().copied().filter(|goal| self.here().protected[goal.index()]).collect()
    }

    /// The next subplan need not keep these goals.
    pub fn release(&mut self, goals: &[FactorId]) {
        let here = self.waypoints.last_mut().expect("the initial state stays");
        goals.iter().for_each(|goal| here.protected[goal.index()] = false);
    }

    pub fn holds(&self, goal: FactorId, state: &[State]) -> bool {
        self.problem.task.factor(goal).is_goal(state[goal.index()])
    }

    /// False for a fact that only the plain view has.
    pub fn has_fact(&self, fact: Fact) -> bool {
        fact.index() < self.problem.task.fact_count()
    }

    pub fn is_complete(&self) -> bool {
        self.problem.task.holds_goals(&self.goals, &self.here().state)
    }

    /// How many goals that come before `goal` are not protected.
    pub fn waits_for(&self, goal: FactorId, protected: &[bool]) -> usize {
        self.predecessors[goal.index()].iter().filter(|first| !protected[first.index()]).count()
    }

    /// For the case that no plan follows.
    pub fn note_prefix(&self) {
        let holding = self.goals.iter().filter(|&&goal| self.holds(goal, &self.here().state)).count();
        self.problem.analyses.note_prefix(holding, FoundBy::Agenda, || self.plan());
    }

    pub fn go_back(&mut self, subplans: usize) {
        self.note_prefix();
        self.waypoints.truncate(self.waypoints.len() - subplans);
    }

    /// For those of the `facts` that hold at the start, how many subplans ago they last held. Ascending, and each once.
    pub fn subplans_since_losing(&self, facts: &[Fact]) -> Vec<usize> {
        let located = facts.iter().map(|&fact| self.problem.task.locate(fact));
        let initial = located.filter(|&(factor, state)| self.waypoints[0].state[factor.index()] == state);
        sorted_set(initial.filter_map(|(factor, state)| {
            self.waypoints.iter().rev().position(|waypoint| waypoint.state[factor.index()] == state)
        }))
    }

    /// How many subplans from the waypoint before this one have ended in a dead end.
    pub fn earlier_dead_ends(&self) -> usize {
        self.waypoints.iter().rev().nth(1).map_or(0, |waypoint| waypoint.dead_ends)
    }

    /// Notes one more dead end from here, and returns their number.
    pub fn count_dead_end(&mut self) -> usize {
        let here = self.waypoints.last_mut().expect("the initial state stays");
        here.dead_ends += 1;
        here.dead_ends
    }

    /// Adds a subplan that aimed at `goals` and `landmarks`, unless its end breaks a mutex.
    pub fn extend(&mut self, subplan: Model, goals: &[FactorId], landmarks: &[Fact]) -> bool {
        let Problem { task, mutexes, .. } = self.problem;
        let mut state = self.here().state.clone();
        task.assign(&mut state, subplan.end.iter().copied());
        if mutexes.is_some_and(|mutexes| !mutexes.allows_changes(task, &state, subplan.end.iter().copied())) {
            return false;
        }
        let mut protected = self.here().protected.clone();
        goals.iter().for_each(|&goal| protected[goal.index()] = self.holds(goal, &state));
        let mut passed = Vec::new();
        if protected == self.here().protected {
            passed.extend(self.here().passed.iter().chain(landmarks.iter().filter(|fact| subplan.end.contains(fact))));
        }
        self.arrive(state, protected, passed, subplan);
        true
    }

    /// Also protects each goal that happens to hold and waits for no other.
    fn arrive(&mut self, state: Vec<State>, mut protected: Vec<bool>, passed: Vec<Fact>, subplan: Model) {
        let mut holding: Vec<_> =
            self.goals.iter().copied().filter(|&goal| !protected[goal.index()] && self.holds(goal, &state)).collect();
        let mut waiting = usize::MAX;
        while holding.len() < waiting {
            waiting = holding.len();
            holding.retain(|&goal| {
                protected[goal.index()] = self.waits_for(goal, &protected) == 0;
                !protected[goal.index()]
            });
        }
        let cost = self.waypoints.last().map_or(Cost(0), |last| last.cost) + self.problem.task.cost_of(&subplan.labels);
        self.waypoints.push(Waypoint { state, protected, passed, dead_ends: 0, subplan, cost });
    }

    /// All subplans as one.
    pub fn plan(&self) -> Model {
        Model::joined(self.waypoints.iter().map(|waypoint| &waypoint.subplan))
    }
}

impl Drop for Path<'_> {
    fn drop(&mut self) {
        if !self.is_complete() {
            self.note_prefix();
        }
    }
}
