//! What a timed task has beyond its labels: which event each is, how long actions take, and what their events touch.

use super::access::{Access, INCREASES, READS};
use super::expression::{Expression, Variable};
use super::metric::{Measure, Metric, rank_of};
use super::numbers::Numbers;
use super::{Cost, FactorId, Label, Lists, State};
use crate::run::{MAX_TIME, Number, RESOLUTION, Time, USUAL_GAP, in_units, ticks_around};

/// The labels of a split action are named so, before the action's own name.
pub(crate) const START_PREFIX: &str = "start-of-";
pub(crate) const END_PREFIX: &str = "end-of-";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Event {
    /// A durative action from its start to its end, with no other label in between.
    Whole,
    Start,
    /// Of an action that is running already.
    FurtherStart,
    /// With how many copies of the action still run after it.
    End(Copies),
    /// A plain action.
    Instant,
    /// All timed initial literals of one time.
    Literals,
    /// It is no part of the schedule.
    #[default]
    Bookkeeping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Copies {
    None,
    One,
    Several,
}

impl Event {
    pub fn is_a_start(self) -> bool {
        matches!(self, Self::Start | Self::FurtherStart)
    }

    /// Whether the makespan includes it.
    pub fn is_of_an_action(self) -> bool {
        !matches!(self, Self::Literals | Self::Bookkeeping)
    }
}

/// The least and the most of a duration. They are rounded outwards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub least: Time,
    pub most: Time,
}

impl Span {
    /// An action takes no less than the usual gap, or VAL would take its start and its end for simultaneous.
    pub fn stretched(self, gap: Time) -> Self {
        let shortest = gap.min(USUAL_GAP);
        Self { least: self.least.max(shortest), most: self.most.max(shortest) }
    }
}

/// Lower and upper bounds on a duration, which are read where the action starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DurationBounds(pub [Vec<Expression>; 2]);

impl DurationBounds {
    pub fn span(&self, value_of: &impl Fn(Variable) -> Number) -> Span {
        let [lower, upper] = self.0.each_ref().map(|own| own.iter().map(|bound| ticks_around(&bound.value(value_of))));
        Span {
            least: lower.map(|(below, _)| below).fold(0, Time::max),
            most: upper.map(|(_, above)| above).fold(MAX_TIME, Time::min),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.0.iter().flatten().flat_map(Expression::variables)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TimedLabel {
    pub event: Event,
    /// The ground action, whose start and end share this number.
    pub action: u32,
    /// In the initial state. For timed literals it is their time.
    pub span: Span,
    /// Where that depends on the state, its place among the task's bounds.
    pub varying: Option<u32>,
    /// What it adds to a metric that is a sum. The label's cost only guides a search.
    pub price: u32,
}

/// Of an action. A plain action and timed literals have only a start.
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Start,
    Invariant,
    End,
}

/// Which schedules the labels of a task can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    /// Those in which actions run during one that provides something only while it lasts.
    Envelopes,
    /// Also during one whose end needs or takes away what they have to do with.
    Exchanges,
    All,
}

/// What may be concluded from a task about the user's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fidelity {
    pub overlap: Overlap,
    /// Each plan of it that has a schedule is one of the user's task.
    pub is_sound: bool,
    /// Each plan of the user's task is one of it, with its events in the order of their times.
    pub is_complete: bool,
}

/// How the metric depends on the makespan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TimeInMetric {
    /// So many times the makespan is added.
    Weight(Number),
    /// It stands in place of this variable.
    Variable(Variable),
}

impl Default for TimeInMetric {
    fn default() -> Self {
        Self::Weight(Number::ZERO)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Timing {
    pub labels: Vec<TimedLabel>,
    pub varying: Vec<DurationBounds>,
    /// For each action, one list for each phase.
    pub accesses: Lists<Access>,
    pub resource_count: usize,
    /// Those that do not depend on the state, if some others do. Proofs go by them. Their resources have numbers of their own.
    pub sure_accesses: Option<Lists<Access>>,
    /// The labels of the timed literals, in the order of their times.
    pub literals: Vec<Label>,
    /// For each resource, the timed literals that change it, each with its place among them.
    pub changes_by_literals: Lists<(u32, Access)>,
    /// Whether a plan may have no schedule.
    pub is_constrained: bool,
    /// Nothing for `auto`.
    pub epsilon: Option<Time>,
    /// Its goal is that all actions have ended. That is none of the user's goals, and no plan may miss it.
    pub closing: Option<FactorId>,
    /// The task's metric, and its two parts.
    pub metric: Metric,
    pub untimed_part: Measure,
    pub timed_part: TimeInMetric,
    /// Whether the untimed part is a constant.
    pub is_without_prices: bool,
    pub fidelity: Fidelity,
    /// While one of these factors is in no goal state, no event may be later than its time. Only proofs go by them.
    pub deadlines: Vec<(FactorId, Time)>,
}

impl TimedLabel {
    fn among(self, accesses: &Lists<Access>, phase: Phase) -> &[Access] {
        if self.event == Event::Bookkeeping { &[] } else { &accesses[3 * self.action as usize + phase as usize] }
    }
}

impl Timing {
    /// One that another task has added is bookkeeping.
    pub fn label(&self, label: Label) -> TimedLabel {
        self.labels.get(label.index()).copied().unwrap_or_default()
    }

    pub fn accesses(&self, timed: TimedLabel, phase: Phase) -> &[Access] {
        timed.among(&self.accesses, phase)
    }

    pub fn sure_accesses(&self, timed: TimedLabel, phase: Phase) -> &[Access] {
        timed.among(self.sure_accesses.as_ref().unwrap_or(&self.accesses), phase)
    }

    /// Sets `changes_by_literals`, which follows from the rest.
    pub fn index_literals(&mut self) {
        let changes = self.literals.iter().zip(0..).flat_map(|(&label, place)| {
            let own = self.accesses(self.label(label), Phase::Start).iter();
            own.map(move |&access| (access.resource as usize, (place, access)))
        });
        self.changes_by_literals = Lists::new(self.resource_count, changes);
    }

    /// The labels of each group then keep their order, with a gap between any two. Of a whole action that goes for its end.
    pub fn keep_apart(&mut self, groups: &[Vec<Label>]) {
        let modes = READS | INCREASES;
        let added = groups.iter().zip(self.resource_count as u32..).flat_map(|(labels, resource)| {
            labels.iter().map(|&label| self.label(label)).map(move |TimedLabel { event, action, .. }| {
                let phase = if matches!(event, Event::Whole | Event::End(_)) { Phase::End } else { Phase::Start };
                (3 * action as usize + phase as usize, Access::new(resource, modes, modes))
            })
        });
        let old = (0..self.accesses.count()).flat_map(|list| self.accesses[list].iter().map(move |&own| (list, own)));
        let all = Lists::new(self.accesses.count(), old.chain(added));
        self.sure_accesses.get_or_insert(std::mem::replace(&mut self.accesses, all));
        self.resource_count += groups.len();
        self.index_literals();
    }

    /// For a label that is taken in this `state`.
    pub fn span(&self, label: Label, numbers: Option<&Numbers>, state: &[State]) -> Span {
        let TimedLabel { span, varying, .. } = self.label(label);
        let in_the_state = |(bounds, numbers): (u32, &Numbers)| {
            self.varying[bounds as usize].span(&|variable| numbers.value(variable, state))
        };
        varying.zip(numbers).map_or(span, in_the_state)
    }

    pub fn gap(&self) -> Time {
        self.epsilon.unwrap_or(USUAL_GAP)
    }

    /// A schedule has the first that it can.
    pub fn gaps(&self) -> Vec<Time> {
        self.epsilon.map_or(vec![USUAL_GAP, RESOLUTION + RESOLUTION / 10, RESOLUTION / 10, 1], |given| vec![given])
    }

    pub fn final_metric(&self) -> Option<&Expression> {
        if let Measure::Final(expression) = &self.untimed_part { Some(expression) } else { None }
    }

    pub fn reads_numbers(&self) -> bool {
        !self.varying.is_empty() || self.final_metric().is_some()
    }

    /// Nothing unless a later end is never better.
    pub fn weight_of_time(&self) -> Option<&Number> {
        if let TimeInMetric::Weight(weight) = &self.timed_part { Some(weight) } else { None }
            .filter(|weight| **weight >= Number::ZERO)
    }

    /// Whether a longer plan is always worse.
    pub fn is_all_about_time(&self) -> bool {
        self.is_without_prices && self.weight_of_time().is_some_and(|weight| !weight.is_zero())
    }

    /// Of a plan with this `makespan` and sum of `prices`, which ends in the `state`. The lower the better.
    pub fn value(&self, makespan: Time, prices: u64, numbers: Option<&Numbers>, state: &[State]) -> Number {
        let value_of = |variable: Variable| match numbers {
            Some(numbers) if self.timed_part != TimeInMetric::Variable(variable) => numbers.value(variable, state),
            _ => in_units(makespan),
        };
        let untimed = match &self.untimed_part {
            Measure::Sum { start, unit } => start + unit * Number::from(prices),
            Measure::Final(expression) => expression.value(&value_of),
            Measure::Scheduled => unreachable!("that is the whole metric"),
        };
        if let TimeInMetric::Weight(weight) = &self.timed_part {
            untimed + weight * in_units(makespan)
        } else {
            untimed
        }
    }

    pub fn cost(&self, makespan: Time, prices: u64, numbers: Option<&Numbers>, state: &[State]) -> Cost {
        rank_of(&self.value(makespan, prices, numbers, state))
    }
}
