//! The constraints and preferences of PDDL 3, as they were written.

use super::arithmetic::FunctionId;
use super::formula::{Formula, Variables};
use super::term::{Object, Variable};
use super::written::Written;
use crate::run::Number;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Modality {
    AtEnd,
    Always,
    Sometime,
    AtMostOnce,
    SometimeBefore,
    SometimeAfter,
    Within(Number),
    AlwaysWithin(Number),
    /// `hold-during`; or without an end, `hold-after`.
    Hold(Number, Option<Number>),
}

impl Modality {
    /// The value of the first condition without which nothing can violate it. Nothing if it is violated unless something happens.
    pub fn trigger(&self) -> Option<bool> {
        match self {
            Self::AtEnd | Self::Always | Self::Hold(..) => Some(false),
            Self::Sometime | Self::Within(_) => None,
            Self::AtMostOnce | Self::SometimeBefore | Self::SometimeAfter | Self::AlwaysWithin(_) => Some(true),
        }
    }

    pub fn has_times(&self) -> bool {
        matches!(self, Self::Within(_) | Self::AlwaysWithin(_) | Self::Hold(..))
    }
}

/// It has to be kept for all values of the `variables`.
#[derive(Clone)]
pub(super) struct Constraint<'a> {
    pub place: &'a str,
    pub text: Written,
    pub modality: Modality,
    /// The second is false where the modality has only one.
    pub conditions: [Formula; 2],
    /// In a preference, those of its instances come first.
    pub variables: Vec<Variable>,
    pub declared: Variables,
}

impl Constraint<'_> {
    /// For these `values` of its variables.
    pub fn binding(&self, values: &[Object]) -> Vec<Object> {
        let mut binding = self.declared.unbound();
        self.variables.iter().zip(values).for_each(|(&variable, &value)| binding[variable] = value);
        binding
    }

    pub fn name(&self, values: &[Object], objects: &[String]) -> String {
        let binding = self.binding(values);
        self.text.name(&|variable| objects[binding[variable] as usize].clone())
    }
}

/// In a goal or among the constraints. Each of its instances adds 1 to the `counter` unless it keeps all the `constraints`.
#[derive(Clone)]
pub(super) struct Preference<'a> {
    pub counter: FunctionId,
    /// Of the `forall`s around it.
    pub variable_count: usize,
    pub constraints: Vec<Constraint<'a>>,
}

#[derive(Clone, Default)]
pub(super) struct Trajectory<'a> {
    pub hard: Vec<Constraint<'a>>,
    pub preferences: Vec<Preference<'a>>,
    /// For each name of a preference, the function that `is-violated` stands for. A preference in a precondition is an effect on that.
    pub counters: Vec<(String, FunctionId)>,
}

impl<'a> Trajectory<'a> {
    pub fn is_empty(&self) -> bool {
        self.hard.is_empty() && self.counters.is_empty()
    }

    /// The hard ones come first.
    pub fn constraints(&self) -> impl Iterator<Item = &Constraint<'a>> {
        self.hard.iter().chain(self.preferences.iter().flat_map(|own| &own.constraints))
    }

    /// Each with its variables.
    pub fn for_each_condition(&mut self, mut visit: impl FnMut(&mut Formula, &mut Variables)) {
        for own in self.hard.iter_mut().chain(self.preferences.iter_mut().flat_map(|own| &mut own.constraints)) {
            own.conditions.iter_mut().for_each(|condition| visit(condition, &mut own.declared));
        }
    }

    pub fn counts_with(&self, function: FunctionId) -> bool {
        self.counters.iter().any(|&(_, counter)| counter == function)
    }
}
