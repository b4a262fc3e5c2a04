//! Formulas over the states of factors, as a circuit of `and` gates whose inputs may be negated. Equal parts are one gate.

use super::{Condition, FactorId, State, sorted_set};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::ops::Not;

/// The value of a gate, or its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signal(u32);

impl Signal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    fn of(gate: usize) -> Self {
        Self(2 * gate as u32)
    }

    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Itself, or else its negation.
    pub fn being(self, value: bool) -> Self {
        Self(self.0 ^ u32::from(!value))
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        self.being(false)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Gate {
    /// Where it holds, and where it fails. The first has the fewer states.
    Leaf([Condition; 2]),
    All(Box<[Signal]>),
}

/// What a signal says.
pub(crate) enum Shape<'a> {
    Holds(&'a Condition),
    All(Vec<Signal>),
    Any(Vec<Signal>),
}

/// Each gate comes after its inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Circuit {
    gates: IndexSet<Gate, FxBuildHasher>,
}

impl Circuit {
    pub fn new() -> Self {
        Self { gates: [Gate::All([].into())].into_iter().collect() }
    }

    /// That a factor of this `size` is in one of the `states`.
    pub fn leaf(&mut self, factor: FactorId, states: impl IntoIterator<Item = State>, size: usize) -> Signal {
        let holds = Condition::new(factor, states);
        let fails = holds.negated(size);
        let is_positive = (holds.states.len(), &holds) < (fails.states.len(), &fails);
        let sides = if is_positive { [holds, fails] } else { [fails, holds] };
        if sides[0].states.is_empty() { Signal::FALSE } else { self.add(Gate::Leaf(sides)) }.being(is_positive)
    }

    /// Conditions on one factor become one.
    pub fn all(&mut self, parts: impl IntoIterator<Item = Signal>) -> Signal {
        let (mut leaves, mut inputs) = (Vec::new(), Vec::new());
        for part in parts.into_iter().flat_map(|part| self.conjuncts(part)) {
            match &self.gates[part.gate()] {
                Gate::Leaf([holds, _]) => leaves.push((holds.factor, part)),
                Gate::All(_) => inputs.push(part),
            }
        }
        inputs.extend(sorted_set(leaves).chunk_by(|one, next| one.0 == next.0).map(|run| self.joined(run)));
        let inputs = sorted_set(inputs);
        match inputs[..] {
            _ if inputs.contains(&Signal::FALSE) || inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Signal::FALSE,
            [only] => only,
            _ => self.add(Gate::All(inputs.into())),
        }
    }

    pub fn any(&mut self, parts: impl IntoIterator<Item = Signal>) -> Signal {
        !self.all(parts.into_iter().map(Not::not))
    }

    fn joined(&mut self, leaves: &[(FactorId, Signal)]) -> Signal {
        let ((factor, first), others) = (leaves[0], &leaves[1..]);
        if others.is_empty() {
            return first;
        }
        let states_of = |leaf: Signal| &self.condition(leaf).expect("it is a leaf").states;
        let is_shared = |state: &State| others.iter().all(|&(_, other)| states_of(other).binary_search(state).is_ok());
        let shared = Vec::from_iter(states_of(first).iter().copied().filter(is_shared));
        self.leaf(factor, shared, states_of(first).len() + states_of(!first).len())
    }

    fn add(&mut self, gate: Gate) -> Signal {
        Signal::of(self.gates.insert_full(gate).0)
    }

    /// The signal of each gate.
    pub fn signals(&self) -> impl Iterator<Item = Signal> + Clone + use<> {
        (0..self.gates.len()).map(Signal::of)
    }

    /// Nothing unless it is a leaf.
    pub fn condition(&self, signal: Signal) -> Option<&Condition> {
        if let Gate::Leaf(sides) = &self.gates[signal.gate()] {
            Some(&sides[usize::from(signal.is_negated())])
        } else {
            None
        }
    }

    /// Of its gate, whether the signal is negated or not.
    pub fn inputs(&self, signal: Signal) -> &[Signal] {
        if let Gate::All(inputs) = &self.gates[signal.gate()] { inputs } else { &[] }
    }

    pub fn shape(&self, signal: Signal) -> Shape<'_> {
        match self.condition(signal) {
            Some(condition) => Shape::Holds(condition),
            None if signal.is_negated() => Shape::Any(self.inputs(signal).iter().map(|&input| !input).collect()),
            None => Shape::All(self.inputs(signal).to_vec()),
        }
    }

    pub fn holds(&self, signal: Signal, state: &[State]) -> bool {
        let by_inputs = || self.inputs(signal).iter().all(|&input| self.holds(input, state)) != signal.is_negated();
        self.condition(signal).map_or_else(by_inputs, |condition| condition.holds(state))
    }

    /// The parts of an `and`, or else the signal itself.
    pub fn conjuncts(&self, signal: Signal) -> Vec<Signal> {
        if let Shape::All(parts) = self.shape(signal) { parts } else { vec![signal] }
    }

    /// Each is negated where the `signals` read it so. Ascending.
    pub fn leaves(&self, signals: &[Signal]) -> Vec<Signal> {
        let (mut leaves, mut pending) = (Vec::new(), signals.to_vec());
        while let Some(signal) = pending.pop() {
            leaves.extend(self.condition(signal).map(|_| signal));
            pending.extend(self.inputs(signal).iter().map(|input| input.being(!signal.is_negated())));
        }
        sorted_set(leaves)
    }

    /// The same with another signal for each leaf.
    pub fn substituted(&mut self, signal: Signal, new: &impl Fn(&mut Self, Signal) -> Signal) -> Signal {
        if self.condition(signal).is_some() {
            return new(self, signal);
        }
        let inputs = Vec::from(self.inputs(signal));
        let inputs = Vec::from_iter(inputs.into_iter().map(|input| self.substituted(input, new)));
        self.all(inputs).being(!signal.is_negated())
    }
}
