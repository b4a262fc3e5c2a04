//! A trajectory constraint is a small automaton, which reads one or two formulas in each state of a plan (Gerevini, Haslum, Long, Saetti
//! and Dimopoulos, AIJ 2009). Reading the same values twice in a row changes nothing.

use super::circuit::Signal;
use super::{FactorId, sorted_set};
use crate::run::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Automaton {
    AtEnd,
    Always,
    Sometime,
    AtMostOnce,
    /// The first formula may hold only once the second has.
    SometimeBefore,
    /// Where the first formula holds, the second does then or later.
    SometimeAfter,
}

/// The state of an automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Memory {
    #[default]
    Clear,
    /// A formula has yet to hold.
    Owed,
    /// The one time that the formula may hold has begun, or ended.
    During,
    After,
    /// Both are for good.
    Kept,
    Broken,
}

impl Memory {
    /// Whether a plan may end here.
    pub fn accepts(self) -> bool {
        !matches!(self, Self::Owed | Self::Broken)
    }
}

/// Of both formulas.
pub(crate) const VALUATIONS: [[bool; 2]; 4] = [[false, false], [false, true], [true, false], [true, true]];

impl Automaton {
    pub fn step(self, memory: Memory, [first, second]: [bool; 2]) -> Memory {
        match (self, memory) {
            (_, Memory::Kept | Memory::Broken) => memory,
            (Self::AtEnd, _) if first => Memory::Clear,
            (Self::Sometime, _) if first => Memory::Kept,
            (Self::AtEnd | Self::Sometime, _) => Memory::Owed,
            (Self::Always, _) if !first => Memory::Broken,
            (Self::AtMostOnce, Memory::After) | (Self::SometimeBefore, _) if first => Memory::Broken,
            (Self::AtMostOnce, _) if first => Memory::During,
            (Self::AtMostOnce, Memory::During) => Memory::After,
            (Self::SometimeBefore, _) if second => Memory::Kept,
            (Self::SometimeAfter, _) if second => Memory::Clear,
            (Self::SometimeAfter, _) if first => Memory::Owed,
            _ => memory,
        }
    }
}

/// When, in a timed task, an automaton may be [owed](Memory::Owed) its formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TimeLimit {
    /// For so long in a row.
    Lasting(Time),
    /// Not from the first time up to the second, if there is one.
    Outside(Time, Option<Time>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constraint {
    pub automaton: Automaton,
    pub formulas: [Signal; 2],
    pub time_limit: Option<TimeLimit>,
    /// Whether a schedule that keeps it still does when its simultaneous events come one after another.
    pub survives_ordering: bool,
}

impl Constraint {
    pub fn at_the_end(formula: Signal) -> Self {
        Self {
            automaton: Automaton::AtEnd,
            formulas: [formula, Signal::FALSE],
            time_limit: None,
            survives_ordering: true,
        }
    }

    /// Whether a plan that ends with this `memory` keeps it, but for its times.
    pub fn accepts(&self, memory: Memory) -> bool {
        memory.accepts() || self.is_only_about_times()
    }

    /// Those that it can come to from the `start`, with that. Ascending.
    pub fn memories_from(&self, start: Memory) -> Vec<Memory> {
        let is_possible = |values: &[bool; 2]| {
            self.formulas.iter().zip(values).all(|(own, &value)| own.being(value) != Signal::FALSE)
        };
        let mut memories = vec![start];
        for _ in VALUATIONS {
            let steps = |&own: &Memory| {
                VALUATIONS.into_iter().filter(is_possible).map(move |values| self.automaton.step(own, values))
            };
            memories = sorted_set(memories.iter().flat_map(steps).chain([start]));
        }
        memories
    }

    /// Whether it is kept, if its constant formulas settle that for every plan.
    pub fn verdict(&self) -> Option<bool> {
        let start = self.automaton.step(Memory::Clear, self.formulas.map(|own| own == Signal::TRUE));
        let is_constant = self.formulas.iter().all(|own| own.gate() == Signal::TRUE.gate());
        if is_constant {
            Some(start.accepts())
        } else {
            self.memories_from(Memory::Clear).iter().all(|own| own.accepts()).then_some(true)
        }
    }

    /// Then any sequence keeps it, if its labels come late enough.
    pub fn is_only_about_times(&self) -> bool {
        matches!(self.time_limit, Some(TimeLimit::Outside(_, Some(_))))
    }

    /// Otherwise the last state settles it.
    pub fn reads_the_way(&self) -> bool {
        self.automaton != Automaton::AtEnd || self.time_limit.is_some()
    }
}

/// A constraint that every plan must keep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct HardConstraint {
    /// As the user has written it.
    pub name: String,
    pub constraint: Constraint,
}

/// A hard constraint with a time limit, and the factor whose goal it is that its automaton accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TimedConstraint {
    pub constraint: Constraint,
    pub goal: Option<FactorId>,
}
