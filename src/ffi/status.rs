//! Status codes, and the guard around every entry point.

use super::last_error::remember;
use crate::run::{Error, ErrorKind, Result};
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call ended. The values below 100 are Fast Downward's exit codes.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ftsat_status {
    /// Success; from `ftsat_solve`, a plan.
    FTSAT_OK = 0,
    /// The task is proved to have no plan.
    FTSAT_UNSOLVABLE = 11,
    /// There is no plan within `max_horizon` or `bound`.
    FTSAT_NO_PLAN_WITHIN_BOUNDS = 12,
    /// No formula fits in memory.
    FTSAT_OUT_OF_MEMORY = 22,
    /// `max_time` has passed.
    FTSAT_OUT_OF_TIME = 23,
    /// PDDL that is faulty, or beyond classical planning.
    FTSAT_INVALID_PDDL = 31,
    /// A fault in ftsat.
    FTSAT_INTERNAL_ERROR = 32,
    /// A bad task or option, a null pointer, an index out of range, a call out of order, or text that is not UTF-8.
    FTSAT_INVALID_INPUT = 33,
    /// An option is not for this task, such as `certificate` for one with time.
    FTSAT_UNSUPPORTED = 34,
    /// The stop callback ended the run.
    FTSAT_STOPPED = 100,
    /// The strategies that the option `strategies` names have nothing left to try. A plan may exist.
    FTSAT_GAVE_UP = 101,
}

impl From<ErrorKind> for ftsat_status {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Unsolvable => Self::FTSAT_UNSOLVABLE,
            ErrorKind::NoPlanWithinBounds => Self::FTSAT_NO_PLAN_WITHIN_BOUNDS,
            ErrorKind::OutOfMemory => Self::FTSAT_OUT_OF_MEMORY,
            ErrorKind::OutOfTime => Self::FTSAT_OUT_OF_TIME,
            ErrorKind::Stopped => Self::FTSAT_STOPPED,
            ErrorKind::GaveUp => Self::FTSAT_GAVE_UP,
            ErrorKind::InvalidPddl => Self::FTSAT_INVALID_PDDL,
            ErrorKind::Internal => Self::FTSAT_INTERNAL_ERROR,
            ErrorKind::InvalidInput => Self::FTSAT_INVALID_INPUT,
            ErrorKind::Unsupported => Self::FTSAT_UNSUPPORTED,
        }
    }
}

pub(super) fn guard(call: impl FnOnce() -> Result<()>) -> ftsat_status {
    match catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| Err(Error::from_panic(&*panic))) {
        Ok(()) => ftsat_status::FTSAT_OK,
        Err(error) => {
            remember(&error);
            error.kind().into()
        }
    }
}

/// The library's version, such as "0.1.0". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ftsat_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
