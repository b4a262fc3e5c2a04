//! A proof that there is no plan, as callers get it.

use std::ffi::CStr;
use std::fmt;

/// What is proved where a run ends with [`Unsolvable`](crate::ErrorKind::Unsolvable) or
/// [`NoPlanWithinBounds`](crate::ErrorKind::NoPlanWithinBounds).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// How it was proved.
    pub proved_by: ProvedBy,
    /// If set, the proof is only about plans that cost less than this.
    pub bound: Option<u64>,
    /// If set, the proof is only about plans of at most this many steps.
    pub max_horizon: Option<usize>,
    /// For an unsolvable task, the names of goals that no reachable state has together. Fewer of them may clash too.
    /// Empty if none were found in a fraction of a second.
    pub clashing_goals: Vec<String>,
}

/// How it was proved that there is no plan, or no cheaper one. It prints as its name in lower case, such as `lower_bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProvedBy {
    /// The transformations left a factor that cannot reach its goal.
    Pruning,
    /// Pairs of facts that exclude each other rule the goal out.
    Mutexes,
    /// A goal is out of reach even if no action undoes anything.
    Relaxation,
    /// CaDiCaL refuted a formula that covers every plan in question.
    Horizons,
    /// No reachable state is a goal.
    Enumeration,
    /// The goal needs more of something that no action adds to.
    Counting,
    /// The goal has another parity than every reachable state.
    Parity,
    /// Property-directed reachability found an invariant that rules the goal out.
    Pdr,
    /// A lower bound on the cost has reached the cost in question.
    LowerBound,
}

impl ProvedBy {
    pub(crate) fn name(self) -> &'static CStr {
        match self {
            Self::Pruning => c"pruning",
            Self::Mutexes => c"mutexes",
            Self::Relaxation => c"relaxation",
            Self::Horizons => c"horizons",
            Self::Enumeration => c"enumeration",
            Self::Counting => c"counting",
            Self::Parity => c"parity",
            Self::Pdr => c"pdr",
            Self::LowerBound => c"lower_bound",
        }
    }
}

impl fmt::Display for ProvedBy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name().to_string_lossy())
    }
}
