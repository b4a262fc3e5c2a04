//! Solving, and the callbacks of a run.

use super::arguments::{exclusive, handle_output, into_handle, shared};
use super::builder::ftsat_task;
use super::options::ftsat_options;
use super::result::ftsat_result;
use super::status::{c_string, ftsat_status, guard};
use crate::run::{LogLevel, Observer};
use crate::task::Solution;
use std::ffi::{c_char, c_void};
use std::ptr::null_mut;

/// How much a line of the log matters. Later versions may add levels; ignore those you do not know.
#[repr(C)]
pub enum ftsat_log_level {
    /// Phases and results.
    FTSAT_LOG_NORMAL = 0,
    /// Each formula.
    FTSAT_LOG_VERBOSE = 1,
    /// What the run is doing now, a few times a second; each such line replaces the one before.
    FTSAT_LOG_STATUS = 2,
}

/// Gets a line of the log, without its newline. The line is valid during the call.
pub type ftsat_log_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, level: ftsat_log_level, line: *const c_char)>;

/// Asked every few milliseconds; true ends the run.
pub type ftsat_stop_callback = Option<unsafe extern "C" fn(context: *mut c_void) -> bool>;

/// Gets each plan that is cheaper than any before it. The result is valid during the call, and is not to be freed.
pub type ftsat_plan_callback = Option<unsafe extern "C" fn(context: *mut c_void, result: *const ftsat_result)>;

#[derive(Clone, Copy)]
pub(super) struct Callbacks {
    log: (ftsat_log_callback, *mut c_void),
    stop: (ftsat_stop_callback, *mut c_void),
    plan: (ftsat_plan_callback, *mut c_void),
}

impl Callbacks {
    pub(super) const NONE: Self = Self { log: (None, null_mut()), stop: (None, null_mut()), plan: (None, null_mut()) };
}

// SAFETY, for all three: whoever set a callback vouched for it and its context.
impl Observer for Callbacks {
    fn log(&mut self, level: LogLevel, line: &str) {
        let level = match level {
            LogLevel::Normal => ftsat_log_level::FTSAT_LOG_NORMAL,
            LogLevel::Verbose => ftsat_log_level::FTSAT_LOG_VERBOSE,
            LogLevel::Status => ftsat_log_level::FTSAT_LOG_STATUS,
        };
        if let (Some(callback), context) = self.log {
            unsafe { callback(context, level, c_string(line).as_ptr()) };
        }
    }

    fn should_stop(&mut self) -> bool {
        self.stop.0.is_some_and(|callback| unsafe { callback(self.stop.1) })
    }

    fn plan_found(&mut self, solution: &Solution) {
        if let (Some(callback), context) = self.plan {
            unsafe { callback(context, &ftsat_result(solution.clone())) };
        }
    }
}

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

/// Sets the plan callback, which is how the plans of `anytime` arrive; null turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_set_plan_callback(
    options: *mut ftsat_options,
    callback: ftsat_plan_callback,
    context: *mut c_void,
) -> ftsat_status {
    unsafe { change_callbacks(options, |callbacks| callbacks.plan = (callback, context)) }
}

/// Plans. On `FTSAT_OK`, `result` holds a plan that was checked against the task, and the caller frees it with
/// `ftsat_result_free`; otherwise it holds null. With `anytime` it is the cheapest plan found, however the run ended.
/// Callbacks come on the calling thread, and must neither throw nor jump.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_solve(
    task: *const ftsat_task,
    options: *const ftsat_options,
    result: *mut *mut ftsat_result,
) -> ftsat_status {
    guard(|| unsafe {
        let result = handle_output(result, "result")?;
        // Copies, so that a callback may change or free the handles.
        let task = shared(task, "task")?.0.clone();
        let (options, mut callbacks) =
            shared(options, "options").map(|given| (given.options.clone(), given.callbacks))?;
        *result = into_handle(ftsat_result(crate::solve(task, &options, &mut callbacks)?));
        Ok(())
    })
}
