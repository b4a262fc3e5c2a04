//! The check of a plan file.

use super::arguments::{handle_output, path};
use super::last_error::c_string;
use super::options::{ftsat_options, given_or_default};
use super::status::{ftsat_status, guard};
use crate::api::{Input, Run, TaskFiles};
use std::ffi::{CString, c_char};

/// Checks the file `plan` against the file `task`, and gives its trace as JSON (docs/formats.md). An invalid plan has one
/// too, whose `valid` is false. `domain` is null unless `task` is a PDDL problem whose domain is not beside it. `options`
/// may be null; otherwise its limits and callbacks hold for this call. The caller frees the text with `ftsat_text_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_trace(
    domain: *const c_char,
    task: *const c_char,
    plan: *const c_char,
    options: *const ftsat_options,
    json: *mut *mut c_char,
) -> ftsat_status {
    guard(|| unsafe {
        let json = handle_output(json, "json")?;
        let (task, plan) = (Input::File(path(task, "task")?), Input::File(path(plan, "plan")?));
        let files =
            if domain.is_null() { task.into() } else { TaskFiles::pddl(Input::File(path(domain, "domain")?), task) };
        let (options, mut callbacks) = given_or_default(options);
        *json = c_string(&Run::new(&options)?.trace(files, plan, &mut callbacks)?.to_json()).into_raw();
        Ok(())
    })
}

/// Frees a text of `ftsat_trace`. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_text_free(text: *mut c_char) {
    if !text.is_null() {
        drop(unsafe { CString::from_raw(text) });
    }
}
