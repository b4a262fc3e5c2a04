//! A goal at which the strategies have stopped is a suspect. Alone it is far easier to refute, if it cannot be reached.

use crate::engines::{Attempt, Budget, Built, Participants, Request, Round, Seat, in_rounds};
use crate::run::{Levers, Settings, Work};
use crate::task::certificate::Inference;
use crate::task::{Bound, sorted_set};

/// Once so many suspects have had a plan, the trouble lies between the goals.
const MOST_CLEARED: usize = 3;
/// A turn without a suspect is charged this much.
const IDLE_WORK: Work = 500_000;
const FIRST_EFFORT: Work = 8_000_000;
const MOST_EFFORT: Work = 1 << 50;
const GROWTH: Work = 4;

pub(crate) fn suspects(seat: Seat) -> Built {
    let Seat { problem, objective, monitor, incumbent, planning, .. } = seat;
    let settings = Settings { tune: Levers { prover_share: 100, ..problem.settings.tune }, ..problem.settings.clone() };
    let (mut cleared, mut reached_before, mut effort) = (Vec::new(), None, FIRST_EFFORT);
    in_rounds(IDLE_WORK, 1.0, move |_| {
        planning.take_prefix()?;
        let furthest = incumbent.known().furthest.clone();
        let stalled = furthest.filter(|path| reached_before.replace(path.reached_count) == Some(path.reached_count));
        let missed = stalled.as_ref().map_or(&[][..], |path| &path.missed);
        let is_suspect = |goal: &usize| missed.contains(&objective.goals[*goal].name) && !cleared.contains(goal);
        let Some(goal) = (0..objective.goals.len()).find(is_suspect) else { return Ok(Round::Miss) };
        monitor.detail(format!("suspects: trying {} alone", objective.goals[goal].name));
        let (variant, budget) = (Some(objective.task_with(problem.task, [goal])), Budget::InAll(effort));
        match planning.attempt(Request {
            variant,
            bound: Bound::Infinite,
            budget,
            participants: Participants::WithoutSeats,
            settings: &settings,
            certifies: true,
        })? {
            Attempt::Refuted(proof) => {
                let alone = Inference::Goals(sorted_set(objective.goals[goal].factors.iter().copied()));
                incumbent.known().add_conflict(vec![goal], proof.after(Some(&[alone])))
            }
            Attempt::Plan(..) => cleared.push(goal),
            Attempt::Open if effort < MOST_EFFORT => effort *= GROWTH,
            // The engines give up at once.
            Attempt::Open => return Ok(Round::Done),
        }
        Ok(if cleared.len() < MOST_CLEARED { Round::Miss } else { Round::Done })
    })
}
