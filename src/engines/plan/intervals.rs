//! Numbers that are kept within small intervals can be factors, and then all strategies apply. The intervals widen while there is no
//! plan in them. Nothing is proved that way.

use crate::engines::{Attempt, Budget, Built, Polish, Round, Seat, first_effort, in_rounds};
use crate::transform::{Room, intervals_around, within_intervals};

pub(crate) fn search_within_intervals(seat: Seat) -> Built {
    let (Seat { problem, monitor, planning, .. }, mut margin, mut factored) = (seat, 1, None);
    in_rounds(4 * first_effort(problem.task), 3.0, move |effort| {
        if factored.is_none() {
            let intervals = intervals_around(problem.task, None, margin);
            factored = within_intervals(problem.task, &intervals, Room::FOR_A_SEARCH, monitor)?;
        }
        let Some(task) = &factored else { return Ok(Round::Done) };
        monitor.detail(format!("intervals: {} with a margin of {margin} steps", task.size()));
        match seat.attempt(task.clone(), problem.bound, Budget::WithoutProgress(effort))? {
            Attempt::Plan(plan, origin) => planning.offer(plan.labels().to_vec(), origin, Polish::Windows)?,
            Attempt::Refuted(_) if margin > Room::FOR_A_SEARCH.values as u32 => return Ok(Round::Done),
            Attempt::Refuted(_) => (margin, factored) = (3 * margin, None),
            Attempt::Open => {}
        }
        Ok(Round::Miss)
    })
}
