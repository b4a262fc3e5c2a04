//! Plans.

use super::arguments::{free, output, shared, write_if_wanted};
use super::last_error::c_string;
use super::status::{ftsat_status, guard};
use crate::run::{Error, MetricValue, Result};
use crate::task::{FactorId, Solution, Task, below};
use std::ffi::{CString, c_char};
use std::sync::{Arc, OnceLock};

/// A plan: its labels, and the states along it.
pub struct ftsat_result {
    solution: Solution,
    task: Arc<Task>,
    /// Made when the first is asked for.
    actions: OnceLock<Vec<CString>>,
    violations: Vec<CString>,
}

impl ftsat_result {
    pub(super) fn new(solution: Solution, task: Option<Arc<Task>>) -> Self {
        let violations = solution.plan.violations().iter().map(|own| c_string(&own.name)).collect();
        Self { solution, violations, task: task.expect("a task comes before its plans"), actions: OnceLock::new() }
    }
}

unsafe fn read<T>(
    result: *const ftsat_result,
    place: *mut T,
    value: impl FnOnce(&Solution) -> Result<T>,
) -> ftsat_status {
    guard(|| unsafe {
        output(place, "the output")?.write(value(&shared(result, "result")?.solution)?);
        Ok(())
    })
}

/// The number of actions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_length(result: *const ftsat_result, length: *mut usize) -> ftsat_status {
    unsafe { read(result, length, |solution| Ok(solution.plan.length())) }
}

/// When the last action of a timed plan ends. It is NaN for a task without time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_makespan(result: *const ftsat_result, makespan: *mut f64) -> ftsat_status {
    unsafe { read(result, makespan, |solution| Ok(solution.plan.makespan().map_or(f64::NAN, MetricValue::to_f64))) }
}

/// When the action at `position` of a timed plan starts, and how long it takes. The duration of an action that is not durative is
/// NaN. Each output may be null. For a task without time it fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_times(
    result: *const ftsat_result,
    position: usize,
    start: *mut f64,
    duration: *mut f64,
) -> ftsat_status {
    guard(|| unsafe {
        let steps =
            shared(result, "result")?.solution.plan.schedule().ok_or_else(|| Error::invalid("the task has no time"))?;
        let step = &steps[below(position, steps.len(), "a position")?];
        write_if_wanted(start, step.start());
        write_if_wanted(duration, step.duration().unwrap_or(f64::NAN));
        Ok(())
    })
}

/// What the plan comes to by the task's metric, which in PDDL may have decimals, be negative or be maximised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_value(result: *const ftsat_result, value: *mut f64) -> ftsat_status {
    unsafe { read(result, value, |solution| Ok(solution.plan.value().to_f64())) }
}

/// No plan has a better value. It is NaN if no such value is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_best_possible(result: *const ftsat_result, value: *mut f64) -> ftsat_status {
    unsafe { read(result, value, |solution| Ok(solution.best_possible.map_or(f64::NAN, MetricValue::to_f64))) }
}

/// The sum of the labels' costs. It is `ftsat_result_value`, rounded to a whole number from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_cost(result: *const ftsat_result, cost: *mut u64) -> ftsat_status {
    unsafe { read(result, cost, |solution| Ok(solution.plan.cost())) }
}

/// The steps of the formula that gave the plan; their sum, where several did.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_horizon(result: *const ftsat_result, horizon: *mut usize) -> ftsat_status {
    unsafe { read(result, horizon, |solution| Ok(solution.horizon)) }
}

/// Whether it is proved that no plan is cheaper. The plan callback gets a plan before any such proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_is_optimal(result: *const ftsat_result, optimal: *mut bool) -> ftsat_status {
    unsafe { read(result, optimal, |solution| Ok(solution.optimal)) }
}

/// What found the plan, before it was improved: "horizons", "agenda", "frontier", "width", "errands", "flows", "macros",
/// "transformations", "enumeration", "given" or "repair". Later versions may add words. The text is static.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_found_by(result: *const ftsat_result, name: *mut *const c_char) -> ftsat_status {
    unsafe { read(result, name, |solution| Ok(solution.found_by.name().as_ptr())) }
}

/// How the plan was proved optimal, in the words of `ftsat_last_proved_by`; null if it was not. The text is static.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_proved_by(result: *const ftsat_result, name: *mut *const c_char) -> ftsat_status {
    let value = |solution: &Solution| Ok(solution.proved_by.map_or(std::ptr::null(), |method| method.name().as_ptr()));
    unsafe { read(result, name, value) }
}

/// No plan costs less. Unless the plan is optimal, only `anytime` and `bound` raise this above 0. It is
/// `ftsat_result_best_possible` rounded down to a whole number from 0, and 0 for a metric that is maximised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_lower_bound(result: *const ftsat_result, cost: *mut u64) -> ftsat_status {
    unsafe { read(result, cost, |solution| Ok(solution.lower_bound)) }
}

/// The effort of the search so far. It is counted and not timed, so on one thread it is the same in every run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_work(result: *const ftsat_result, work: *mut u64) -> ftsat_status {
    unsafe { read(result, work, |solution| Ok(solution.work)) }
}

/// With `from_plan`, how many actions of the given plan this one has kept and dropped, and how many it has added. Each output may
/// be null. Without that option it fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_changes(
    result: *const ftsat_result,
    kept: *mut usize,
    added: *mut usize,
    dropped: *mut usize,
) -> ftsat_status {
    guard(|| unsafe {
        let changes = shared(result, "result")?
            .solution
            .changes
            .ok_or_else(|| Error::invalid("the option from_plan was not set"))?;
        write_if_wanted(kept, changes.kept);
        write_if_wanted(added, changes.added);
        write_if_wanted(dropped, changes.dropped);
        Ok(())
    })
}

/// With `plans`, whether it is proved that every other plan below `bound` has all the actions of one that the plan callback got.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_no_more_plans(result: *const ftsat_result, proved: *mut bool) -> ftsat_status {
    unsafe { read(result, proved, |solution| Ok(solution.no_more_plans)) }
}

/// The label at `position`, from 0 to the length - 1. The labels and states of a timed plan are those of a task that the caller does not
/// have; `ftsat_result_action` and `ftsat_result_times` give its steps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_label(
    result: *const ftsat_result,
    position: usize,
    label: *mut u32,
) -> ftsat_status {
    unsafe {
        read(result, label, |Solution { plan, .. }| {
            let position = below(position, plan.length(), "a position")?;
            Ok(plan.schedule().map_or_else(|| plan.labels()[position], |steps| steps[position].label).0)
        })
    }
}

/// The name of the action at `position`, such as "drive a b". The text is valid as long as the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_action(
    result: *const ftsat_result,
    position: usize,
    name: *mut *const c_char,
) -> ftsat_status {
    guard(|| unsafe {
        let ftsat_result { solution, task, actions, .. } = shared(result, "result")?;
        let actions =
            actions.get_or_init(|| task.action_names(&solution.plan).iter().map(|name| c_string(name)).collect());
        output(name, "name")?.write(actions[below(position, actions.len(), "a position")?].as_ptr());
        Ok(())
    })
}

/// The name of the preference at `position` among those that the plan violates, from 0; or null after the last. The text is valid as long
/// as the result. `count` may be null, and gets the value of its `is-violated`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_violation(
    result: *const ftsat_result,
    position: usize,
    name: *mut *const c_char,
    count: *mut u64,
) -> ftsat_status {
    guard(|| unsafe {
        let ftsat_result { solution, violations, .. } = shared(result, "result")?;
        output(name, "name")?.write(violations.get(position).map_or(std::ptr::null(), |own| own.as_ptr()));
        write_if_wanted(count, solution.plan.violations().get(position).map_or(0, |own| own.count));
        Ok(())
    })
}

/// The state of `factor` after the first `applied` labels, from 0 to the length. For a derived variable it is the
/// value that its axioms give there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_state(
    result: *const ftsat_result,
    applied: usize,
    factor: u32,
    state: *mut u32,
) -> ftsat_status {
    let value = |Solution { plan, .. }: &Solution| {
        let factor = FactorId::new(below(factor as usize, plan.factor_count(), "a factor")?);
        Ok(plan.state(factor, below(applied, plan.labels().len() + 1, "a number of applied labels")?).0)
    };
    unsafe { read(result, state, value) }
}

/// Frees a result of `ftsat_solve` or `ftsat_solve_files`. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_result_free(result: *mut ftsat_result) {
    unsafe { free(result) }
}
