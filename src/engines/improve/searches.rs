//! Cheaper plans by searching again, in rounds of growing effort. Each round has another seed.

use super::Annealer;
use super::polish::{after_windows, checked, has_windows, polished};
use crate::engines::{
    Analyses, Attempt, Budget, Built, Origin, Participants, Polish, Problem, Quality, Request, Round, Seat,
    first_effort, in_rounds,
};
use crate::run::{Provers, Result, Work};
use crate::task::{Bound, Plan, Task};

const GROWTH: f64 = 1.4;
/// Gains are offered after so much work for each part of the task, within these limits.
const ANNEALING_TURN_PER_PART: Work = 1000;
const ANNEALING_TURNS: (Work, Work) = (100_000, 5_000_000);
const LEAST_TURN_WITH_PREFERENCES: Work = 2_000_000;
const MOST_MISSES: usize = 20;

fn search(seat: Seat, round: usize, bound: Bound, budget: Budget, participants: Participants) -> Result<Attempt> {
    let mut settings = seat.problem.settings.clone();
    settings.advance_seed(round * settings.threads.0);
    seat.planning.attempt(Request { variant: None, bound, budget, participants, settings: &settings, certifies: false })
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
        settings.advance_seed(1);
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

/// Goes on from the best plan of a task with time or preferences. For an optimum it ends once that has gained nothing for long.
pub(crate) fn annealing(seat: Seat) -> Built {
    let (Seat { problem, monitor, incumbent, planning, .. }, mut going_on, mut misses) = (seat, None, 0);
    // With preferences each plan that is offered gets trimmed, which takes some time.
    let (least_turn, polish) = match problem.task.preferences() {
        Some(_) => (LEAST_TURN_WITH_PREFERENCES, Polish::WithoutSolver),
        None => (ANNEALING_TURNS.0, Polish::None),
    };
    let turn = (ANNEALING_TURN_PER_PART * problem.task.part_count() as Work).clamp(least_turn, ANNEALING_TURNS.1);
    in_rounds(turn, 1.0, move |effort| {
        let Some(best) = incumbent.known().own_best() else { return Ok(Round::Done) };
        let seed = problem.settings.random_seed.0 as u64 + monitor.work();
        let own = going_on.take().filter(|(_, cost)| *cost == best.plan.cost).map(|(search, _)| search);
        let Some(mut search) = own.or_else(|| Annealer::new(problem, best.plan.labels(), seed)) else {
            return Ok(Round::Done);
        };
        let worked = monitor.timed("windows", || search.advance_while_it_pays(effort, (0, 1), monitor));
        let cost = problem.task.cost_of_path(search.best());
        if cost < best.plan.cost {
            monitor.detail("annealing: found a cheaper plan");
            planning.offer(search.best().to_vec(), best.origin.after_annealing(problem.task), polish)?;
        }
        (going_on, misses) =
            (Some((search, cost.min(best.plan.cost))), if cost < best.plan.cost { 0 } else { misses + 1 });
        let has_ended = incumbent.known().wanted.quality == Quality::Optimal && misses > MOST_MISSES;
        worked.map(|()| {
            if has_ended {
                Round::Done
            } else if misses == 0 {
                Round::Gain
            } else {
                Round::Miss
            }
        })
    })
}

/// Plans as if the task had no times or preferences, and anneals the result. That gives a first plan where those may be late, and
/// later another outline.
pub(crate) fn bare_restarts(seat: Seat) -> Built {
    let (Seat { problem, objective, monitor, incumbent, planning, .. }, mut round) = (seat, 0);
    in_rounds(4 * first_effort(problem.task), GROWTH, move |effort: Work| {
        let best = incumbent.known().best();
        let partial = best.as_ref().filter(|best| !best.is_whole() && incumbent.known().is_refuted);
        let missed = Vec::from_iter(
            (0..objective.goals.len())
                .filter(|&goal| partial.iter().any(|own| own.missed.contains(&objective.goals[goal].name))),
        );
        let (task, mut settings) =
            (&objective.task_with(problem.task, objective.all_but(&missed)), problem.settings.clone());
        round += 1;
        settings.advance_seed(round * settings.threads.0);
        let budget = Budget::WithoutProgress(effort.max(best.map_or(0, |best| best.origin.search_work)));
        let variant = Some(task.bare());
        let request = Request {
            certifies: false,
            variant,
            bound: Bound::Infinite,
            budget,
            participants: Participants::Strategies,
            settings: &settings,
        };
        let (plan, origin) = match planning.attempt(request)? {
            Attempt::Plan(plan, origin) => (plan, origin),
            Attempt::Refuted(_) => return Ok(Round::Done),
            Attempt::Open => return Ok(Round::Miss),
        };
        let own = Problem { task, analyses: &Analyses::default(), settings: &settings, ..problem };
        let with_more_work = Origin { search_work: origin.search_work + 4 * effort, ..origin.clone() };
        let plan = polished(
            own,
            checked(task, plan.labels().to_vec(), true, monitor)?,
            &with_more_work,
            Polish::Windows,
            monitor,
        )?;
        if task.is_on_time(&plan) && incumbent.known().ceiling().is_above(plan.cost) {
            monitor.detail("restart: found a plan that is on time");
            planning.offer(plan.labels().to_vec(), origin.after_annealing(task), Polish::None)?;
        }
        Ok(Round::Miss)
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
