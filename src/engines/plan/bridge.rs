//! A bridge: a short plan from some state of a task to some conditions.

use crate::engines::improve::Needs;
use crate::engines::{Attempt, Budget, Origin, Participants, Request, Seat};
use crate::run::{Result, Settings, Transform, Work};
use crate::task::{Bound, Plan, State, Task};

/// Each search for a shorter bridge gets this fraction of the work. In a task with more parts it would take longer than it is worth.
const MOST_PARTS_TO_SHORTEN: usize = 20_000;
const SHORTENING_FRACTION: Work = 8;

/// Nothing if the strategies find none with so much `work`. The task is not reduced, since that would take longer. The
/// plan's cost is its length.
pub(super) fn bridge(
    seat: Seat,
    task: &Task,
    start: &[State],
    needs: &Needs,
    work: Work,
) -> Result<Option<(Plan, Origin)>> {
    let mut task = task.between(start, needs);
    task.set_costs(|_| 1);
    let settings = &Settings { transform: Transform::None, mutexes: false, ..seat.problem.settings.clone() };
    let (mut shortest, mut bound, mut budget) = (None, Bound::Infinite, Budget::WithoutProgress(work));
    while bound.finite().is_none_or(|length| length > 1 && task.part_count() <= MOST_PARTS_TO_SHORTEN) {
        let (variant, participants) = (Some(task.clone()), Participants::Strategies);
        let attempt =
            seat.planning.attempt(Request { variant, bound, budget, participants, settings, certifies: false })?;
        let Attempt::Plan(plan, origin) = attempt else { break };
        (bound, budget) = (Bound::At(plan.cost), Budget::InAll(work / SHORTENING_FRACTION));
        shortest = Some((plan, origin));
    }
    Ok(shortest)
}
