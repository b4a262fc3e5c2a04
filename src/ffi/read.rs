//! Tasks from files, and the names that a plan of such a task needs.

use super::arguments::{handle_output, into_handle, output, path, shared};
use super::builder::ftsat_task;
use super::options::{ftsat_options, given_or_default};
use super::status::{ftsat_status, guard};
use crate::api::{Input, Label, Result, Run, TaskFiles};
use crate::task::below;
use std::ffi::c_char;

/// The `domain` may be null.
pub(super) unsafe fn task_files(domain: *const c_char, task: *const c_char) -> Result<TaskFiles> {
    let task = Input::File(unsafe { path(task, "task") }?);
    Ok(if domain.is_null() {
        task.into()
    } else {
        TaskFiles::pddl(Input::File(unsafe { path(domain, "domain") }?), task)
    })
}

unsafe fn read(
    files: impl FnOnce() -> Result<TaskFiles>,
    options: *const ftsat_options,
    task: *mut *mut ftsat_task,
) -> ftsat_status {
    guard(|| unsafe {
        let task = handle_output(task, "task")?;
        let (options, mut callbacks) = given_or_default(options);
        *task = into_handle(ftsat_task::from(Run::new(&options)?.read_task(files()?, &mut callbacks)?));
        Ok(())
    })
}

/// Reads a .sas or FTS JSON file, or a PDDL problem whose domain lies beside it. The caller frees the task with
/// `ftsat_task_free`. `options` may be null; otherwise its limits and callbacks hold for this call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_task_read(
    file: *const c_char,
    options: *const ftsat_options,
    task: *mut *mut ftsat_task,
) -> ftsat_status {
    unsafe { read(|| Ok(Input::File(path(file, "file")?).into()), options, task) }
}

/// The same for the files of a PDDL domain and problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_task_read_pddl(
    domain: *const c_char,
    problem: *const c_char,
    options: *const ftsat_options,
    task: *mut *mut ftsat_task,
) -> ftsat_status {
    unsafe {
        read(
            || Ok(TaskFiles::pddl(Input::File(path(domain, "domain")?), Input::File(path(problem, "problem")?))),
            options,
            task,
        )
    }
}

/// The number of labels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_task_label_count(task: *const ftsat_task, count: *mut usize) -> ftsat_status {
    guard(|| unsafe {
        output(count, "count")?.write(shared(task, "task")?.task.label_count());
        Ok(())
    })
}

/// The number of factors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_task_factor_count(task: *const ftsat_task, count: *mut usize) -> ftsat_status {
    guard(|| unsafe {
        output(count, "count")?.write(shared(task, "task")?.task.factor_count());
        Ok(())
    })
}

/// The name of a label. The text is valid as long as the task.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_task_label_name(
    task: *const ftsat_task,
    label: u32,
    name: *mut *const c_char,
) -> ftsat_status {
    guard(|| unsafe {
        let task = shared(task, "task")?;
        let label = Label::new(below(label as usize, task.task.label_count(), "a label")?);
        output(name, "name")?.write(task.label_name(label).as_ptr());
        Ok(())
    })
}
