//! What a C program hears of a run.

use super::last_error::c_string;
use super::partial_plan::ftsat_partial_plan;
use super::result::ftsat_result;
use crate::api::{LogLevel, Observer, PartialPlan, Solution, Task};
use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;
use std::sync::Arc;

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

/// Gets each plan that is cheaper than any before it, or with `plans` each of those. The result is valid during the call, and is not to be freed.
pub type ftsat_plan_callback = Option<unsafe extern "C" fn(context: *mut c_void, result: *const ftsat_result)>;

/// Gets each partial plan of `soft_goals` that loses less than any before it. The last one may come again, cheaper and proved
/// best. It is valid during the call, and is not to be freed.
pub type ftsat_partial_plan_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, partial: *const ftsat_partial_plan)>;

#[derive(Clone)]
pub(super) struct Callbacks {
    /// Of the plans from now on.
    task: Option<Arc<Task>>,
    pub log: (ftsat_log_callback, *mut c_void),
    pub stop: (ftsat_stop_callback, *mut c_void),
    pub plan: (ftsat_plan_callback, *mut c_void),
    pub draft: (ftsat_plan_callback, *mut c_void),
    pub partial_plan: (ftsat_partial_plan_callback, *mut c_void),
}

impl Callbacks {
    pub(super) const NONE: Self = Self {
        task: None,
        log: (None, null_mut()),
        stop: (None, null_mut()),
        plan: (None, null_mut()),
        draft: (None, null_mut()),
        partial_plan: (None, null_mut()),
    };

    fn result(&self, solution: &Solution) -> ftsat_result {
        ftsat_result::new(solution.clone(), self.task.clone())
    }
}

// SAFETY, for all of them: whoever set a callback vouched for it and its context.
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

    fn task_read(&mut self, task: &Arc<Task>) {
        self.task = Some(task.clone());
    }

    fn plan_found(&mut self, solution: &Solution) {
        if let (Some(callback), context) = self.plan {
            unsafe { callback(context, &self.result(solution)) };
        }
    }

    fn partial_plan_found(&mut self, partial: &PartialPlan) {
        if let (Some(callback), context) = self.partial_plan {
            unsafe { callback(context, &ftsat_partial_plan::new(partial, self.result(&partial.solution))) };
        }
    }

    fn draft_found(&mut self, solution: &Solution) {
        if let (Some(callback), context) = self.draft {
            unsafe { callback(context, &self.result(solution)) };
        }
    }
}

/// Gets the process's peak memory in KiB after an allocation has failed inside ftsat, and returns the exit code with
/// which the process then ends. It may come on any thread, and must not allocate.
pub type ftsat_out_of_memory_callback = Option<unsafe extern "C" fn(peak_memory_kib: u64) -> c_int>;

/// Sets that callback for the whole process. With null, as at the start, ftsat writes a line to standard error and
/// exits with 22.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_set_out_of_memory_callback(callback: ftsat_out_of_memory_callback) {
    crate::run::system::set_last_words(callback);
}
