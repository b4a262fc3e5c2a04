//! Every way a run can end without a plan.
//!
//! Inside ftsat an error is a failure, never an answer. Only the API turns a proof into one, for its callers.

use super::refutation::Refutation;
use std::fmt;

/// Why there is no plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The task is proved to have no plan.
    Unsolvable,
    /// There is no plan within `max_horizon` or `bound`.
    NoPlanWithinBounds,
    /// No formula fits in memory.
    OutOfMemory,
    /// `max_time` has passed.
    OutOfTime,
    /// The caller asked the run to stop.
    Stopped,
    /// A fault in ftsat.
    Internal,
    /// A bad task, file, option or call.
    InvalidInput,
    /// A task for which ftsat cannot do what is asked, such as a certificate for one with time.
    Unsupported,
    /// PDDL that is faulty, or beyond classical planning.
    InvalidPddl,
    /// The strategies that the option `strategies` names have nothing left to try. A plan may exist.
    GaveUp,
}

impl ErrorKind {
    /// Fast Downward's exit code for this ending.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Unsolvable => 11,
            Self::NoPlanWithinBounds | Self::Stopped | Self::GaveUp => 12,
            Self::OutOfMemory => 22,
            Self::OutOfTime => 23,
            Self::InvalidPddl => 31,
            Self::Internal => 32,
            Self::InvalidInput => 33,
            Self::Unsupported => 34,
        }
    }
}

/// An [`ErrorKind`] with a message for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    is_invalid_plan: bool,
    refutation: Option<Box<Refutation>>,
}

/// The result of anything in ftsat that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), is_invalid_plan: false, refutation: None }
    }

    pub(crate) fn refuted(refutation: Refutation, message: String) -> Self {
        let is_about_all_plans = refutation.bound.is_none() && refutation.max_horizon.is_none();
        let kind = if is_about_all_plans { ErrorKind::Unsolvable } else { ErrorKind::NoPlanWithinBounds };
        Self { refutation: Some(Box::new(refutation)), ..Self::new(kind, message) }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn invalid_plan(fault: impl fmt::Display) -> Self {
        Self { is_invalid_plan: true, ..Self::invalid(format!("invalid plan: {fault}")) }
    }

    pub(crate) fn internal(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, format!("internal error: {message}"))
    }

    pub(crate) fn from_panic(payload: &(dyn std::any::Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        Self::internal(text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("a panic"))
    }

    /// Says where bad input was found. A limit that ran out has no place.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        if matches!(self.kind, ErrorKind::InvalidInput | ErrorKind::Unsupported) {
            self.message = format!("{place}: {}", self.message);
        }
        self
    }

    /// Which ending this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the input was good, and the run has only come to an end.
    pub(crate) fn is_an_ending(&self) -> bool {
        matches!(self.kind, ErrorKind::OutOfTime | ErrorKind::OutOfMemory | ErrorKind::Stopped | ErrorKind::GaveUp)
    }

    /// What is proved, if the kind is [`ErrorKind::Unsolvable`] or [`ErrorKind::NoPlanWithinBounds`].
    pub fn refutation(&self) -> Option<&Refutation> {
        self.refutation.as_deref()
    }

    /// Whether this is the verdict that a plan file, which could be read, holds no plan of the task.
    /// Its kind is [`ErrorKind::InvalidInput`], as for a file that cannot be read.
    pub fn is_invalid_plan(&self) -> bool {
        self.is_invalid_plan
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
