//! A proof that there is no plan, as callers get it.

use serde::Serialize;
use std::ffi::CStr;
use std::fmt;

/// What is proved where a run ends with [`Unsolvable`](crate::ErrorKind::Unsolvable) or
/// [`NoPlanWithinBounds`](crate::ErrorKind::NoPlanWithinBounds).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// How it was proved.
    pub proved_by: ProvedBy,
    /// If set, the proof is only about plans that cost less than this. It is a whole number from 0, rounded so that it claims less.
    pub bound: Option<u64>,
    /// If set, the proof is only about plans of at most this many steps.
    pub max_horizon: Option<usize>,
    /// For an unsolvable task, the names of goals that no reachable state has together. Empty with `explain=none`.
    pub clashing_goals: Vec<String>,
    /// Whether fewer goals may clash too.
    pub minimality: Minimality,
    /// For a PDDL goal that cannot be reached even if no action undoes anything, why that is.
    pub out_of_reach: Option<OutOfReach>,
}

/// What is proved about the size of a set of clashing goals. It prints as its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Minimality {
    /// Any fewer of the task's goals can be reached together.
    Smallest,
    /// Without any one of them the others can be reached. A limit came before other, smaller sets were ruled out.
    Irreducible,
    /// A limit came first.
    #[default]
    Unknown,
}

impl Minimality {
    pub(crate) fn name(self) -> &'static CStr {
        match self {
            Self::Smallest => c"smallest",
            Self::Irreducible => c"irreducible",
            Self::Unknown => c"unknown",
        }
    }
}

impl fmt::Display for Minimality {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name().to_string_lossy())
    }
}

/// A chain from a goal to the likely cause why it is out of reach, in the user's PDDL. It prints as one line for each link.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct OutOfReach {
    /// The first is the goal's. Each further one is for the way to the condition before that lacks least.
    pub chain: Vec<Link>,
    /// Why the last condition never holds, in words that follow "which".
    pub cause: String,
    /// At most five conditions that may be missing at the start, the likeliest first. A `?` stands for some object.
    pub suspects: Vec<String>,
}

/// A condition that is out of reach, and what needs it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Link {
    /// `the goal`, an action such as `(drive a b)`, or `the rule for (lit a)`.
    pub needed_by: String,
    /// Where that is written, as `file:line:column`.
    pub place: String,
    /// Such as `(road a b)` or `(not (locked b))`.
    pub condition: String,
}

impl fmt::Display for OutOfReach {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Of a longer chain, so many links at each end are shown.
        const ENDS: usize = 3;
        let count = self.chain.len();
        for (position, Link { needed_by, place, condition }) in self.chain.iter().enumerate() {
            if position == 0 {
                writeln!(out, "  {place}: {needed_by} needs {condition},")?;
            } else if position < ENDS || position + ENDS >= count || count <= 2 * ENDS + 2 {
                writeln!(out, "  {place}: which comes from {needed_by}; that needs {condition},")?;
            } else if position == ENDS {
                writeln!(out, "  and so on, for {} more,", count - 2 * ENDS)?;
            }
        }
        write!(out, "  which {}.", self.cause)?;
        if !self.suspects.iter().eq(self.chain.last().map(|link| &link.condition)) {
            write!(out, "\n  Perhaps the start lacks {}.", self.suspects.join(" or "))?;
        }
        Ok(())
    }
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
