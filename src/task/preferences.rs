//! Constraints that no factor follows: a plan may violate them at a price. They become factors only for the engines that need that, since
//! a task may have many thousands.

use super::circuit::{Circuit, Signal};
use super::constraint::{Constraint, TimedConstraint};
use super::{FactorId, Label, Lists, State};
use crate::run::Number;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stake {
    /// In the unit of all preferences.
    pub weight: u64,
    /// Otherwise the metric wants it violated.
    pub is_wanted: bool,
}

impl Stake {
    pub fn penalty(self, is_kept: bool) -> u64 {
        if is_kept == self.is_wanted { 0 } else { self.weight }
    }
}

/// It is kept where all its constraints are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Preference {
    pub constraints: Range<usize>,
    pub stake: Stake,
}

/// A preference in a precondition. A label pays it each time that it is applied where the formula holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Toll {
    pub formula: Signal,
    pub weight: u64,
}

/// What [`Preferences`] are made of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wishes {
    /// The constraints of each preference.
    pub preferences: Vec<(Vec<Constraint>, Stake)>,
    pub tolls: Vec<(Label, Toll)>,
    pub timed: Vec<TimedConstraint>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Preferences {
    pub circuit: Circuit,
    pub all: Vec<Preference>,
    /// What a weight of 1 adds to the metric. Where that is a sum, it is its unit too.
    pub unit: Number,
    /// Those of the preferences, and then the hard ones that have a time limit.
    pub constraints: Vec<Constraint>,
    pub timed: Vec<TimedConstraint>,
    /// By label.
    tolls: Lists<Toll>,
    /// For each constraint of a preference, which that is.
    pub(super) owners: Vec<u32>,
    /// By factor, the list of its first state and the end of those of all its states.
    lists_of_factors: Vec<Range<usize>>,
    /// For each of those, the leaves that hold in that state.
    leaves: Lists<Signal>,
    /// For each gate, the gates that have it as an input. Each is negated if that input is.
    pub(super) outputs: Lists<Signal>,
    /// For each gate, the constraints whose formula it is.
    pub(super) readers: Lists<u32>,
}

impl Preferences {
    pub fn new(circuit: Circuit, Wishes { preferences: given, tolls, timed }: Wishes, unit: Number) -> Self {
        let (mut all, mut constraints, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        for (own, stake) in given {
            let first = constraints.len();
            constraints.extend(own);
            owners.resize(constraints.len(), all.len() as u32);
            all.push(Preference { constraints: first..constraints.len(), stake });
        }
        constraints.extend(timed.iter().map(|own| own.constraint));
        // Building a circuit leaves gates behind that nothing reads.
        let mut is_read = vec![false; circuit.signals().count()];
        let formulas =
            constraints.iter().flat_map(|own| own.formulas).chain(tolls.iter().map(|(_, toll)| toll.formula));
        formulas.for_each(|formula| is_read[formula.gate()] = true);
        let label_count = tolls.iter().map(|(label, _)| label.index() + 1).max().unwrap_or(0);
        let tolls = Lists::new(label_count, tolls.iter().map(|&(label, toll)| (label.index(), toll)));
        for gate in Vec::from_iter(circuit.signals()).into_iter().rev() {
            let own = is_read[gate.gate()];
            circuit.inputs(gate).iter().for_each(|input| is_read[input.gate()] |= own);
        }
        let gates = circuit.signals().filter(|gate| is_read[gate.gate()]);
        let conditions =
            gates.clone().filter_map(|gate| Some((gate, circuit.condition(gate)?, circuit.condition(!gate)?)));
        let (mut lists_of_factors, mut list_count) = (Vec::<Range<usize>>::new(), 0);
        for (_, holds, fails) in conditions.clone() {
            lists_of_factors.resize(lists_of_factors.len().max(holds.factor.index() + 1), 0..0);
            if lists_of_factors[holds.factor.index()].is_empty() {
                let first = list_count;
                list_count += holds.states.len() + fails.states.len();
                lists_of_factors[holds.factor.index()] = first..list_count;
            }
        }
        let leaves = conditions.flat_map(|(gate, holds, _)| {
            let first = lists_of_factors[holds.factor.index()].start;
            holds.states.iter().map(move |state| (first + state.index(), gate))
        });
        let outputs = gates.flat_map(|gate| {
            circuit.inputs(gate).iter().map(move |input| (input.gate(), gate.being(!input.is_negated())))
        });
        let readers =
            constraints.iter().zip(0..).flat_map(|(own, number)| own.formulas.map(|formula| (formula.gate(), number)));
        let (leaves, outputs, readers) =
            (Lists::new(list_count, leaves), Lists::new(is_read.len(), outputs), Lists::new(is_read.len(), readers));
        Self { circuit, all, unit, constraints, timed, tolls, owners, lists_of_factors, leaves, outputs, readers }
    }

    /// The same with the hard constraints that have a time limit.
    pub fn with_timed(&self, timed: Vec<TimedConstraint>) -> Self {
        let given = self.all.iter().map(|own| (self.constraints_of(own).to_vec(), own.stake));
        Self::new(
            self.circuit.clone(),
            Wishes { preferences: given.collect(), tolls: self.tolls().collect(), timed },
            self.unit.clone(),
        )
    }

    /// Otherwise it has only hard constraints.
    pub fn has_weights(&self) -> bool {
        self.weights().next().is_some()
    }

    pub fn weights(&self) -> impl Iterator<Item = u64> {
        self.all.iter().map(|own| own.stake.weight).chain(self.tolls().map(|(_, toll)| toll.weight))
    }

    pub fn tolls(&self) -> impl Iterator<Item = (Label, Toll)> {
        Label::all(self.tolls.count()).flat_map(|label| self.tolls_of(label).iter().map(move |&toll| (label, toll)))
    }

    pub fn tolls_of(&self, label: Label) -> &[Toll] {
        if label.index() < self.tolls.count() { &self.tolls[label.index()] } else { &[] }
    }

    pub fn constraints_of(&self, preference: &Preference) -> &[Constraint] {
        &self.constraints[preference.constraints.clone()]
    }

    /// Nothing for a hard constraint.
    pub fn owner_of(&self, constraint: usize) -> Option<usize> {
        self.owners.get(constraint).map(|&owner| owner as usize)
    }

    pub fn stake_in(&self, constraint: usize) -> Option<Stake> {
        self.owner_of(constraint).map(|owner| self.all[owner].stake)
    }

    pub fn reads(&self, factor: FactorId) -> bool {
        self.lists_of_factors.get(factor.index()).is_some_and(|lists| !lists.is_empty())
    }

    /// For a factor that it [reads](Self::reads).
    pub(super) fn leaves_at(&self, factor: FactorId, state: State) -> &[Signal] {
        &self.leaves[self.lists_of_factors[factor.index()].start + state.index()]
    }
}
