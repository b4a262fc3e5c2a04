//! The unit of effort.

/// CaDiCaL's ticks, and estimates of all other effort in the same unit. Effort is counted and not timed, so that a run
/// on one thread repeats exactly.
pub(crate) type Work = u64;
