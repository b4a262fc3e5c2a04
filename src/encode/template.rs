//! The clauses of one step, over variables that stand for "now" and "next".

use super::Lit;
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
    Exists = "exists", Sweep = "sweep", Symmetry = "symmetry", Goal = "goal", Cost = "cost",
}

impl Family {
    /// Whether it constrains a single state, and so holds at the start too. Its template speaks of "next".
    pub(super) fn is_invariant(self) -> bool {
        matches!(self, Self::States | Self::Mutexes)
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
}

/// Variables are numbered from 1: the facts now, the facts next, the labels in their order, then all others.
pub(super) struct Template {
    pub fact_count: usize,
    /// Of the variables after the facts.
    pub meanings: Vec<Meaning>,
    /// By family. A zero ends each clause.
    pub clauses: [Vec<Lit>; Family::ALL.len()],
    pub clause_count: usize,
    /// Binary clauses between a step and the one after it.
    pub links: Vec<(Lit, Lit)>,
}

impl Template {
    pub fn new(fact_count: usize) -> Self {
        Self { fact_count, meanings: Vec::new(), clauses: Default::default(), clause_count: 0, links: Vec::new() }
    }

    pub fn now(&self, fact: Fact) -> Lit {
        Lit(1 + fact.0 as i32)
    }

    pub fn next(&self, fact: Fact) -> Lit {
        Lit(1 + (self.fact_count + fact.index()) as i32)
    }

    pub fn add_variable(&mut self, meaning: Meaning) -> Lit {
        self.meanings.push(meaning);
        Lit((2 * self.fact_count + self.meanings.len()) as i32)
    }

    pub fn size(&self) -> (usize, usize, usize) {
        let literals = self.clauses.iter().map(Vec::len).sum::<usize>() - self.clause_count;
        (self.fact_count + self.meanings.len(), self.clause_count + self.links.len(), literals + 2 * self.links.len())
    }
}
