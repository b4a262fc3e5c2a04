//! Windows of the incumbent's best plan, for as long as the run goes on.

use super::improver::Improver;
use crate::engines::{Engine, Polish, Progress, Seat, first_effort};
use crate::run::{Result, Work};
use crate::task::Cost;

/// Gains are offered after at most this much work, and no more often once that is reached, so that plans do not come by the thousand.
const LONGEST_TURN: Work = 10_000_000;

pub(crate) struct Windows<'a> {
    seat: Seat<'a>,
    /// With the cost of the best plan after its last turn.
    improver: Option<(Improver<'a>, Cost)>,
    charged: Work,
}

impl<'a> Windows<'a> {
    pub fn new(seat: Seat<'a>) -> Self {
        Self { seat, improver: None, charged: 0 }
    }
}

impl Engine for Windows<'_> {
    fn advance(&mut self) -> Result<Progress> {
        let Seat { problem, objective, monitor, incumbent, planning, .. } = self.seat;
        let best = incumbent.known().best().expect("this stage has a plan");
        let improver = match self.improver.take().filter(|&(_, cost)| cost == best.plan.cost) {
            Some((improver, _)) => Some(improver),
            None if best.is_whole() => Improver::new(problem, &best.plan, monitor)?,
            // The reduced labels are kept with the first goals that they were made for. A plan for others gets no improver.
            None => {
                let task = &objective.task_with(problem.task, best.reached.ones());
                problem.analyses.fewer_labels(task, monitor)?;
                Improver::new(problem, &best.plan, monitor)?
            }
        };
        let Some(mut improver) = improver else { return Ok(Progress::GaveUp) };
        let (turn, before) =
            ((3 * first_effort(problem.task)).max(self.charged / 2).min(LONGEST_TURN), improver.work());
        let worked = improver.advance_by(turn);
        self.charged += turn.max(improver.work() - before);
        if improver.cost() < best.plan.cost {
            monitor.detail("windows: found a cheaper plan");
            planning.offer(improver.labels()?, best.origin.clone(), Polish::WithoutSolver)?;
        }
        self.improver = incumbent.known().best().map(|best| (improver, best.plan.cost));
        worked.map(|()| Progress::Running)
    }

    fn work(&self) -> Work {
        0
    }

    fn charged(&self) -> Work {
        self.charged
    }
}
