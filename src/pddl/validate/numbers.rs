//! The values of functions in a state, and what a step does to them.

use crate::pddl::arithmetic::{Arithmetic, GroundFunction, Update};
use crate::pddl::lifted::{Lifted, Object};
use crate::run::{Error, ErrorKind, Number, Result};
use dashu_int::ops::BitTest;
use std::collections::BTreeMap;

/// Of a numerator and of a denominator. Squaring a number step after step would soon fill any memory.
const MAX_BITS: usize = 1 << 16;

/// An update with its amount in the state before the step.
#[derive(Clone)]
pub(super) struct ValueChange {
    pub target: GroundFunction,
    pub is_increase: bool,
    pub amount: Number,
}

#[derive(Clone)]
pub(super) struct Values<'a> {
    task: &'a Lifted<'a>,
    /// All others are as at the start.
    pub changed: BTreeMap<GroundFunction, Number>,
}

impl<'a> Values<'a> {
    pub fn initial(task: &'a Lifted<'a>) -> Self {
        Self { task, changed: BTreeMap::new() }
    }

    pub fn get(&self, ground: &GroundFunction) -> Option<&Number> {
        self.changed.get(ground).or_else(|| self.task.values.get(ground))
    }

    /// Fails with a function that has no value.
    fn of(&self, arithmetic: &Arithmetic, binding: &[Object]) -> std::result::Result<Number, GroundFunction> {
        arithmetic.value(binding, &|ground| self.get(ground))
    }

    /// Fails with a function that has no value.
    pub fn change_by(&self, update: &Update, binding: &[Object]) -> std::result::Result<ValueChange, GroundFunction> {
        let Update { target, is_increase, amount } = update;
        Ok(ValueChange { target: target.ground(binding), is_increase: *is_increase, amount: self.of(amount, binding)? })
    }

    pub fn change(&mut self, ValueChange { target, is_increase, amount }: &ValueChange) -> Result<()> {
        let value = self.get(target).filter(|_| *is_increase).map_or_else(|| amount.clone(), |old| old + amount);
        if value.numerator().bit_len().max(value.denominator().bit_len()) > MAX_BITS {
            let function = self.task.function_text(target);
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("{function} takes a value of over {MAX_BITS} bits"),
            ));
        }
        self.changed.insert(target.clone(), value);
        Ok(())
    }

    /// Of a plan of this `length` that ends here.
    pub fn metric(&self, length: usize) -> Number {
        let metric = self.task.metric.as_ref();
        metric
            .map_or(length.into(), |own| self.of(&own.expression, &[]).expect("the parser refuses one without a value"))
    }

    /// The lower the better.
    pub fn rank(&self) -> Number {
        if self.task.metric.as_ref().is_some_and(|metric| metric.maximises) { -self.metric(0) } else { self.metric(0) }
    }

    /// Those that make a difference to later steps.
    pub fn tracked(&self) -> Vec<(GroundFunction, Number)> {
        let tracked = self.changed.iter().filter(|(ground, _)| self.task.functions[ground.0].is_tracked);
        tracked.map(|(ground, value)| (ground.clone(), value.clone())).collect()
    }

    /// As `:init` would have it. Nothing without a value.
    pub fn text(&self, ground: &GroundFunction) -> Option<String> {
        Some(self.task.value_text(ground, self.get(ground)?))
    }
}

/// A function that is assigned to, and updated once more.
pub(super) fn clash_among(changes: &[ValueChange]) -> Option<&GroundFunction> {
    let mut is_only_increased = BTreeMap::new();
    let mut clashes = |change: &&ValueChange| {
        let earlier = is_only_increased.insert(change.target.clone(), change.is_increase);
        earlier.is_some_and(|earlier| !(earlier && change.is_increase))
    };
    changes.iter().find(&mut clashes).map(|change| &change.target)
}
