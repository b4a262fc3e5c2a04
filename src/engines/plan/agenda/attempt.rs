//! The formulas for one subplan: ever wider sets of labels, each in one solver at a growing horizon, with equal effort.

use super::path::Waypoint;
use super::subgoal::Subgoal;
use crate::analysis::{Exploration, UNREACHED, labels_near};
use crate::encode::{Encoding, Formula, Model, Verdict, building_work, bytes_needed};
use crate::engines::plan::subplans::{Context, Subplan, SubplanKind};
use crate::run::{Result, Work};
use crate::task::{Fact, FactorId, Label};

/// The first set is one and a half times the relaxed plan, and each set this many times the one before.
const WIDENING: usize = 3;
const FEWEST_LABELS: usize = 10;
/// The next set is due once each has had the work of building this many steps of the widest.
const STEPS_BEFORE_WIDENING: Work = 10;
/// Where no more labels lie near, all come next. That may be far more, so it also waits for this much work for each.
const WORK_PER_LABEL_BEFORE_WIDENING: Work = 20;
/// A set that fails at this horizon more likely lacks a label than a step.
const NARROW_HORIZON: usize = 10;
/// With all labels, failing at this horizon suggests a dead end. Each failure of the agenda adds to it.
const WIDE_HORIZON: usize = 24;

/// What the relaxed distances of an attempt cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    WholeTask,
    /// So a failure says nothing.
    Nearby,
}

pub(super) struct Attempt {
    distances: Exploration,
    pub scope: Scope,
    pub subgoal: Subgoal,
    label_sets: Vec<LabelSet>,
    /// How many labels the widest set so far has.
    widest: usize,
    /// The work that each set gets before the next one is made.
    widening_due: Work,
    can_widen: bool,
    pub spent: Work,
}

struct LabelSet {
    subplan: Subplan,
    encoding: Encoding,
    formula: Formula,
    longest: usize,
}

impl LabelSet {
    fn bytes(&self) -> u64 {
        bytes_needed(&self.encoding, self.formula.horizon())
    }
}

pub(super) enum Status {
    Running,
    Reached(Model),
    Failed,
}

impl Attempt {
    pub fn new(distances: Exploration, subgoal: Subgoal, scope: Scope) -> Self {
        Self {
            distances,
            scope,
            subgoal,
            label_sets: Vec::new(),
            widest: 0,
            widening_due: 0,
            can_widen: true,
            spent: 0,
        }
    }

    /// Frees the formulas.
    pub fn into_subgoal(self) -> Subgoal {
        self.subgoal
    }

    pub fn advance(&mut self, context: &Context, start: &Waypoint) -> Result<Status> {
        let least_spent =
            self.label_sets.iter().enumerate().map(|(index, label_set)| (label_set.formula.spent(), index)).min();
        if self.can_widen && least_spent.is_none_or(|(spent, _)| spent >= self.widening_due) {
            return self.widen(context, start).map(|()| Status::Running);
        }
        let Some((before, index)) = least_spent else { return Ok(Status::Failed) };
        let slot = &context.slot;
        let room = slot.memory.saturating_sub(self.bytes());
        let LabelSet { subplan, encoding, formula, longest } = &mut self.label_sets[index];
        let verdict = formula.solve(encoding, slot.monitor)?;
        self.spent += formula.spent() - before;
        let horizon = formula.horizon();
        let more = 1 + horizon / 3;
        match verdict {
            Verdict::Open => {}
            Verdict::Plan(found) => {
                context
                    .detail(format_args!("a subplan of {horizon} steps from {} labels", subplan.subtask.labels.len()));
                return Ok(Status::Reached(subplan.reconstruct(context, found, subplan.subgoal())));
            }
            Verdict::Refuted if horizon < *longest && bytes_needed(encoding, more) <= room => {
                self.spent += building_work(encoding, more);
                formula.raise_horizon(encoding, horizon + more, slot.monitor)?;
            }
            Verdict::Refuted => drop(self.label_sets.remove(index)),
        }
        Ok(Status::Running)
    }

    pub fn bytes(&self) -> u64 {
        self.label_sets.iter().map(LabelSet::bytes).sum()
    }

    /// Gives up the largest formula.
    pub fn make_room(&mut self) {
        self.label_sets.sort_by_key(LabelSet::bytes);
        self.label_sets.pop();
        self.can_widen = false;
    }

    fn widen(&mut self, context: &Context, start: &Waypoint) -> Result<()> {
        let (task, monitor) = (context.problem.task, context.slot.monitor);
        let (mut labels, are_all) = context.guided(|| self.wider_labels(context, start));
        self.spent += (task.label_count() + 4 * task.fact_count()) as Work;
        let least_due = WORK_PER_LABEL_BEFORE_WIDENING * labels.len() as Work;
        if are_all && !self.label_sets.is_empty() && self.widening_due < least_due {
            self.widening_due = least_due;
            return Ok(());
        }
        self.can_widen = !are_all;
        // The order by relaxed distance is a good one for the first try.
        if context.failure_count > 0 || context.problem.settings.random_seed.0 > 0 {
            context.random.clone().shuffle(&mut labels);
        }
        let is_narrow = self.can_widen || self.scope == Scope::Nearby;
        let kind =
            if is_narrow { SubplanKind::Within(&self.distances, self.radius(&labels)) } else { SubplanKind::Long };
        let (subplan, encoding) =
            Subplan::encoded(context, &start.state, &start.protected, &labels, &self.subgoal.facts(task), kind)?;
        (self.widest, self.widening_due) = (labels.len(), STEPS_BEFORE_WIDENING * building_work(&encoding, 1));
        self.spent += building_work(&encoding, 1);
        if self.bytes() + bytes_needed(&encoding, 1) > context.slot.memory {
            self.can_widen = false;
        } else if encoding.can_reach_goal() {
            let mut formula = Formula::new(&encoding, context.problem.settings, monitor)?;
            formula.raise_horizon(&encoding, 1, monitor)?;
            self.spent += formula.spent();
            let max_horizon = if is_narrow { NARROW_HORIZON } else { WIDE_HORIZON + context.failure_count };
            let longest =
                usize::try_from(subplan.subtask.task.product_size() - 1).unwrap_or(usize::MAX).min(max_horizon);
            self.label_sets.push(LabelSet { subplan, encoding, formula, longest });
        }
        Ok(())
    }

    /// The relaxed distance of the furthest fact that a subplan over these labels is likely to pass, there and back.
    fn radius(&self, labels: &[Label]) -> u32 {
        let distances = labels.iter().map(|label| self.distances.labels[label.index()]);
        let furthest = distances.fold(self.subgoal.distance, u32::max);
        furthest.saturating_mul(2).saturating_add(labels.len() as u32).min(UNREACHED - 1)
    }

    /// The subplan needs one fact of each list.
    fn targets(&self, context: &Context) -> Vec<Vec<Fact>> {
        let task = context.problem.task;
        let heeded = context
            .goal_conditions
            .iter()
            .filter(|condition| condition.goals.iter().any(|goal| self.subgoal.goals.contains(goal)));
        let mut targets = vec![self.subgoal.facts(task)];
        targets.extend(heeded.map(|condition| condition.achievable.clone()));
        targets
    }

    /// Also whether they are all that the exploration has reached.
    fn wider_labels(&self, context: &Context, start: &Waypoint) -> (Vec<Label>, bool) {
        let task = context.problem.task;
        let wanted = |relaxed_plan: usize| (relaxed_plan * 3 / 2).max(self.widest * WIDENING).max(FEWEST_LABELS);
        let restored = |factor: FactorId| {
            (start.protected.get(factor.index()) == Some(&true)).then(|| task.goal_facts(factor)).into_iter().flatten()
        };
        let near = labels_near(
            &context.graph,
            &self.distances,
            self.targets(context).into_iter().map(Vec::into_iter),
            restored,
            wanted,
            task.label_count(),
        );
        let reachable = task.labels().filter(|label| self.distances.labels[label.index()] != UNREACHED);
        let is_a_step = near.len() > self.widest && 2 * near.len() <= reachable.clone().count();
        if is_a_step { (near, false) } else { (reachable.collect(), true) }
    }
}
