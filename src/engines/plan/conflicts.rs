//! Gives up the lightest goals that break all known conflicts, and plans for the rest. That gives a best plan, or a further conflict. It
//! suits a task with a few faults.
//!
//! - Davies and Bacchus, "Solving MAXSAT by Solving a Sequence of Simpler SAT Instances" (CP 2011).

use super::soft_goals::{SEARCHES_PER_ROUND, while_it_gains};
use crate::analysis::{HittingSets, Lightest, goals_out_of_reach};
use crate::engines::prove::{Conflict, GoalTests};
use crate::engines::{
    Analyses, Attempt, Budget, Built, Incumbent, Objective, Problem, Round, Seat, Wanted, first_effort, in_rounds,
};
use crate::run::{ProvedBy, Result, Work, work_on_this_thread};
use crate::task::{Bound, Cost, Proof};
use crate::transform::with_preferences_as_goals;
use fixedbitset::FixedBitSet;

pub(crate) fn break_conflicts(seat: Seat) -> Built {
    note_goals_out_of_reach(seat);
    let mut tests = GoalTests::new(seat, seat.problem.bound);
    while_it_gains(seat, move |effort| raise_the_least_loss(seat, &mut tests, || seat.incumbent.known().loss(), effort))
}

/// Where labels are free, a plan costs what it loses of the preferences. Their conflicts are kept apart from those of the user's goals.
pub(crate) fn break_conflicts_of_preferences(seat: Seat) -> Built {
    let (task, weights) = with_preferences_as_goals(seat.problem.task, seat.monitor)?;
    let (objective, analyses) = (Objective::with_weights(&task, weights), Analyses::default());
    let incumbent = Incumbent::new(Wanted::ANY_PLAN);
    in_rounds(first_effort(&task), 2.0, move |effort| {
        let problem = Problem::new(&task, &analyses, seat.problem.settings);
        let (own, before) =
            (Seat { problem, objective: &objective, incumbent: &incumbent, ..seat }, incumbent.known().least_loss);
        if incumbent.known().conflicts.is_empty() {
            note_goals_out_of_reach(own);
        }
        let tests = &mut GoalTests::new(own, Bound::Infinite);
        let worked = raise_the_least_loss(own, tests, || seat.incumbent.known().ceiling(), effort);
        let least = incumbent.known().least_loss;
        seat.incumbent.known().refute(Proof::by_lower_bound(least));
        worked.map(|()| if least == before { Round::Miss } else { Round::Gain })
    })
}

fn note_goals_out_of_reach(Seat { problem, objective, incumbent, .. }: Seat) {
    let lost = FixedBitSet::from_iter(goals_out_of_reach(problem.task).iter().map(|factor| factor.index()));
    for (goal, named) in objective.goals.iter().enumerate() {
        if named.factors.iter().any(|factor| lost.contains(factor.index())) {
            incumbent.known().add_conflict(vec![goal], Proof::by_relaxation());
        }
    }
}

/// Up to the `loss` of the best plan.
fn raise_the_least_loss(seat: Seat, tests: &mut GoalTests, loss: impl Fn() -> Bound, effort: Work) -> Result<()> {
    let Seat { objective, monitor, incumbent, .. } = seat;
    let (hard, end) = (objective.hard_goals(), work_on_this_thread() + effort * SEARCHES_PER_ROUND);
    let without_hard =
        |goals: &Vec<usize>| Vec::from_iter(goals.iter().copied().filter(|&goal| objective.weights[goal] > 0));
    let weight_of = |goals: &Vec<usize>| Bound::At(goals.iter().map(|&goal| Cost(objective.weights[goal])).sum());
    while work_on_this_thread() < end {
        let sets = Vec::from_iter(incumbent.known().conflicts.iter().map(without_hard));
        let (hitting_sets, loss) = (HittingSets { sets: &sets, weights: &objective.weights, avoided: &[] }, loss());
        let Lightest { elements, is_proved } = hitting_sets.lightest(loss, effort, monitor)?;
        if is_proved {
            incumbent.known().raise_least_loss(elements.as_ref().map_or(loss, weight_of), ProvedBy::Relaxation);
        }
        let Some(goals) = elements.map(|lost| objective.all_but(&lost)) else { break };
        let Attempt::Refuted(proof) = tests.test(&goals, Budget::WithoutProgress(effort))? else { break };
        let mut conflict = Conflict { goals: without_hard(&goals), is_irreducible: false };
        tests.shrink(&mut conflict, &hard, effort, end)?;
        incumbent.known().add_conflict([&hard[..], &conflict.goals].concat(), proof);
    }
    Ok(())
}
