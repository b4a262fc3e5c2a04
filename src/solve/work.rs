//! The unit of effort.

/// CaDiCaL's ticks, and estimates of all other effort in the same unit. Effort is counted and not timed, so that a run
/// on one thread repeats exactly.
pub(crate) type Work = u64;

/// How much work the planners of a search may do.
#[derive(Clone, Copy)]
pub(crate) enum Budget {
    InAll(Work),
    /// It starts anew whenever one of them makes progress.
    WithoutProgress(Work),
}

impl Budget {
    pub const UNLIMITED: Self = Self::InAll(Work::MAX);

    pub fn work(self) -> Work {
        let (Self::InAll(work) | Self::WithoutProgress(work)) = self;
        work
    }
}
