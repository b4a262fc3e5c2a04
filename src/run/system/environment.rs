//! Keeps environment variables from a library that reads them unasked.

use std::ffi::{CStr, c_char};
use std::sync::{Mutex, PoisonError};

unsafe extern "C" {
    static mut environ: *const *const c_char;
}

/// The environment without the hidden variables, as addresses. Another thread may still be reading a list after it
/// was swapped out, so a list is never freed or changed.
static FILTERED: Mutex<&[usize]> = Mutex::new(&[]);

/// Runs `work` while no variable whose name starts with `prefix` can be seen. Without such a variable nothing changes.
pub(crate) fn with_variables_hidden<T>(prefix: &str, work: impl FnOnce() -> T) -> T {
    let mut filtered = FILTERED.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: `environ` is null or a list of C strings that ends in null, and so is what takes its place. As for any
    // call of getenv, no other thread may change the environment meanwhile.
    unsafe {
        let whole = environ;
        let entries =
            (0..).map_while(|index| (!whole.is_null()).then(|| *whole.add(index)).filter(|entry| !entry.is_null()));
        let is_hidden = |&entry: &*const c_char| CStr::from_ptr(entry).to_bytes().starts_with(prefix.as_bytes());
        if !entries.clone().any(|entry| is_hidden(&entry)) {
            drop(filtered);
            return work();
        }
        let visible: Vec<usize> =
            entries.filter(|entry| !is_hidden(entry)).map(|entry| entry as usize).chain([0]).collect();
        if **filtered != visible {
            *filtered = visible.leak();
        }
        environ = filtered.as_ptr().cast();
        let result = work();
        environ = whole;
        result
    }
}
