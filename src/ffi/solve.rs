//! Solving, and setting the callbacks of a run.

use super::arguments::{exclusive, handle_output, into_handle, shared};
use super::builder::ftsat_task;
use super::callbacks::{
    Callbacks, ftsat_log_callback, ftsat_partial_plan_callback, ftsat_plan_callback, ftsat_stop_callback,
};
use super::last_error::remember_open_goals;
use super::options::ftsat_options;
use super::read::task_files;
use super::result::ftsat_result;
use super::status::{ftsat_status, guard};
use crate::api::{Answer, Result, Run};
use std::ffi::{c_char, c_void};

unsafe fn change_callbacks(options: *mut ftsat_options, change: impl FnOnce(&mut Callbacks)) -> ftsat_status {
    guard(|| unsafe { exclusive(options, "options") }.map(|options| change(&mut options.callbacks)))
}

/// Sets the log callback; null turns it off. Without one ftsat prints nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_set_log_callback(
    options: *mut ftsat_options,
    callback: ftsat_log_callback,
    context: *mut c_void,
) -> ftsat_status {
    unsafe { change_callbacks(options, |callbacks| callbacks.log = (callback, context)) }
}

/// Sets the stop callback; null turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_set_stop_callback(
    options: *mut ftsat_options,
    callback: ftsat_stop_callback,
    context: *mut c_void,
) -> ftsat_status {
    unsafe { change_callbacks(options, |callbacks| callbacks.stop = (callback, context)) }
}

/// Sets the plan callback, which is how the plans of `anytime` and `plans` arrive; null turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_set_plan_callback(
    options: *mut ftsat_options,
    callback: ftsat_plan_callback,
    context: *mut c_void,
) -> ftsat_status {
    unsafe { change_callbacks(options, |callbacks| callbacks.plan = (callback, context)) }
}

/// Sets the draft callback; null turns it off. It gets a checked plan that is still being improved, to be saved in case
/// the process is killed. However the run ends, the plan callback follows, with this plan or one that takes its place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_set_draft_callback(
    options: *mut ftsat_options,
    callback: ftsat_plan_callback,
    context: *mut c_void,
) -> ftsat_status {
    unsafe { change_callbacks(options, |callbacks| callbacks.draft = (callback, context)) }
}

/// Sets the callback for the partial plans of `soft_goals`, which come in no other way; null turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_set_partial_plan_callback(
    options: *mut ftsat_options,
    callback: ftsat_partial_plan_callback,
    context: *mut c_void,
) -> ftsat_status {
    unsafe { change_callbacks(options, |callbacks| callbacks.partial_plan = (callback, context)) }
}

/// Plans. On `FTSAT_OK`, `result` holds a plan that was checked against the task, and the caller frees it with
/// `ftsat_result_free`; otherwise it holds null. With `anytime` or `plans` it is the cheapest plan found, however the run ended.
/// With `optimal` it is proved cheapest, and at a limit there is none. If only its `certificate` is missing, the plan callback has had it.
/// Callbacks come on the calling thread, and must neither throw nor jump.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_solve(
    task: *const ftsat_task,
    options: *const ftsat_options,
    result: *mut *mut ftsat_result,
) -> ftsat_status {
    // A copy, so that a callback may free the handle.
    unsafe { solve(options, result, |run, callbacks| run.answer(shared(task, "task")?.task.clone(), callbacks)) }
}

/// Reads a task and plans, as `ftsat_solve` does. `domain` is null unless the task is a PDDL problem, and then too if its domain lies in
/// or beside it. Of a large PDDL task it grounds only as much as a plan takes. So the labels and states of a result are those of a task
/// that the caller does not have; `ftsat_result_action` gives the names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_solve_files(
    domain: *const c_char,
    task: *const c_char,
    options: *const ftsat_options,
    result: *mut *mut ftsat_result,
) -> ftsat_status {
    unsafe { solve(options, result, |run, callbacks| run.answer_files(task_files(domain, task)?, callbacks)) }
}

pub(super) unsafe fn solve(
    options: *const ftsat_options,
    result: *mut *mut ftsat_result,
    answer: impl FnOnce(&Run, &mut Callbacks) -> Result<Answer>,
) -> ftsat_status {
    let mut open_goals = Vec::new();
    let status = guard(|| unsafe {
        let (result, options) = (handle_output(result, "result")?, shared(options, "options")?);
        // Copies, so that a callback may change or free the handle.
        let (mut run, mut callbacks) = (Run::new(&options.options)?, options.callbacks.clone());
        options.host_files.clone().into_iter().for_each(|files| files.add_to(&mut run));
        let mut answer = answer(&run, &mut callbacks)?;
        let task = answer.task.take();
        open_goals = std::mem::take(&mut answer.open_goals);
        *result = into_handle(ftsat_result::new(answer.into_result()?, task));
        Ok(())
    });
    remember_open_goals(&open_goals);
    status
}
