//! What the clauses and variables of a formula are for, and how many there are.

use crate::run::{Counts, FormulaSize};
use crate::task::{Fact, FactorId, Label};

macro_rules! families {
    ($($variant:ident = $name:literal),+ $(,)?) => {
        /// The constraint that a clause or a variable belongs to.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Family { $($variant),+ }

        impl Family {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }
    };
}

families! {
    States = "states", Mutexes = "mutexes", Init = "init", Labels = "labels", LabelGroups = "label_groups",
    SelfLoops = "self_loops", Rows = "rows", Columns = "columns", Pillars = "pillars", OnlyOne = "only_one",
    LastResort = "last_resort", Transitions = "transitions", FrameAxioms = "frame_axioms", Chains = "chains",
    Exists = "exists", Sweep = "sweep", Axioms = "axioms", Acyclic = "acyclic", Guards = "guards",
    Interference = "interference", Symmetry = "symmetry", Goal = "goal", Cost = "cost",
}

impl Family {
    /// Whether it constrains a single state, and so holds at the start too. Its template speaks of "next".
    pub(super) fn is_invariant(self) -> bool {
        matches!(self, Self::States | Self::Mutexes | Self::Axioms | Self::Acyclic)
    }
}

/// What a variable says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Fact(Fact),
    Label(Label),
    IdleLabel,
    /// The paper's SL: the factor stays in its state.
    SelfLoop(FactorId),
    /// The paper's NS: a label that can move the factor is selected.
    NonSelfLoop(FactorId),
    /// The paper's LG, known by its first label.
    Group(FactorId, Label),
    /// In a sweep: the fact holds once this label has had its turn.
    FactAfter(Fact, Label),
    /// In a sweep: the label moves its factor to this fact.
    MoveTo(Fact, Label),
    Helper(Family),
}

impl Meaning {
    pub(super) fn family(self) -> Family {
        match self {
            Self::Fact(_) => Family::States,
            Self::Label(_) | Self::IdleLabel => Family::Labels,
            Self::SelfLoop(_) | Self::NonSelfLoop(_) => Family::SelfLoops,
            Self::Group(..) => Family::LabelGroups,
            Self::FactAfter(..) | Self::MoveTo(..) => Family::Sweep,
            Self::Helper(family) => family,
        }
    }
}

/// The variables and clauses of a formula, by family.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub variables: [u64; Family::ALL.len()],
    pub clauses: [u64; Family::ALL.len()],
}

impl Tally {
    pub fn add(&mut self, other: &Self) {
        self.variables.iter_mut().zip(other.variables).for_each(|(sum, more)| *sum += more);
        self.clauses.iter_mut().zip(other.clauses).for_each(|(sum, more)| *sum += more);
    }

    pub fn clause_count(&self) -> u64 {
        self.clauses.iter().sum()
    }

    pub fn size(&self) -> FormulaSize {
        let counts = |family: Family| Counts {
            variables: self.variables[family as usize],
            clauses: self.clauses[family as usize],
        };
        FormulaSize {
            total: Counts { variables: self.variables.iter().sum(), clauses: self.clause_count() },
            families: Family::ALL.iter().map(|&family| (family.name(), counts(family))).collect(),
        }
    }
}
