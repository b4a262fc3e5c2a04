//! A task that is kept, changed and planned for again.

use super::arguments::{exclusive, free, handle_output, into_handle, list, output, text};
use super::last_error::c_string;
use super::options::{ftsat_options, given_or_default};
use super::read::task_files;
use super::result::ftsat_result;
use super::solve::solve;
use super::status::{ftsat_status, guard};
use crate::api::{Change, Error, Planner};
use std::ffi::{CString, c_char};

/// Keeps a PDDL task and its last plan. Only one thread may use it at a time, and no callback.
pub struct ftsat_planner {
    planner: Planner,
    /// As it was last asked for.
    problem: CString,
}

/// What the text of an `ftsat_change` is.
#[repr(C)]
#[allow(dead_code, reason = "C passes its values as numbers")]
pub enum ftsat_change_kind {
    /// As in `:init`. `(= (fuel van) 3)` takes the place of any earlier value.
    FTSAT_ADD_FACT = 0,
    /// It need not hold. `(fuel van)` leaves that function without a value.
    FTSAT_REMOVE_FACT = 1,
    /// One more member of the `and` in `:goal`.
    FTSAT_ADD_GOAL = 2,
    /// One of those members.
    FTSAT_REMOVE_GOAL = 3,
    /// As in `:objects`, such as `van - truck`.
    FTSAT_ADD_OBJECT = 4,
    /// By its name. The facts and goals that name it go too.
    FTSAT_REMOVE_OBJECT = 5,
}

/// A change to the problem of a planner.
#[repr(C)]
pub struct ftsat_change {
    /// An `ftsat_change_kind`.
    pub kind: u32,
    /// PDDL.
    pub text: *const c_char,
}

/// In the order of the kinds.
const CHANGES: [fn(String) -> Change; 6] =
    [Change::AddFact, Change::RemoveFact, Change::AddGoal, Change::RemoveGoal, Change::AddObject, Change::RemoveObject];

/// Reads a task. `domain` may be null if it lies in or beside the `problem`. `options` may be null; otherwise its log callback gets the
/// warnings. The caller frees the planner with `ftsat_planner_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_planner_new(
    domain: *const c_char,
    problem: *const c_char,
    options: *const ftsat_options,
    planner: *mut *mut ftsat_planner,
) -> ftsat_status {
    guard(|| unsafe {
        let handle = handle_output(planner, "planner")?;
        let planner = Planner::new(task_files(domain, problem)?, &mut given_or_default(options).1)?;
        *handle = into_handle(ftsat_planner { planner, problem: CString::default() });
        Ok(())
    })
}

/// Null is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_planner_free(planner: *mut ftsat_planner) {
    unsafe { free(planner) }
}

/// Makes `count` changes in their order. If the result would be faulty or get a warning, it makes none, and gives `FTSAT_INVALID_INPUT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_planner_change(
    planner: *mut ftsat_planner,
    changes: *const ftsat_change,
    count: usize,
) -> ftsat_status {
    guard(|| unsafe {
        let changes = list(changes, count, "changes")?.iter().map(|own| {
            let change = CHANGES
                .get(own.kind as usize)
                .ok_or_else(|| Error::invalid(format!("{} is no kind of change", own.kind)))?;
            Ok(change(text(own.text, "the text of a change")?.into()))
        });
        exclusive(planner, "planner")?.planner.change(&changes.collect::<Result<Vec<_>, Error>>()?)
    })
}

/// Makes the state after some `steps` the initial one. They are the text of a plan file. If one cannot be taken, nothing is changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_planner_advance(planner: *mut ftsat_planner, steps: *const c_char) -> ftsat_status {
    guard(|| unsafe { exclusive(planner, "planner")?.planner.advance(text(steps, "steps")?) })
}

/// As `ftsat_solve_files`, but it starts from the last plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_planner_solve(
    planner: *mut ftsat_planner,
    options: *const ftsat_options,
    result: *mut *mut ftsat_result,
) -> ftsat_status {
    unsafe { solve(options, result, |run, callbacks| exclusive(planner, "planner")?.planner.answer(run, callbacks)) }
}

/// The problem as it is now, as PDDL. The text is valid until this is called again, or the planner is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_planner_problem(
    planner: *mut ftsat_planner,
    problem: *mut *const c_char,
) -> ftsat_status {
    guard(|| unsafe {
        let own = exclusive(planner, "planner")?;
        own.problem = c_string(own.planner.problem());
        output(problem, "problem")?.write(own.problem.as_ptr());
        Ok(())
    })
}
