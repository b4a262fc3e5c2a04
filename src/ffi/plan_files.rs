//! The plan files of a host. These three functions are for the adapters in cpp-glue/hosts, and may change with them.

use super::arguments::{exclusive, list, path, shared};
use super::options::{HostFiles, ftsat_options};
use super::status::{ftsat_status, guard};
use crate::api::{Error, PlanFiles, Run};
use std::ffi::c_char;

impl HostFiles {
    /// A host reads its task from standard input.
    pub(super) fn add_to(self, run: &mut Run) {
        run.files.set_plans(self.plans, !self.task_files.is_empty());
        self.task_files.into_iter().chain(["/dev/stdin".into()]).for_each(|path| run.files.add_task(path));
    }
}

/// For the hosts' adapters only. Says that the caller writes the plan file `name` if `writes_unnumbered`, and unless
/// `first_number` is 0 the numbered ones from that on. `ftsat_solve` then refuses a clash of files before it starts.
/// With any `task_files` it also removes old plans other than those, once the input is accepted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_host_set_plan_files(
    options: *mut ftsat_options,
    name: *const c_char,
    writes_unnumbered: bool,
    first_number: usize,
    task_files: *const *const c_char,
    task_file_count: usize,
) -> ftsat_status {
    guard(|| unsafe {
        let plans = PlanFiles::new(path(name, "name")?, writes_unnumbered, (first_number > 0).then_some(first_number));
        let paths = list(task_files, task_file_count, "task_files")?.iter().map(|&each| path(each, "task_files"));
        let task_files = paths.collect::<Result<_, _>>()?;
        exclusive(options, "options")?.host_files = Some(HostFiles { plans: plans.into(), task_files });
        Ok(())
    })
}

/// For the hosts' adapters only. Whether the plan file is a device or pipe, which takes all plans in turn and none back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_host_plan_file_is_stream(options: *const ftsat_options) -> bool {
    unsafe { options.as_ref() }.and_then(|given| given.host_files.as_ref()).is_some_and(|files| files.plans.is_stream())
}

/// For the hosts' adapters only. Writes `length` bytes to the plan file with this `number`, whole or not at all. The file
/// without a number has 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_host_write_plan(
    options: *const ftsat_options,
    number: usize,
    text: *const c_char,
    length: usize,
) -> ftsat_status {
    guard(|| unsafe {
        let files = shared(options, "options")?.host_files.as_ref();
        let files = files.ok_or_else(|| Error::invalid("the options have no plan file"))?;
        files.plans.write(number, list(text.cast(), length, "text")?)
    })
}
