//! What every plan gets: improvement without a solver, and then a short round of windows.

use super::annealing::Annealer;
use super::cheapest_labels::choose_cheapest_labels;
use super::elimination::eliminate_actions;
use super::windows::Improver;
use crate::encode::Model;
use crate::engines::{Analyses, Origin, Polish, Problem};
use crate::run::{Error, MILLION, Monitor, Result, Work, unless_at_a_limit};
use crate::task::{Bound, Label, Plan, Task};
use crate::transform::{Room, intervals_around, reroute, within_intervals};

/// The first windows end once the work that a lever sets has gained too little, or this fraction of the search's work if
/// that is more.
const SEARCH_FRACTION: Work = 8;
/// After a brief search for a short plan they end sooner: they get the search's work, and about one small window for each label.
const FRUITLESS_WORK_PER_LABEL: Work = 50_000;
/// With numeric variables they get this fraction of that. Most steps of such plans are repeats, which no window spares.
const NUMERIC_FRACTION: Work = 4;
/// Each percent of the cost is worth this much work, about a tenth of a second.
const WORK_PER_PERCENT: Work = 6_000_000;

/// Annealing a first plan gets this much work for each label, beside the fraction of the search's.
const ANNEALING_PER_LABEL: Work = 3000;
/// The same for each preference, and for all together.
const WORK_PER_PREFERENCE: Work = 100_000;
const MOST_FOR_PREFERENCES: Work = 5_000_000;
/// So many percent of the cost earn all of that again. It never has more than so many times as much in hand.
const PERCENT_PER_CREDIT: Work = 4;
const MOST_CREDITS: Work = 3;

/// Reducing the labels takes this much for each part. A task for which that is over so many times the windows' work gets none.
const SETTING_UP_PER_PART: Work = 60;
const MOST_SETTING_UP: Work = 10;

/// A window may come back with more steps.
pub(crate) fn has_windows(Problem { settings, max_horizon, .. }: Problem) -> bool {
    settings.improve_plan && max_horizon.is_none() && settings.tune.windows > 0
}

/// For labels that must be a plan; or unless it `needs_goals`, a path.
pub(crate) fn checked(task: &Task, labels: Vec<Label>, needs_goals: bool, monitor: &Monitor) -> Result<Plan> {
    task.follow(labels, needs_goals, &|_| monitor.check_abandoned())?.map_err(|failure| {
        let (position, factor) = (failure.position, &task.factor(failure.factor).name);
        Error::internal(format_args!("the plan fails after {position} labels, in factor {factor}"))
    })
}

/// Needless actions are easier to drop in a reduced task, whose labels still fit many states, than after reconstruction.
pub(crate) fn trimmed(Problem { task, settings, .. }: Problem, mut model: Model, monitor: &Monitor) -> Model {
    if let Some(plan) = (settings.improve_plan && !task.has_times_or_preferences())
        .then(|| task.check(model.labels.clone()).ok())
        .flatten()
    {
        model.labels = eliminate_actions(task, &plan, monitor);
    }
    model
}

pub(crate) fn polished(
    problem: Problem,
    plan: Plan,
    origin: &Origin,
    polish: Polish,
    monitor: &Monitor,
) -> Result<Plan> {
    if problem.task.has_times_or_preferences() {
        return annealed(problem, plan, origin, polish, monitor);
    }
    if polish == Polish::None {
        return Ok(plan);
    }
    let plan = monitor.timed("reconstruct", || without_solver(problem, plan, monitor))?;
    let least = problem.settings.tune.first_windows as Work * MILLION;
    let budget = least.max(origin.search_work / SEARCH_FRACTION);
    let credit = budget.min(origin.search_work + FRUITLESS_WORK_PER_LABEL * plan.labels().len() as Work);
    let is_affordable = are_windows_affordable(problem.task, budget);
    if polish != Polish::Windows || !has_windows(problem) || least == 0 || plan.cost.0 == 0 || !is_affordable {
        return Ok(plan);
    }
    // Each thread solves a window of its own.
    let credit =
        credit / problem.settings.threads.0 as Work / if problem.task.has_numbers() { NUMERIC_FRACTION } else { 1 };
    after_windows(problem, plan, monitor, &|improver| improver.advance_while_it_pays(credit, WORK_PER_PERCENT))
}

/// Annealing leaves windows nothing to gain. A plan that is late or beyond the bound gets it in any case.
fn annealed(problem: Problem, plan: Plan, origin: &Origin, polish: Polish, monitor: &Monitor) -> Result<Plan> {
    let Problem { task, settings, bound, .. } = problem;
    let counts = |plan: &Plan| task.is_on_time(plan) && bound.is_above(plan.cost);
    if (polish == Polish::None || !settings.improve_plan) && counts(&plan) {
        return Ok(plan);
    }
    let (start, best) = if task.preferences().is_some() {
        (plan.labels().to_vec(), plan)
    } else {
        shortened(problem, plan, origin, monitor)?
    };
    let only_trims = polish != Polish::Windows && counts(&best);
    if settings.tune.annealing == 0 || (only_trims && task.preferences().is_none()) {
        return Ok(best);
    }
    let Some(mut search) = Annealer::new(problem, &start, settings.random_seed.0 as u64) else { return Ok(best) };
    let for_preferences =
        task.preferences().map_or(0, |own| (WORK_PER_PREFERENCE * own.all.len() as Work).min(MOST_FOR_PREFERENCES));
    let credit = ANNEALING_PER_LABEL * start.len() as Work + origin.search_work / SEARCH_FRACTION + for_preferences;
    let earnings = (credit / PERCENT_PER_CREDIT, MOST_CREDITS);
    if !only_trims {
        unless_at_a_limit(monitor.timed("windows", || search.advance_while_it_pays(credit, earnings, monitor)))?;
    }
    unless_at_a_limit(search.trim(monitor))?;
    let annealed = checked(task, search.best().to_vec(), true, monitor)?;
    Ok(if (annealed.cost, annealed.length()) < (best.cost, best.length()) { annealed } else { best })
}

/// As if there were no times. Returns the labels to go on from, and the better of both plans.
fn shortened(
    problem @ Problem { task, .. }: Problem,
    plan: Plan,
    origin: &Origin,
    monitor: &Monitor,
) -> Result<(Vec<Label>, Plan)> {
    let (untimed, analyses) = (&task.bare(), &Analyses::default());
    let untimed_problem = Problem { task: untimed, analyses, bound: Bound::Infinite, ..problem };
    let same = checked(untimed, plan.labels().to_vec(), true, monitor)?;
    let shorter = polished(untimed_problem, same, origin, Polish::WithoutSolver, monitor)?;
    let shorter = checked(task, shorter.labels().to_vec(), true, monitor)?;
    let start =
        if task.is_on_time(&shorter) || !task.is_on_time(&plan) { shorter.labels() } else { plan.labels() }.to_vec();
    Ok((start, if shorter.cost <= plan.cost { shorter } else { plan }))
}

/// With the windows that a `credit` of work pays for, if setting them up is not much more.
pub(crate) fn after_brief_windows(problem: Problem, plan: Plan, credit: Work, monitor: &Monitor) -> Result<Plan> {
    if !has_windows(problem) || plan.cost.0 == 0 || !are_windows_affordable(problem.task, credit) {
        return Ok(plan);
    }
    after_windows(problem, plan, monitor, &|improver| {
        improver.advance_while_it_pays(credit, credit / PERCENT_PER_CREDIT)
    })
}

fn are_windows_affordable(task: &Task, budget: Work) -> bool {
    SETTING_UP_PER_PART * task.part_count() as Work <= MOST_SETTING_UP * budget
}

/// A limit only ends the windows. With numbers, they are those of the task that keeps each near the values that the plan has.
pub(super) fn after_windows(
    problem: Problem,
    plan: Plan,
    monitor: &Monitor,
    advance: &dyn Fn(&mut Improver) -> Result<()>,
) -> Result<Plan> {
    if problem.task.has_numbers() {
        let intervals = intervals_around(problem.task, Some(&plan), 1);
        let factored =
            unless_at_a_limit(within_intervals(problem.task, &intervals, Room::FOR_A_SEARCH, monitor))?.flatten();
        let Some(task) = &factored else { return Ok(plan) };
        let (within, analyses) = (checked(task, plan.labels().to_vec(), false, monitor)?, &Analyses::default());
        let better = after_windows(Problem { task, analyses, ..problem }, within, monitor, advance)?;
        let better = checked(problem.task, better.labels().to_vec(), true, monitor)?;
        return Ok(if better.cost < plan.cost { better } else { plan });
    }
    let Some(mut improver) = unless_at_a_limit(Improver::new(problem, &plan, monitor))?.flatten() else {
        return Ok(plan);
    };
    unless_at_a_limit(advance(&mut improver))?;
    if improver.cost() == plan.cost {
        return Ok(plan);
    }
    without_solver(problem, checked(problem.task, improver.labels()?, true, monitor)?, monitor)
}

fn without_solver(Problem { task, settings, .. }: Problem, mut plan: Plan, monitor: &Monitor) -> Result<Plan> {
    let checked = |labels| checked(task, labels, true, monitor);
    if task.has_numbers() {
        return if settings.improve_plan { checked(eliminate_actions(task, &plan, monitor)) } else { Ok(plan) };
    }
    if settings.improve_plan
        && let Some(labels) = unless_at_a_limit(reroute(task, plan.labels(), monitor))?
    {
        plan = checked(labels)?;
    }
    loop {
        if settings.improve_plan {
            plan = checked(eliminate_actions(task, &plan, monitor))?;
        }
        let cheaper = checked(choose_cheapest_labels(task, &plan, monitor))?;
        // A cheaper label may need less, and so leave an earlier action without a purpose.
        if !settings.improve_plan || cheaper.cost == plan.cost {
            return Ok(cheaper);
        }
        plan = cheaper;
    }
}
