//! A proof that a task has no plan, or none below a bound. docs/methods/certificate-format.md has its conditions.

use super::{Bound, Cube, Fact, FactorId, Label, State};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Certificate {
    /// Each speaks in the numbers of the task that those before it leave, and so does the argument.
    pub inferences: Vec<Inference>,
    pub argument: Argument,
}

impl Certificate {
    pub fn new(argument: Argument) -> Self {
        Self { inferences: Vec::new(), argument }
    }

    /// For the task that the `earlier` inferences start from.
    pub fn after(mut self, earlier: &[Inference]) -> Self {
        self.inferences.splice(..0, earlier.iter().cloned());
        self
    }

    /// It says that no plan costs less.
    pub fn bound(&self) -> Bound {
        if let Argument::Costs(costs) = &self.argument { Bound::new(costs.bound) } else { Bound::Infinite }
    }
}

/// Leads to a task whose cheapest plan is no dearer, or says what no plan visits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Inference {
    /// Only these factors keep their goals.
    Goals(Vec<FactorId>),
    /// The one factor with a goal stays there once it has reached it.
    GoalExits,
    /// Their product takes the place of the first.
    Merge(FactorId, FactorId),
    /// These labels become one for each choice of their transitions.
    Split(Vec<Label>),
    Image(Image),
    Exclude(Exclusion),
}

/// New numbers for states and labels. Those that share one are joined, and those without one are dropped.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Image {
    /// Those that stay, ascending.
    pub factors: Vec<(FactorId, Vec<Option<State>>)>,
    pub labels: Vec<Option<Label>>,
}

/// What one pass of h² has ruled out beyond those before it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exclusion {
    pub backward: bool,
    pub facts: Vec<Fact>,
    /// For each fact, from fact 0 on and in turn: how many are passed over, and how many are excluded together with it.
    pub pairs: Vec<Vec<(u32, u32)>>,
    pub labels: Vec<Label>,
}

/// Why the last task has no plan, or no cheaper one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Argument {
    /// The initial state is ruled out, or every goal is.
    Pruning,
    /// By fact. No label makes a state heavier, and each goal is heavier than the initial state.
    Weights(Vec<i128>),
    /// The pairs that count. A fact counts by itself if it is paired with itself.
    Parity(Vec<(Fact, Fact)>),
    /// No label enters them. They hold every goal, but not the initial state.
    Cubes(Vec<Cube>),
    States(ReachableStates),
    Costs(CheapStates),
}

/// For each reachable state, one that is at least as good.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReachableStates {
    /// For each state of some factors, those that are at least as good.
    pub orders: Vec<(FactorId, Vec<Vec<State>>)>,
    /// The factors in which a listed state may be better than one that it stands for.
    pub amounts: Vec<FactorId>,
    pub states: PackedStates,
}

/// The states that a plan below the bound could visit, for all that the sums tell.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CheapStates {
    /// Nothing for infinity.
    pub bound: Option<u64>,
    /// The tables of each sum add up to no more than a state's cost to a goal.
    pub sums: Vec<Vec<DistanceTable>>,
    /// Classes of objects that can trade places. An object is a list of facts, which match those of the others by position.
    pub objects: Vec<Vec<Vec<Fact>>>,
    /// What a plan has spent at least once it is in each state.
    pub costs: Vec<u64>,
    pub states: PackedStates,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DistanceTable {
    pub factors: Vec<FactorId>,
    /// For each state of their [`Pattern`](super::Pattern). Nothing if no plan visits it.
    pub distances: Vec<Option<u32>>,
}

/// One after the other, by their task's [`Packing`](super::Packing). As lists of numbers, they would take longer to read than to find.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct PackedStates(pub Vec<u64>);

impl Serialize for PackedStates {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let words = Vec::from_iter(self.0.iter().map(|word| word.to_le_bytes()));
        serializer.collect_str(&base64::display::Base64Display::new(words.as_flattened(), &BASE64_STANDARD))
    }
}

impl<'de> Deserialize<'de> for PackedStates {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = BASE64_STANDARD.decode(String::deserialize(deserializer)?).ok();
        match bytes.as_deref().map(<[u8]>::as_chunks) {
            Some((words, [])) => Ok(Self(words.iter().copied().map(u64::from_le_bytes).collect())),
            _ => Err(serde::de::Error::custom("expected words of 64 bits in Base64")),
        }
    }
}
