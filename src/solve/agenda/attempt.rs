//! The formulas for one leg: ever wider sets of labels, each in one solver at a growing horizon, with equal effort.

use super::aim::Aim;
use super::context::Context;
use super::leg::{Leg, LegKind};
use super::trail::Stop;
use crate::analysis::{Exploration, UNREACHED, labels_near};
use crate::encode::Encoding;
use crate::error::Result;
use crate::solve::formula::{Formula, Verdict, building_work, bytes_needed};
use crate::solve::problem::Found;
use crate::solve::strategy::Work;
use crate::task::{Fact, FactorId, Label};
use rustc_hash::FxHashSet;

/// The first set is half as large again as the relaxed plan, and each set this many times the one before.
const WIDENING: usize = 3;
const FEWEST_LABELS: usize = 10;
/// The next set is due once each has had the work of building this many steps of the widest.
const STEPS_BEFORE_WIDENING: Work = 10;
/// A set that fails at this horizon more likely lacks a label than a step.
const NARROW_HORIZON: usize = 10;
/// With all labels, failing at this horizon suggests a dead end. Each failure of the agenda adds to it.
const WIDE_HORIZON: usize = 24;

pub(super) struct Attempt {
    distances: Exploration,
    pub aim: Aim,
    levels: Vec<Level>,
    /// How many labels the widest set so far has, and what a step of it costs.
    widest: (usize, Work),
    can_widen: bool,
    pub spent: Work,
}

struct Level {
    leg: Leg,
    encoding: Encoding,
    formula: Formula,
    longest: usize,
}

impl Level {
    fn bytes(&self) -> u64 {
        bytes_needed(&self.encoding, self.formula.horizon())
    }
}

pub(super) enum Status {
    Running,
    Reached(Found),
    Failed,
}

impl Attempt {
    pub fn new(distances: Exploration, aim: Aim) -> Self {
        Self { distances, aim, levels: Vec::new(), widest: (0, 0), can_widen: true, spent: 0 }
    }

    /// Frees the formulas.
    pub fn into_aim(self) -> Aim {
        self.aim
    }

    pub fn advance(&mut self, context: &Context, start: &Stop) -> Result<Status> {
        let least_spent = self.levels.iter().enumerate().map(|(index, level)| (level.formula.spent(), index)).min();
        if self.can_widen && least_spent.is_none_or(|(spent, _)| spent >= STEPS_BEFORE_WIDENING * self.widest.1) {
            return self.widen(context, start).map(|()| Status::Running);
        }
        let Some((before, index)) = least_spent else { return Ok(Status::Failed) };
        let slot = &context.slot;
        let room = slot.memory.saturating_sub(self.bytes());
        let Level { leg, encoding, formula, longest } = &mut self.levels[index];
        let verdict = formula.solve(encoding, slot.monitor)?;
        self.spent += formula.spent() - before;
        let horizon = formula.horizon();
        let more = 1 + horizon / 3;
        match verdict {
            Verdict::Open => {}
            Verdict::Plan(found) => {
                context.detail(format_args!("a leg of {horizon} steps from {} labels", leg.subtask.labels.len()));
                return Ok(Status::Reached(leg.lift(context, found, leg.aim())));
            }
            Verdict::Refuted if horizon < *longest && bytes_needed(encoding, more) <= room => {
                self.spent += building_work(encoding, more);
                formula.raise_horizon(encoding, horizon + more, slot.monitor)?;
            }
            Verdict::Refuted => drop(self.levels.remove(index)),
        }
        Ok(Status::Running)
    }

    pub fn bytes(&self) -> u64 {
        self.levels.iter().map(Level::bytes).sum()
    }

    /// Gives up the largest formula.
    pub fn make_room(&mut self) {
        self.levels.sort_by_key(Level::bytes);
        self.levels.pop();
        self.can_widen = false;
    }

    fn widen(&mut self, context: &Context, start: &Stop) -> Result<()> {
        let (task, monitor) = (context.problem.task, context.slot.monitor);
        let mut labels = context.guided(|| self.wider_labels(context, start));
        if context.random != 0 {
            labels.sort_by_cached_key(|label| context.lot(label.0));
        }
        let mut protected = start.protected.clone();
        self.aim.required().iter().for_each(|goal| protected[goal.index()] = true);
        let (leg, encoding) =
            Leg::encoded(context, &start.state, &protected, &labels, &self.aim.facts(task), LegKind::Long)?;
        self.widest = (labels.len(), building_work(&encoding, 1));
        self.spent += self.widest.1 + (task.label_count() + 4 * task.fact_count()) as Work;
        if self.bytes() + bytes_needed(&encoding, 1) > context.slot.memory {
            self.can_widen = false;
        } else if encoding.can_reach_goal() {
            let mut formula = Formula::new(&encoding, context.problem.settings, monitor)?;
            formula.raise_horizon(&encoding, 1, monitor)?;
            self.spent += formula.spent();
            let patient = if self.can_widen { NARROW_HORIZON } else { WIDE_HORIZON + context.failure_count };
            let patient = patient + self.aim.redo.as_ref().map_or(0, |redo| redo.horizon);
            let longest = usize::try_from(leg.subtask.task.product_size() - 1).unwrap_or(usize::MAX).min(patient);
            self.levels.push(Level { leg, encoding, formula, longest });
        }
        Ok(())
    }

    /// The leg needs one fact of each list.
    fn targets(&self, context: &Context) -> Vec<Vec<Fact>> {
        let task = context.problem.task;
        let heeded =
            context.advice.iter().filter(|advice| advice.goals.iter().any(|goal| self.aim.goals.contains(goal)));
        let mut targets = vec![self.aim.facts(task)];
        targets.extend(heeded.map(|advice| advice.remedies.clone()));
        targets.extend(self.aim.required().iter().map(|&goal| task.goal_facts(goal).collect()));
        targets
    }

    fn wider_labels(&mut self, context: &Context, start: &Stop) -> Vec<Label> {
        let task = context.problem.task;
        let wanted = |relaxed_plan: usize| (relaxed_plan * 3 / 2).max(self.widest.0 * WIDENING).max(FEWEST_LABELS);
        let restored = |factor: FactorId| {
            (start.protected.get(factor.index()) == Some(&true)).then(|| task.goal_facts(factor)).into_iter().flatten()
        };
        let mut near = labels_near(
            &context.graph,
            &self.distances,
            self.targets(context).into_iter().map(Vec::into_iter),
            restored,
            wanted,
            task.label_count(),
        );
        if let Some(redo) = &self.aim.redo {
            let mut seen: FxHashSet<Label> = near.iter().copied().collect();
            near.extend(redo.labels.iter().filter(|&&label| seen.insert(label)));
        }
        let reachable = task.labels().filter(|label| self.distances.labels[label.index()] != UNREACHED);
        self.can_widen = near.len() > self.widest.0 && 2 * near.len() <= reachable.clone().count();
        if self.can_widen { near } else { reachable.collect() }
    }
}
