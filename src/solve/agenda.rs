//! The agenda (after Cardellini and Giunchiglia): from the state reached so far, a formula for one more goal.
//!
//! It is fast where plans are long, but greedy. At a dead end it learns a clause and tries again; where it is
//! stuck it backs up, and puts the goal that failed earlier.

use super::attempt::{Attempt, Outcome, Setting};
use super::portfolio::Slot;
use super::{Found, Problem, Progress, Strategy, Work, knob};
use crate::analysis::{self, Combine, Exploration, RelaxedGraph, UNREACHED};
use crate::error::{Error, Result};
use crate::options::Parallelism;
use crate::task::{Fact, FactorId, State, scramble};

pub(super) struct Agenda<'a> {
    setting: Setting<'a>,
    goals: Vec<FactorId>,
    predecessors: Vec<Vec<FactorId>>,
    /// The first is the initial state.
    trail: Vec<Stop>,
    attempt: Option<(Attempt, Aim)>,
    /// The least relaxed distance at which a landmark is worth a leg of its own.
    stride: u32,
    /// For each factor, how often its goal has failed.
    failures: Vec<u32>,
    failure_count: u32,
    patience: Work,
    random: u64,
    spent: Work,
}

/// What an attempt is for: any one of these.
struct Aim {
    goals: Vec<FactorId>,
    landmarks: Vec<Fact>,
    /// The relaxed distance of the nearest.
    distance: u32,
    /// Whether a smaller stride may give a nearer aim.
    can_split: bool,
}

/// A state on the way, and the part of the plan that leads to it from the stop before.
struct Stop {
    state: Vec<State>,
    /// The factors whose goals hold here and at all later stops.
    protected: Vec<bool>,
    /// The landmarks that were reached since the last goal. None is aimed at twice.
    passed: Vec<Fact>,
    leg: Found,
}

impl<'a> Agenda<'a> {
    pub fn new(problem: Problem<'a>, parallelism: Parallelism, slot: Slot<'a>) -> Result<Self> {
        let task = problem.task;
        let predecessors = match problem.mutexes {
            Some(mutexes) => analysis::goal_predecessors(task, mutexes, slot.monitor)?,
            None => vec![Vec::new(); task.factor_count()],
        };
        let graph = RelaxedGraph::new(task);
        let mut agenda = Self {
            goals: task.numbered_factors().filter(|(_, factor)| factor.has_goal()).map(|(id, _)| id).collect(),
            predecessors,
            trail: Vec::new(),
            attempt: None,
            stride: UNREACHED,
            failures: vec![0; task.factor_count()],
            failure_count: 0,
            patience: (knob("PAT", 20e6) + knob("PATG", 200.0) * graph.size() as f64) as Work,
            random: problem.settings.random_seed.0 as u64,
            spent: 0,
            setting: Setting { problem, parallelism, slot, graph, learned: Vec::new() },
        };
        agenda.arrive(task.initial_state(), vec![false; task.factor_count()], Vec::new(), Found::default());
        Ok(agenda)
    }

    fn here(&self) -> &Stop {
        self.trail.last().expect("the initial state stays")
    }

    /// Protects each goal that holds and that no open goal comes before.
    fn arrive(&mut self, state: Vec<State>, mut protected: Vec<bool>, passed: Vec<Fact>, leg: Found) {
        let task = self.setting.problem.task;
        let mut holding: Vec<_> = self
            .goals
            .iter()
            .filter(|&&goal| !protected[goal.index()] && task.factor(goal).is_goal(state[goal.index()]))
            .collect();
        loop {
            let open = holding.len();
            holding.retain(|goal| {
                protected[goal.index()] = self.predecessors[goal.index()].iter().all(|first| protected[first.index()]);
                !protected[goal.index()]
            });
            if holding.len() == open {
                break;
            }
        }
        self.trail.push(Stop { state, protected, passed, leg });
    }

    fn distance(&self, costs: &Exploration, goal: FactorId) -> u32 {
        self.setting.problem.task.goal_facts(goal).map(|fact| costs.facts[fact.index()]).min().unwrap_or(UNREACHED)
    }

    fn draw(&mut self, below: usize) -> usize {
        self.random = scramble(self.random);
        (self.random % below as u64) as usize
    }

    /// Starts on the next goal, or takes the last leg back if it led to a dead end.
    fn look_around(&mut self) -> Result<Progress> {
        let task = self.setting.problem.task;
        let state = self.here().state.clone();
        if self.goals.iter().all(|&goal| task.factor(goal).is_goal(state[goal.index()])) {
            return Ok(self.finish());
        }
        let costs = self.setting.graph.explore(&state, Combine::Sum);
        self.spent += self.setting.graph.size() as Work;
        if let Some(&lost) = self.goals.iter().find(|&&goal| self.distance(&costs, goal) == UNREACHED) {
            if self.trail.len() == 1 {
                return Err(Error::unsolvable(format_args!("the goal of {} is unreachable", task.factor(lost).name)));
            }
            let (clause, work) =
                analysis::explain_dead_end(&self.setting.graph, &state, lost, 20 * self.setting.graph.size());
            self.setting.slot.monitor.detail(format!(
                "{}: dead end, learned a clause of {} facts",
                self.setting.slot.name,
                clause.len()
            ));
            self.setting.learned.push(clause);
            self.spent += work as Work;
            self.trail.pop();
            if knob("BUMPD", 0.0) > 0.0 {
                self.failures[lost.index()] += 1;
            }
            return Ok(Progress::Running);
        }
        let salt = scramble(self.random);
        let protected = &self.here().protected;
        let open =
            self.goals.iter().copied().filter(|goal| !protected[goal.index()] && self.distance(&costs, *goal) > 0);
        let urgency = |goal: FactorId| {
            let waits_for = self.predecessors[goal.index()].iter().filter(|first| !protected[first.index()]).count();
            let tie = if self.failure_count == 0 && self.setting.problem.settings.random_seed.0 == 0 {
                0
            } else {
                scramble(salt ^ u64::from(goal.0))
            };
            (waits_for, std::cmp::Reverse(self.failures[goal.index()]), self.distance(&costs, goal), tie)
        };
        let mut targets: Vec<FactorId> = open.collect();
        let best = targets.iter().map(|&goal| urgency(goal)).min().expect("some goal does not hold");
        if knob("ANY", 1.0) > 0.0 {
            targets.retain(|&goal| {
                let u = urgency(goal);
                (u.0, u.1) == (best.0, best.1)
            });
        } else {
            targets.retain(|&goal| urgency(goal) == best);
            targets.truncate(1);
        }
        self.setting.slot.show(format!(
            "agenda at {} of {} goals",
            protected.iter().filter(|&&kept| kept).count(),
            self.goals.len()
        ));
        let mut distance = targets.iter().map(|&goal| self.distance(&costs, goal)).min().expect("there is one");
        let mut landmarks = Vec::new();
        let mut can_split = distance > 2 && knob("LM", 1.0) > 0.0;
        if distance > self.stride {
            let passes;
            (landmarks, passes) = analysis::landmarks(&self.setting.graph, &costs, &targets);
            self.spent += (passes * self.setting.graph.size()) as Work;
            let cost = |fact: &Fact| costs.facts[fact.index()];
            landmarks.retain(|fact| !self.here().passed.contains(fact) && cost(fact) < distance && cost(fact) > 1);
            let least = landmarks.iter().map(cost).filter(|&cost| cost <= self.stride).max().unwrap_or(0);
            can_split = landmarks.iter().any(|fact| cost(fact) < least);
            landmarks.retain(|fact| cost(fact) >= least);
            distance = landmarks.iter().map(cost).min().unwrap_or(distance);
        }
        let facts = targets.iter().flat_map(|&goal| task.goal_facts(goal)).chain(landmarks.iter().copied()).collect();
        self.setting.slot.monitor.detail(format!("aim d{distance} g{} l{}", targets.len(), landmarks.len()));
        self.attempt = Some((
            Attempt::new(state, costs, facts, self.here().protected.clone()),
            Aim { goals: targets, landmarks, distance, can_split },
        ));
        Ok(Progress::Running)
    }

    fn finish(&mut self) -> Progress {
        let mut plan = Found::default();
        for Stop { leg, .. } in &self.trail {
            plan.labels.extend(&leg.labels);
            plan.horizon += leg.horizon;
            plan.tally.add(&leg.tally);
        }
        let problem = self.setting.problem;
if problem.bound.is_some() { plan = problem.tidied(plan, self.setting.slot.monitor); }
self.spent += 100 + plan.labels.len().pow(2) as Work;
if problem.bound.is_none_or(|bound| problem.task.cost_of(&plan.labels) < bound) && problem.settings.max_horizon.is_none_or(|most| plan.horizon as u64 <= most) {
    return Progress::Found(plan);
}
if !self.goals.is_empty() { self.back_up(&self.goals.clone()); }
Progress::Running }

    fn follow(&mut self, leg: Found, aim: &Aim) -> Result<()> {
        let targets = &aim.goals;
        let Problem { task, mutexes, .. } = self.setting.problem;
        let mut protected = self.here().protected.clone();

        let mut state = self.here().state.clone();
        for fact in &leg.end {
            let (factor, value) = task.locate(*fact);
            state[factor.index()] = value;
        }
        for target in targets {
            protected[target.index()] = task.factor(*target).is_goal(state[target.index()]);
        }
        if mutexes.is_some_and(|mutexes| !mutexes.allows(task, &state)) {
            self.back_up(targets);
        } else {
            let mut passed = Vec::new();
            if protected == self.here().protected {
                passed = self.here().passed.clone();
                passed.extend(aim.landmarks.iter().filter(|fact| leg.end.contains(fact)));
            }
            self.arrive(state, protected, passed, leg);
        }
        Ok(())
    }

    fn back_up(&mut self, targets: &[FactorId]) {
        let pick = self.draw(targets.len());
        if knob("BUMPALL", 0.0) > 0.0 {
            targets.iter().for_each(|t| self.failures[t.index()] += 1);
        } else {
            self.failures[targets[pick].index()] += 1;
        }
        self.failure_count += 1;
        self.patience = (self.patience as f64 * knob("PATM", 1.15)) as Work;
        let depth = self.trail.len();
        let back = (1 << self.draw(depth.ilog2() as usize + 2)).min(depth - 1);
        self.setting.slot.monitor.detail(format!(
            "{}: stuck after {} legs, going back {back}",
            self.setting.slot.name,
            depth - 1
        ));
        self.trail.truncate(depth - back);
    }
}

impl Strategy for Agenda<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let Some((mut attempt, aim)) = self.attempt.take() else { return self.look_around() };
        let before = attempt.spent;
        let outcome = attempt.advance(&self.setting)?;
        self.spent += attempt.spent - before;
        let patience =
            if aim.can_split { (self.patience as f64 * knob("SPLITP", 0.25)) as Work } else { self.patience };
        match outcome {
            Outcome::Reached(leg) => {
                if attempt.spent < self.patience / knob("EASY", 50.0) as Work {
                    self.stride = self.stride.saturating_add(1 + self.stride / 2);
                }
                self.follow(leg, &aim)?
            }
            Outcome::Running if attempt.spent < patience => self.attempt = Some((attempt, aim)),
            Outcome::Running if aim.can_split => self.stride = aim.distance / 2,
            Outcome::Running | Outcome::Failed => {
                self.setting.slot.monitor.detail(attempt.describe());
                self.stride = self.stride.saturating_mul(4);
                self.back_up(&aim.goals)
            }
        }
        Ok(Progress::Running)
    }

    fn spent(&self) -> Work {
        self.spent
    }

    fn make_room(&mut self) -> bool {
        self.attempt.as_mut().is_some_and(|(attempt, _)| attempt.make_room())
    }
}
