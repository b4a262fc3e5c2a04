//! Options, and the table from which a host fills its parser.

use super::arguments::{exclusive, free, into_handle, output, shared, text};
use super::callbacks::Callbacks;
use super::last_error::c_string;
use super::status::{ftsat_status, guard};
use crate::api::{OptionInfo, OptionKind, Options, PlanFiles, option_table};
use crate::task::below;
use std::ffi::{CString, c_char};
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

/// What a host reads and writes itself.
#[derive(Clone)]
pub(super) struct HostFiles {
    pub plans: Arc<PlanFiles>,
    /// With any, old plans are removed.
    pub task_files: Vec<PathBuf>,
}

/// The options and callbacks of a run.
pub struct ftsat_options {
    pub(super) options: Options,
    pub(super) callbacks: Callbacks,
    pub(super) host_files: Option<HostFiles>,
}

/// The type of an option's value. Any value is set as text. Later versions may add kinds.
#[repr(C)]
pub enum ftsat_option_kind {
    /// "true" or "false".
    FTSAT_OPTION_BOOLEAN = 0,
    /// A whole number; a limit also takes "infinity".
    FTSAT_OPTION_INTEGER = 1,
    /// A decimal number; a limit also takes "infinity".
    FTSAT_OPTION_REAL = 2,
    /// One of the words that `ftsat_option_choice` lists.
    FTSAT_OPTION_CHOICE = 3,
    /// The path of a file, whose case and spaces are kept; or "none".
    FTSAT_OPTION_PATH = 4,
    /// Text of a form that its help describes.
    FTSAT_OPTION_TEXT = 5,
}

struct Row {
    name: CString,
    help: CString,
    choices: Vec<CString>,
}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let row = |option: &OptionInfo| Row {
        name: c_string(option.name()),
        help: c_string(&option.help()),
        choices: option.choices().iter().map(|choice| c_string(choice)).collect(),
    };
    option_table().iter().map(row).collect()
});

fn or_null(text: Option<&CString>) -> *const c_char {
    text.map_or(std::ptr::null(), |text| text.as_ptr())
}

/// The number of options. Later versions may add some, at any position.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_option_count() -> usize {
    option_table().len()
}

/// An option's name, or null past the last option. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_option_name(option: usize) -> *const c_char {
    or_null(ROWS.get(option).map(|row| &row.name))
}

/// An option's help with its defaults, or null past the last option. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_option_help(option: usize) -> *const c_char {
    or_null(ROWS.get(option).map(|row| &row.help))
}

/// One of the words that an option takes, or null past the last. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_option_choice(option: usize, choice: usize) -> *const c_char {
    or_null(ROWS.get(option).and_then(|row| row.choices.get(choice)))
}

/// An option's type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_option_get_kind(option: usize, kind: *mut ftsat_option_kind) -> ftsat_status {
    guard(|| {
        let row = &option_table()[below(option, option_table().len(), "an option")?];
        unsafe { output(kind, "kind") }?.write(match row.kind() {
            OptionKind::Boolean => ftsat_option_kind::FTSAT_OPTION_BOOLEAN,
            OptionKind::Integer => ftsat_option_kind::FTSAT_OPTION_INTEGER,
            OptionKind::Real => ftsat_option_kind::FTSAT_OPTION_REAL,
            OptionKind::Choice => ftsat_option_kind::FTSAT_OPTION_CHOICE,
            OptionKind::Path => ftsat_option_kind::FTSAT_OPTION_PATH,
            OptionKind::Text => ftsat_option_kind::FTSAT_OPTION_TEXT,
        });
        Ok(())
    })
}

/// The defaults, and no callbacks. Free them with `ftsat_options_free`.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_options_new() -> *mut ftsat_options {
    into_handle(ftsat_options { options: Options::new(), callbacks: Callbacks::NONE, host_files: None })
}

/// Sets an option, such as "parallelism" to "chains". It beats the preset, whichever was set first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_set(
    options: *mut ftsat_options,
    name: *const c_char,
    value: *const c_char,
) -> ftsat_status {
    guard(|| unsafe {
        exclusive(options, "options")?.options.set(text(name, "name")?, text(value, "value")?).map(drop)
    })
}

/// Fails on a combination that cannot work, as `ftsat_solve` would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_check(options: *const ftsat_options) -> ftsat_status {
    guard(|| unsafe { shared(options, "options") }?.options.check())
}

/// Frees options. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ftsat_options_free(options: *mut ftsat_options) {
    unsafe { free(options) }
}

/// Copies, so that a callback may change or free the handle. That may be null.
pub(super) unsafe fn given_or_default(options: *const ftsat_options) -> (Options, Callbacks) {
    unsafe { options.as_ref() }
        .map_or((Options::new(), Callbacks::NONE), |given| (given.options.clone(), given.callbacks.clone()))
}
