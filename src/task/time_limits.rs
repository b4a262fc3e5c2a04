//! The time limits of constraints on a path. The events that a constraint reads keep their order, so its automaton is owed a formula
//! from the time of one label to that of another. Where a later beginning keeps a limit, that label waits.

use super::Task;
use super::constraint::{Memory, TimeLimit};
use super::timeline::Timeline;
use super::tracker::Tracker;
use crate::run::{TICKS, Time, approximate};

/// Each wait may call for others.
const MOST_ROUNDS: usize = 8;

/// The positions of the labels that begin and end a time in which a formula is owed. Nothing stands for the start and the end of the path.
#[derive(Clone, Copy)]
pub(crate) struct Debt {
    pub constraint: usize,
    pub first: Option<usize>,
    pub last: Option<usize>,
}

/// What is left of the limits once labels have waited.
#[derive(Default)]
pub(crate) struct Overdue {
    pub debts: Vec<Debt>,
    /// Of the hard constraints, in all.
    pub lateness: Time,
}

impl Debt {
    /// By how much it misses its limit, and until when its first label would have to wait.
    fn excess(&self, limit: TimeLimit, timeline: &Timeline) -> Option<(Time, Option<Time>)> {
        let time_of = |position: usize| timeline.labels()[position].end;
        let (start, end) = (self.first.map_or(0, time_of), self.last.map(time_of));
        match limit {
            TimeLimit::Lasting(most) => {
                end.filter(|end| end - start > most).map(|end| (end - start - most, Some(end - most)))
            }
            TimeLimit::Outside(from, until) => {
                let overlaps = (start >= from || end.is_none_or(|end| end > from))
                    && until.is_none_or(|until| start.max(from) < until);
                let last = end.or(until).unwrap_or(timeline.makespan());
                overlaps.then(|| ((last - from).max(1), until))
            }
        }
    }
}

fn debts(tracker: &Tracker) -> Vec<Debt> {
    let constraints = &tracker.preferences.constraints;
    let mut turns =
        Vec::from_iter(tracker.turns().iter().filter(|own| constraints[own.constraint as usize].time_limit.is_some()));
    turns.sort_by_key(|turn| turn.constraint);
    let (mut all, mut turns) = (Vec::new(), turns.into_iter().peekable());
    for constraint in (0..constraints.len()).filter(|&own| constraints[own].time_limit.is_some()) {
        let mut first = None;
        while let Some(turn) = turns.next_if(|turn| turn.constraint as usize == constraint) {
            let position = Some(turn.position as usize);
            all.extend((turn.from == Memory::Owed).then_some(Debt { constraint, first, last: position }));
            first = position;
        }
        all.extend((tracker.memory(constraint) == Memory::Owed).then_some(Debt { constraint, first, last: None }));
    }
    all
}

/// A label waits for a preference only where that weighs more than the time.
pub(super) fn keep_time_limits(task: &Task, tracker: &Tracker, timeline: &mut Timeline) -> Overdue {
    let (preferences, mut debts) = (tracker.preferences, debts(tracker));
    // A variant of the task may have dropped a hard constraint together with its goal.
    debts.retain(|debt| match preferences.owner_of(debt.constraint) {
        Some(owner) => tracker.is_kept(owner),
        None => preferences.timed[debt.constraint - preferences.owners.len()]
            .goal
            .is_none_or(|goal| task.factor(goal).restricts_goal()),
    });
    let excess =
        |debt: &Debt, timeline: &Timeline| debt.excess(preferences.constraints[debt.constraint].time_limit?, timeline);
    let for_a_tick = task.timing().and_then(|timing| timing.weight_of_time()).map_or(0.0, approximate) / TICKS as f64;
    let pays = |debt: &Debt, wait: Time| {
        preferences.stake_in(debt.constraint).is_none_or(|own| {
            own.is_wanted && own.weight as f64 * approximate(&preferences.unit) > for_a_tick * wait as f64
        })
    };
    for _ in 0..MOST_ROUNDS {
        let mut has_waited = false;
        for debt in &debts {
            if let (Some((_, Some(until))), Some(first)) = (excess(debt, timeline), debt.first) {
                let before = timeline.makespan();
                let helps = |own: &Timeline| excess(debt, own).is_none() && pays(debt, own.makespan() - before);
                has_waited |= timeline.wait(first, until, helps);
            }
        }
        if !has_waited {
            break;
        }
    }
    timeline.work += preferences.constraints.len() + tracker.turns().len();
    debts.retain(|debt| excess(debt, timeline).is_some());
    let hard = debts.iter().filter(|debt| preferences.owner_of(debt.constraint).is_none());
    let lateness =
        hard.filter_map(|debt| excess(debt, timeline)).fold(0, |sum: Time, (own, _)| sum.saturating_add(own));
    Overdue { debts, lateness }
}
