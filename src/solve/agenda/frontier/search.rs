//! Which stop is extended next, and when the frontier starts anew.
//!
//! A stop gets its own relaxed plan only once a lane picks it. If it then looks worse than it did, it waits again.

use super::lanes::{Key, Lane, Lanes};
use super::scouting::{Vantage, scout};
use super::stops::{Estimate, Position, Stop, way_to};
use crate::analysis::{Novelty, Outlook, UNDOING_PRICE, all_landmarks};
use crate::error::Result;
use crate::options::StepKind;
use crate::solve::account::Account;
use crate::solve::agenda::context::Context;
use crate::solve::problem::{Found, Problem};
use crate::solve::strategy::{Progress, Slot, Strategy, Work};
use crate::task::{FactorId, State, scramble};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

/// The work without a record after which it starts anew: this much, and this much for each part of the task.
const PATIENCE: Work = 30_000_000;
const PATIENCE_PER_PART: Work = 200;
/// Each new start adds this share to the patience.
const PATIENCE_GROWTH: f64 = 1.4;
const MAX_STARTS: usize = 50;
/// The work up to the least distance of all runs is charged by this fraction.
const RECORD_DISCOUNT: Work = 3;
const LANDMARK_PASSES: usize = 30;
/// This many extensions count as its first try.
const FIRST_TRY: usize = 20;
/// A stop with its leg and its places in the lanes.
const STOP_BYTES: usize = 700;

pub(in crate::solve) struct Frontier<'a> {
    context: Context<'a>,
    goals: Vec<FactorId>,
    start: Position,
    run: Run,
    starts: usize,
    extensions: usize,
    patience: Work,
    spent: Work,
    /// The least distance of all runs.
    nearest: usize,
    account: Account,
}

/// What lasts from one start to the next.
#[derive(Default)]
struct Run {
    stops: Vec<Stop>,
    /// Digests of states. Two that collide only cost a stop.
    seen: FxHashSet<u64>,
    novelty: Novelty,
    /// How many stops there are of each depth and distance.
    kinds: FxHashMap<(usize, usize), usize>,
    lanes: Lanes,
    /// The least distance, and the fewest milestones ahead.
    records: Option<(usize, usize)>,
    /// What the frontier had spent at the start, and at the last record.
    began_at: Work,
    advanced_at: Work,
}

impl<'a> Frontier<'a> {
    pub fn new(problem: Problem<'a>, steps: StepKind, slot: Slot<'a>) -> Self {
        let (task, context) = (problem.task, Context::new(problem, steps, slot));
        let (graph, goals, state) = (&context.graph, task.factors_with_goal(), task.initial_state());
        let (found, passes) = context.guided(|| {
            let outlook = Outlook::new(graph, &goals, &state, &[], 0);
            outlook.map(|outlook| all_landmarks(graph, &outlook.distances, &goals, LANDMARK_PASSES)).unwrap_or_default()
        });
        let mut landmarks = FixedBitSet::with_capacity(task.fact_count());
        landmarks.extend(found.iter().map(|fact| fact.index()).filter(|&fact| fact < task.fact_count()));
        let (spent, mut account) = (((1 + passes) * graph.size()) as Work, Account::default());
        account.charge(spent);
        Self {
            goals,
            start: Position { state, landmarks },
            run: Run::default(),
            starts: 0,
            nearest: usize::MAX,
            account,
            extensions: 0,
            patience: PATIENCE + PATIENCE_PER_PART * graph.size() as Work,
            spent,
            context,
        }
    }

    /// A run that has made no progress for long is mostly caught among dead ends, and another has other luck.
    fn start_anew(&mut self) -> Progress {
        if self.starts == MAX_STARTS {
            return Progress::GaveUp;
        }
        if self.starts > 0 {
            self.context.detail(format_args!("starting anew after {} stops", self.run.stops.len()));
            self.patience = (self.patience as f64 * PATIENCE_GROWTH) as Work;
        }
        self.starts += 1;
        self.run = Run { began_at: self.spent, advanced_at: self.spent, ..Run::default() };
        self.arrive(None, &self.start.clone(), Found::default(), Lane::Nearest)
            .map_or(Progress::Running, Progress::Found)
    }

    fn is_stuck(&self) -> bool {
        let Run { began_at, advanced_at, .. } = self.run;
        self.spent - advanced_at > self.patience.max(advanced_at - began_at) || self.bytes() > self.context.slot.memory
    }

    fn held_goals(&self, state: &[State]) -> impl Iterator<Item = FactorId> {
        self.goals.iter().copied().filter(|&goal| self.context.problem.task.factor(goal).is_goal(state[goal.index()]))
    }

    /// Makes a stop of the leg's end, if that is new and of use. Returns the plan if it is a goal.
    fn arrive(&mut self, parent: Option<usize>, from: &Position, mut leg: Found, origin: Lane) -> Option<Found> {
        let Problem { task, mutexes, bound, settings, .. } = self.context.problem;
        self.spent += 4 * task.factor_count() as Work;
        let Position { state, landmarks } = from.after(task, &[&leg]);
        leg.end = task
            .facts_of(&state)
            .zip(task.facts_of(&from.state))
            .filter(|(new, old)| new != old)
            .map(|(new, _)| new)
            .collect();
        let (cost, depth, estimate) = parent
            .map(|parent| &self.run.stops[parent])
            .map_or_else(Default::default, |parent| (parent.cost, parent.depth + 1, parent.estimate));
        let cost = cost + task.cost_of(&leg.labels);
        let digest = task.facts_of(&state).fold(0, |digest, fact| digest ^ scramble(fact.0.into()));
        if bound.is_some_and(|bound| cost >= bound)
            || !self.run.seen.insert(digest)
            || mutexes.is_some_and(|mutexes| !mutexes.allows_changes(task, &state, leg.end.iter().copied()))
        {
            return None;
        }
        let (open_goals, landmarks_ahead) =
            (self.goals.len() - self.held_goals(&state).count(), landmarks.count_ones(..));
        let stop = Stop {
            parent,
            leg,
            origin,
            cost,
            depth,
            open_goals,
            landmarks_ahead,
            estimate,
            is_looked_at: false,
            is_done: [false; 2],
        };
        let Run { stops, novelty, kinds, lanes, .. } = &mut self.run;
        let (number, of_its_kind) = (stops.len(), kinds.entry((depth, estimate.distance)).or_default());
        *of_its_kind += 1;
        stop.line_up(lanes, &[Lane::Nearest, Lane::Milestones], number);
        lanes.push(
            Lane::Novel,
            [novelty.note(task, stop.class(), &state).into(), open_goals, estimate.distance],
            number,
        );
        lanes.push(Lane::Varied, [*of_its_kind, scramble(digest ^ self.context.random) as usize, 0], number);
        stops.push(stop);
        let plan = (open_goals == 0).then(|| Found::joined(way_to(stops, number).into_iter()));
        plan.filter(|plan| settings.max_horizon.is_none_or(|most| plan.horizon as u64 <= most))
    }

    /// Nothing for a dead end.
    fn look_at(&mut self, number: usize, state: &[State]) -> Option<Outlook> {
        let (context, held) = (&self.context, Vec::from_iter(self.held_goals(state)));
        self.spent += context.graph.size() as Work;
        let outlook = context.guided(|| Outlook::new(&context.graph, &self.goals, state, &held, UNDOING_PRICE));
        let stop = &mut self.run.stops[number];
        let Some(outlook) = outlook else {
            stop.is_done = [true; 2];
            return None;
        };
        if !std::mem::replace(&mut stop.is_looked_at, true) {
            stop.estimate = Estimate { distance: outlook.distance(), doomed_goals: outlook.doomed.len() };
            stop.line_up(&mut self.run.lanes, &[Lane::Nearest, Lane::Milestones, Lane::Wide], number);
            self.note_records(number);
        }
        Some(outlook)
    }

    fn note_records(&mut self, number: usize) {
        let (run, slot) = (&mut self.run, &self.context.slot);
        let (distance, milestones) = (run.stops[number].estimate.distance, run.stops[number].milestones_ahead());
        let (nearest, fewest) = run.records.unwrap_or((usize::MAX, usize::MAX));
        if distance < nearest {
            self.context.detail(format_args!("distance {distance} after {} stops", run.stops.len()));
            slot.show(format!("{} at distance {distance}", slot.name));
        }
        if distance < self.nearest {
            self.nearest = distance;
            self.account.reward(RECORD_DISCOUNT);
        }
        if distance < nearest || milestones < fewest {
            (run.records, run.advanced_at) = (Some((distance.min(nearest), milestones.min(fewest))), self.spent);
            run.lanes.reward(run.stops[number].origin);
        }
    }

    fn extend(&mut self, lane: Lane, key: Key, number: usize) -> Result<Progress> {
        let is_wide = lane == Lane::Wide;
        let is_due = |stop: &Stop| !stop.is_done[usize::from(is_wide)] && stop.key(lane).is_none_or(|now| now <= key);
        if !is_due(&self.run.stops[number]) {
            return Ok(Progress::Running);
        }
        let way = way_to(&self.run.stops, number);
        self.spent += 20 * way.iter().map(|leg| leg.labels.len() as Work).sum::<Work>();
        let position = self.start.after(self.context.problem.task, &way);
        let Some(outlook) = self.look_at(number, &position.state).filter(|_| is_due(&self.run.stops[number])) else {
            return Ok(Progress::Running);
        };
        self.extensions += 1;
        self.context.shuffle();
        let (stop, novelty) = (&mut self.run.stops[number], &self.run.novelty);
        stop.is_done[usize::from(is_wide)] = true;
        let vantage =
            Vantage { position: &position, outlook: &outlook, is_new: &|fact| !novelty.has_seen(stop.class(), fact) };
        // Every other run goes wider still.
        let width = if is_wide { 2 - self.starts as u32 % 2 } else { 0 };
        let (legs, work) = scout(&self.context, &self.goals, &vantage, width)?;
        self.spent += work;
        let plan = legs.into_iter().find_map(|leg| self.arrive(Some(number), &position, leg, lane));
        Ok(plan.map_or(Progress::Running, Progress::Found))
    }
}

impl Strategy for Frontier<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let Some((lane, key, number)) = self.run.lanes.pop().filter(|_| !self.is_stuck()) else {
            return Ok(self.start_anew());
        };
        let before = self.spent;
        let progress = self.extend(lane, key, number);
        if self.spent > before {
            self.run.lanes.charge(lane, self.spent - before);
            self.account.charge(self.spent - before);
        }
        progress
    }

    fn spent(&self) -> Work {
        self.account.total()
    }

    fn work(&self) -> Work {
        self.account.work
    }

    fn bytes(&self) -> u64 {
        (self.run.stops.len() * STOP_BYTES) as u64
    }

    fn make_room(&mut self) {
        self.run = Run::default();
    }

    fn deserves_overtime(&self) -> bool {
        self.starts <= 1 && self.extensions < FIRST_TRY
    }
}
