//! Cheaper plans by searching again, in rounds of growing effort. Each round has another seed.

use super::polish::{after_windows, has_windows, polished};
use crate::engines::{
    Analyses, Attempt, Budget, Built, Participants, Polish, Problem, Request, Round, Seat, first_effort, in_rounds,
};
use crate::run::{Provers, Result, Work};
use crate::task::{Bound, Plan, Task};

const GROWTH: f64 = 1.4;

fn search(seat: Seat, round: usize, bound: Bound, budget: Budget, participants: Participants) -> Result<Attempt> {
    let mut settings = seat.problem.settings.clone();
    settings.random_seed.0 = (settings.random_seed.0 + round * settings.threads.0) % 2_000_000_000;
    seat.planning.attempt(Request { variant: None, bound, budget, participants, settings: &settings })
}

/// It gives a cheaper plan, or in the end a proof that there is none. One that no other engine takes turns with is never interrupted.
pub(crate) fn search_below_the_best(seat: Seat) -> Built {
    let (is_alone, mut round) = (!has_windows(seat.problem) && seat.problem.settings.provers == Provers::None, 0);
    in_rounds(first_effort(seat.problem.task), GROWTH, move |effort| {
        round += usize::from(!is_alone);
        let (ceiling, budget) =
            (seat.incumbent.known().ceiling(), if is_alone { Budget::Unlimited } else { Budget::InAll(effort) });
        match search(seat, round, ceiling, budget, Participants::Strategies)? {
            Attempt::Plan(plan, origin) => {
                seat.monitor.detail("search: found a cheaper plan");
                seat.planning.offer(plan.labels().to_vec(), origin, Polish::Windows)?;
            }
            Attempt::Refuted(proof) => seat.incumbent.known().refute(proof),
            Attempt::Open if is_alone => return Ok(Round::Done),
            Attempt::Open => {}
        }
        Ok(Round::Miss)
    })
}

/// Nothing if the plan reaches them all.
fn for_the_goals_of(plan: &Plan, Seat { problem, objective, .. }: Seat) -> Option<(Task, Analyses)> {
    let reached = objective.reached_by(problem.task, plan);
    (!reached.is_full()).then(|| (objective.task_with(problem.task, reached.ones()), Analyses::default()))
}

/// With numbers, the windows are of a task that depends on the plan. So each round starts them anew.
pub(crate) fn numeric_windows(seat: Seat) -> Built {
    let (Seat { problem, monitor, incumbent, planning, .. }, mut settings) = (seat, seat.problem.settings.clone());
    in_rounds(8 * first_effort(problem.task), GROWTH, move |effort| {
        let best = incumbent.known().best().expect("this stage has a plan");
        settings.random_seed.0 = (settings.random_seed.0 + 1) % 2_000_000_000;
        let (variant, problem) = (for_the_goals_of(&best.plan, seat), Problem { settings: &settings, ..problem });
        let problem = variant.as_ref().map_or(problem, |(task, analyses)| Problem { task, analyses, ..problem });
        let plan = after_windows(problem, best.plan.clone(), monitor, &|improver| improver.advance_by(effort))?;
        if plan.cost >= best.plan.cost {
            return Ok(Round::Miss);
        }
        monitor.detail("windows: found a cheaper plan");
        planning.offer(plan.labels().to_vec(), best.origin.clone(), Polish::WithoutSolver).map(|()| Round::Gain)
    })
}

/// Windows keep the outline of a plan. So strategies that see costs look for another, which need not be cheaper until it has had
/// windows too. With less work than the best plan took they would hardly get there.
pub(crate) fn restarts(seat: Seat) -> Built {
    let (Seat { problem, monitor, incumbent, .. }, mut round) = (seat, 0_usize);
    in_rounds(4 * first_effort(problem.task), GROWTH, move |effort: Work| {
        let best = incumbent.known().best().expect("this stage has a plan");
        round += 1;
        // Two times in three, the strategy that has found the best plan has all the work.
        let preferred = best.origin.strategy.filter(|_| !round.is_multiple_of(3));
        let most = best.plan.cost.0.checked_mul(problem.settings.tune.anytime_restart as u64);
        let bound = Bound::new(most.filter(|_| problem.task.metric().of_last_state().is_none()));
        let budget = Budget::InAll(effort.max(best.origin.search_work));
        if let Attempt::Plan(plan, origin) = search(seat, round, bound, budget, Participants::Randomised { preferred })?
        {
            let variant = for_the_goals_of(&plan, seat);
            let problem = variant.as_ref().map_or(problem, |(task, analyses)| Problem { task, analyses, ..problem });
            let plan = polished(problem, plan, &origin, Polish::Windows, monitor)?;
            let plan = after_windows(problem, plan, monitor, &|improver| improver.advance_by(effort / 2))?;
            if plan.cost < best.plan.cost {
                monitor.detail("restart: found a cheaper plan");
                seat.planning.offer(plan.labels().to_vec(), origin, Polish::None)?;
            }
        }
        Ok(Round::Miss)
    })
}
