//! A few factors, and numbers for the states of their product.

use super::{FactorId, State, Task};

/// A state's number has one digit for each factor, and the first factor's digit counts least.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub factors: Vec<FactorId>,
    /// What each digit counts.
    strides: Vec<usize>,
    /// The number of states.
    pub size: usize,
}

impl Pattern {
    /// Nothing if the numbers would not fit in 32 bits.
    pub fn new(task: &Task, factors: Vec<FactorId>) -> Option<Self> {
        let (mut strides, mut size) = (Vec::new(), 1u32);
        for &id in &factors {
            strides.push(size as usize);
            size = size.checked_mul(task.factor(id).size as u32)?;
        }
        Some(Self { factors, strides, size: size as usize })
    }

    pub fn strides(&self) -> impl Iterator<Item = (FactorId, usize)> + Clone {
        self.factors.iter().copied().zip(self.strides.iter().copied())
    }

    /// For a state of the whole task.
    pub fn number(&self, state: &[State]) -> usize {
        self.strides().map(|(id, stride)| stride * state[id.index()].index()).sum()
    }

    pub fn states_of(&self, task: &Task, number: usize) -> impl Iterator<Item = (FactorId, State)> {
        self.strides().map(move |(id, stride)| (id, State::new(number / stride % task.factor(id).size)))
    }

    pub fn is_goal(&self, task: &Task, number: usize) -> bool {
        self.states_of(task, number).all(|(id, state)| task.factor(id).is_goal(state))
    }
}
