//! The option `from_plan`: a plan that works is only made cheaper, and any other is repaired.

use super::repair::{Care, repair};
use crate::engines::{Built, Origin, Polish, Round, Seat, first_effort, in_rounds};
use crate::format::given_plan::GivenPlan;
use crate::run::{Result, unless_out_of_time};
use crate::task::{FoundBy, Label};

/// A repair is tried twice, the second time with this many times the effort for each bridge.
const GROWTH: f64 = 8.0;
/// Of the time that is left. The rest is for the usual search.
const SHARE_OF_TIME: f64 = 0.3;

pub(crate) fn from_the_given_plan(seat: Seat) -> Built {
    let (Seat { problem, monitor, .. }, given) = (seat, seat.given.expect("its row asks for one"));
    let (first, offer) = (first_effort(problem.task), move |labels: Vec<Label>, works: bool| {
        // A repaired plan would only change more. But one that is repaired again and again must not pile up needless steps.
        let polish = match problem.bound.is_above(problem.task.cost_of_path(&labels)) {
            true if given.is_own => Polish::WithoutSolver,
            true if !works => Polish::None,
            _ => Polish::Windows,
        };
        seat.planning.offer(labels, Origin { found_by: FoundBy::Given, ..Origin::default() }, polish)
    });
    if let Some((labels, works)) = follow(seat, given)? {
        return offer(labels, works).map(|()| None);
    }
    let care = if given.is_hasty { Care::Hasty } else { Care::Thorough };
    let share = monitor.share_of_time(SHARE_OF_TIME);
    let untimed = problem.task.timing().map(|_| problem.task.bare());
    in_rounds(first, GROWTH, move |effort| {
        let task = untimed.as_ref().unwrap_or(problem.task);
        let repaired =
            monitor.timed("repair", || repair(Seat { monitor: &share, ..seat }, task, &given.steps, effort, care));
        match unless_out_of_time(repaired)? {
            Some(Some(labels)) => offer(labels, false).map(|()| Round::Done),
            Some(None) if effort == first && !given.is_hasty => Ok(Round::Miss),
            _ => Ok(Round::Done),
        }
    })
}

/// Its labels, if they are a plan, and whether that is the given plan. It is not where labels stand for many actions, and the
/// steps name the wrong ones.
fn follow(Seat { problem, monitor, .. }: Seat, given: &GivenPlan) -> Result<Option<(Vec<Label>, bool)>> {
    let plan = given.followed_in(problem.task, monitor)?;
    let (count, unknown) = (given.len(), given.steps.iter().filter(|labels| labels.is_empty()).count());
    if unknown > 0 {
        monitor.log(format!("Of the given plan's {count} steps, the task lacks or has no use for {unknown}."));
    }
    let on_time = plan.as_ref().filter(|plan| problem.task.is_on_time(plan));
    let working =
        on_time.filter(|plan| given.is_valid.unwrap_or_else(|| given.changes_to(problem.task, plan).added == 0));
    monitor.log(match working {
        Some(plan) if unknown > 0 => format!("Without those the given plan works, at cost {}.", plan.value()),
        Some(plan) => format!("The given plan works, at cost {}.", plan.value()),
        None if given.is_valid == Some(true) => "The given plan needs those, so it is repaired.".into(),
        None => "The given plan does not work, so it is repaired.".into(),
    });
    Ok(plan.as_ref().map(|plan| (plan.labels().to_vec(), working.is_some())))
}
