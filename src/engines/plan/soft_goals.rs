//! Engines that look for a plan which loses little weight of goals.

use super::bridge::bridge;
use crate::engines::improve::{Annealer, checked, goal_needs};
use crate::engines::prove::GoalTests;
use crate::engines::{Analyses, Attempt, Budget, Built, Origin, Polish, Problem, Round, Seat, first_effort, in_rounds};
use crate::run::{Result, Work};
use crate::task::timing::Event;
use crate::task::{Label, Plan, Reduction};
use crate::transform::with_preferences_as_costs;
use fastrand::Rng;
use std::cmp::Reverse;

/// A round may take this many times the effort of one search, or try so many exchanges.
pub(super) const SEARCHES_PER_ROUND: Work = 4;
const EXCHANGES_PER_ROUND: Work = 12;
/// By how many percent a weight may count more, where goals are put in order.
const SPREAD: u64 = 200;
/// The most goals that one exchange gives up.
const MOST_GIVEN_UP: usize = 3;

/// The effort doubles after each round that has moved neither bound on the loss.
pub(super) fn while_it_gains<'a>(seat: Seat<'a>, mut round: impl FnMut(Work) -> Result<()> + 'a) -> Built<'a> {
    let bounds = move || {
        let known = seat.incumbent.known();
        (known.loss(), known.least_loss)
    };
    in_rounds(first_effort(seat.problem.task), 2.0, move |effort| {
        let before = bounds();
        seat.planning.take_prefix()?;
        round(effort).map(|()| if bounds() == before { Round::Miss } else { Round::Gain })
    })
}

/// Goes on from a plan for the hard goals to one more goal at a time. It proves nothing, but soon gives good plans. Heavy goals
/// come first, but after the first round their order varies.
pub(crate) fn add_goals(seat: Seat) -> Built {
    let Seat { problem, objective, incumbent, planning, .. } = seat;
    let (hard, mut spread) = (objective.hard_goals(), 0);
    let mut random = Rng::with_seed(problem.settings.random_seed.0 as u64);
    while_it_gains(seat, move |effort| {
        let task = objective.task_with(problem.task, hard.iter().copied());
        let mut so_far = match seat.attempt(task, problem.bound, Budget::WithoutProgress(effort))? {
            Attempt::Plan(plan, origin) => (plan, origin),
            Attempt::Refuted(proof) => {
                incumbent.known().add_conflict(hard.clone(), proof);
                return Ok(());
            }
            Attempt::Open => return Ok(()),
        };
        let mut goals = objective.all_but(&hard);
        goals.sort_by_cached_key(|&goal| Reverse(objective.weights[goal] * (100 + random.u64(..=spread))));
        spread = SPREAD;
        let effort = first_effort(problem.task).max(effort * SEARCHES_PER_ROUND / (goals.len() as Work + 1));
        let added = goals.into_iter().try_for_each(|goal| add_goal(seat, &mut so_far, goal, effort));
        planning.offer(so_far.0.labels().to_vec(), so_far.1, Polish::WithoutSolver).and(added)
    })
}

fn add_goal(seat: Seat, (plan, origin): &mut (Plan, Origin), goal: usize, effort: Work) -> Result<()> {
    let Seat { problem, objective, monitor, incumbent, .. } = seat;
    let mut wanted = objective.reached_by(problem.task, plan);
    if wanted.put(goal) || incumbent.known().has_a_conflict_among(&wanted) {
        return Ok(());
    }
    // A timed plan is closed only at its very end.
    let is_closing =
        |label: &Label| problem.task.timing().is_some_and(|own| own.label(*label).event == Event::Bookkeeping);
    let (task, labels) = (&objective.task_with(problem.task, wanted.ones()), plan.labels());
    let open = &labels[..labels.iter().position(is_closing).unwrap_or(labels.len())];
    if let Some((more, by)) = bridge(seat, task, &plan.states(open.len()), &goal_needs(task), effort)? {
        let longer = checked(task, [open, more.labels()].concat(), true, monitor)?;
        if problem.bound.is_above(longer.cost) && task.is_on_time(&longer) {
            (*plan, *origin) = (longer, Origin { horizon: origin.horizon + by.horizon, ..by });
        }
    }
    Ok(())
}

/// Plans anew for the goals of the best plan, with one more in place of lighter ones. It suits a bound on the cost, which goals can
/// share. More effort goes as much into further exchanges as into each of them.
pub(crate) fn exchange_goals(seat: Seat) -> Built {
    let (Seat { problem, incumbent, .. }, weights) = (seat, &seat.objective.weights);
    let (mut tests, mut random) =
        (GoalTests::new(seat, problem.bound), Rng::with_seed(problem.settings.random_seed.0 as u64));
    while_it_gains(seat, move |effort| {
        let times = (effort / first_effort(problem.task)).isqrt();
        for _ in 0..times * EXCHANGES_PER_ROUND {
            let Some(mut wanted) = incumbent.known().own_best().map(|best| best.reached.clone()) else { break };
            let Some(new) = random.choice(Vec::from_iter(wanted.zeroes())) else { break };
            let (mut gain, mut lighter) =
                (weights[new], Vec::from_iter(wanted.ones().filter(|&old| weights[old] < weights[new])));
            random.shuffle(&mut lighter);
            for old in lighter.into_iter().take(random.usize(..=MOST_GIVEN_UP)) {
                if (1..gain).contains(&weights[old]) {
                    gain -= weights[old];
                    wanted.remove(old);
                }
            }
            wanted.insert(new);
            let (goals, is_hopeless) = (Vec::from_iter(wanted.ones()), incumbent.known().has_a_conflict_among(&wanted));
            if !is_hopeless && let Attempt::Refuted(proof) = tests.test(&goals, Budget::InAll(effort / times))? {
                incumbent.known().add_conflict(goals, proof);
            }
        }
        Ok(())
    })
}

/// Takes the goals for preferences, and goes on from the best plan, or from the empty one.
pub(crate) fn anneal_goals(seat: Seat) -> Built {
    let Seat { problem, objective, monitor, incumbent, planning, .. } = seat;
    let (task, analyses) = (objective.as_preferences(problem.task), Analyses::default());
    while_it_gains(seat, move |effort| {
        let (labels, origin) = match incumbent.known().own_best() {
            Some(best) => (best.plan.labels().to_vec(), best.origin.clone()),
            None if task.is_goal_state(&task.initial_state()) => Default::default(),
            None => return Ok(()),
        };
        let seed = problem.settings.random_seed.0 as u64 + monitor.work();
        let Some(mut search) = Annealer::new(Problem::new(&task, &analyses, problem.settings), &labels, seed) else {
            return Ok(());
        };
        let worked = search.advance_while_it_pays(effort * SEARCHES_PER_ROUND, (0, 1), monitor);
        if incumbent.known().loss().is_above(task.cost_of_path(search.best())) {
            planning.offer(search.best().to_vec(), origin.after_annealing(&task), Polish::WithoutSolver)?;
        }
        worked
    })
}

/// Turns weights into costs, and asks for less than the best plan loses. It proves a plan best where too many sets of goals conflict
/// to list them.
pub(crate) fn lower_the_loss(seat: Seat) -> Built {
    let Seat { problem, objective, incumbent, planning, .. } = seat;
    while_it_gains(seat, move |effort| {
        let loss = incumbent.known().loss();
        if !loss.is_finite() {
            return Ok(());
        }
        let variant = objective.as_preferences(problem.task);
        let Some(forgoing) =
            variant.preferences().map(|_| with_preferences_as_costs(&variant, seat.monitor)).transpose()?
        else {
            return Ok(());
        };
        match seat.attempt(forgoing.task().clone(), loss, Budget::InAll(effort))? {
            Attempt::Plan(plan, origin) => {
                planning.offer(forgoing.own_labels(plan.labels()), origin, Polish::WithoutSolver)?
            }
            Attempt::Refuted(proof) => incumbent.known().raise_least_loss(loss, proof.proved_by),
            Attempt::Open => {}
        }
        Ok(())
    })
}
