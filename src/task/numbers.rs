//! Numeric variables. Labels update them, and all else sees them only through comparisons, which are derived factors of two states.

use super::condition::{Cube, all_hold};
use super::expression::{Expression, Variable};
use super::slots::{Slots, Stored, WholeSum};
use super::{Change, FactorId, Label, Lists, State};
use crate::run::{Error, ErrorKind, Number, Result, approximate};

/// The local states of a comparison.
pub(crate) const HOLDS: State = State(0);
pub(crate) const FAILS: State = State(1);

/// It holds where the expression is above 0; or unless it is strict, at 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Comparison {
    pub factor: FactorId,
    pub expression: Expression,
    pub is_strict: bool,
}

/// An increase or an assignment. Both its amount and its condition are read in the state before the label. Where several
/// fire on one variable, all are increases.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Update {
    pub variable: Variable,
    pub is_increase: bool,
    pub amount: Expression,
    pub when: Cube,
}

/// A value that no state can hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overflow(pub Variable);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Numbers {
    /// As PDDL writes them.
    pub names: Vec<String>,
    /// By ascending factor.
    pub comparisons: Vec<Comparison>,
    /// Labels share them.
    pub updates: Vec<Update>,
    /// For each label its updates, with those of one variable in a row.
    of_labels: Lists<u32>,
    /// For each variable, the comparisons that read it.
    pub readers: Lists<u32>,
    slots: Slots,
    /// Of the comparisons and the updates, where they need no fractions.
    signs: Vec<Option<WholeSum>>,
    amounts: Vec<Option<WholeSum>>,
    /// For each factor up to the last comparison, which that is.
    positions: Vec<Option<u32>>,
}

impl Comparison {
    pub fn state_at<N: PartialOrd + Default>(&self, value: N) -> State {
        if value > N::default() || (!self.is_strict && value == N::default()) { HOLDS } else { FAILS }
    }
}

impl Numbers {
    /// With the words that the initial state ends in.
    pub fn new(
        variables: Vec<(String, Number)>,
        comparisons: Vec<Comparison>,
        updates: Vec<Update>,
        of_labels: Lists<u32>,
    ) -> Result<(Self, Vec<State>)> {
        let (names, initial): (Vec<String>, Vec<Number>) = variables.into_iter().unzip();
        let slots = Slots::new(&initial, updates.iter().map(|update| (update.variable, &update.amount)));
        let reads = comparisons.iter().zip(0..).flat_map(|(comparison, position)| {
            comparison.expression.variables().into_iter().map(move |variable| (variable, position))
        });
        let mut positions = vec![None; comparisons.last().map_or(0, |last| last.factor.index() + 1)];
        comparisons.iter().zip(0..).for_each(|(own, position)| positions[own.factor.index()] = Some(position));
        let numbers = Self {
            readers: Lists::new(names.len(), reads),
            signs: comparisons.iter().map(|comparison| slots.with_the_sign_of(&comparison.expression)).collect(),
            amounts: updates.iter().map(|update| slots.in_units_of(update.variable, &update.amount)).collect(),
            names,
            comparisons,
            updates,
            of_labels,
            slots,
            positions,
        };
        let mut words = Vec::new();
        for (variable, value) in initial.iter().enumerate() {
            let stored = numbers.slots.stored(variable, value).ok_or_else(|| numbers.error(Overflow(variable)))?;
            words.extend(numbers.slots.words(variable, stored, numbers.word_count()).map(|(_, word)| word));
        }
        Ok((numbers, words))
    }

    pub fn error(&self, Overflow(variable): Overflow) -> Error {
        let fault = "takes a value that is past the limit: 63 bits for its numerator, and for its denominator";
        Error::new(ErrorKind::Unsupported, format!("{} {fault}", self.names[variable]))
    }

    pub fn variable_count(&self) -> usize {
        self.names.len()
    }

    /// Of a state, after its factors.
    pub fn word_count(&self) -> usize {
        self.slots.word_count
    }

    /// Their positions in a state of this `length`.
    pub fn words_of(&self, variable: Variable, length: usize) -> std::ops::Range<usize> {
        self.slots.words_of(variable, length)
    }

    /// Its place among the comparisons, if it is one.
    pub fn position_of(&self, factor: FactorId) -> Option<usize> {
        self.positions.get(factor.index()).copied().flatten().map(|position| position as usize)
    }

    /// Their places among the updates. A label that another task has added has none.
    pub fn update_numbers(&self, label: Label) -> &[u32] {
        if label.index() < self.of_labels.count() { &self.of_labels[label.index()] } else { &[] }
    }

    pub fn updates_of(&self, label: Label) -> impl Iterator<Item = &Update> + Clone {
        self.update_numbers(label).iter().map(|&number| &self.updates[number as usize])
    }

    /// The same as [`Self::update_numbers`], for one variable after another.
    pub fn updates_by_variable(&self, label: Label) -> impl Iterator<Item = (Variable, &[u32])> {
        let variable_of = |number: u32| self.updates[number as usize].variable;
        let runs = self.update_numbers(label).chunk_by(move |&one, &next| variable_of(one) == variable_of(next));
        runs.map(move |run| (variable_of(run[0]), run))
    }

    pub fn value(&self, variable: Variable, state: &[State]) -> Number {
        self.slots.value(variable, state)
    }

    pub fn can_hold(&self, variable: Variable, value: &Number) -> bool {
        self.slots.stored(variable, value).is_some()
    }

    pub fn approximate(&self, variable: Variable, state: &[State]) -> f64 {
        self.slots.approximate(variable, state)
    }

    pub fn evaluate(&self, expression: &Expression, state: &[State]) -> Number {
        expression.value(&|variable| self.value(variable, state))
    }

    #[inline]
    fn outcome(&self, position: usize, state: &[State]) -> State {
        let comparison = &self.comparisons[position];
        match &self.signs[position] {
            Some(sum) => comparison.state_at(sum.value(state)),
            None => comparison.state_at(self.evaluate(&comparison.expression, state)),
        }
    }

    /// The state of a comparison, and the value of its expression. That is rounded only once, at the end.
    pub fn margin(&self, position: usize, state: &[State]) -> (State, f64) {
        let comparison = &self.comparisons[position];
        match &self.signs[position] {
            Some(sum) => {
                let value = sum.value(state);
                (comparison.state_at(value), value as f64 / sum.multiple.to_f64())
            }
            None => {
                let value = self.evaluate(&comparison.expression, state);
                (comparison.state_at(value.clone()), approximate(&value))
            }
        }
    }

    /// Sets all comparisons.
    pub fn compare(&self, state: &mut [State]) {
        for (position, comparison) in self.comparisons.iter().enumerate() {
            state[comparison.factor.index()] = self.outcome(position, state);
        }
    }

    /// The same for a state whose comparisons were right before the `label`. Those that change are added to `changes`.
    /// Returns how many it has looked at.
    pub fn compare_after(&self, label: Label, state: &mut [State], changes: &mut Vec<Change>) -> usize {
        let mut count = 0;
        for &position in self.updates_by_variable(label).flat_map(|(variable, _)| &self.readers[variable]) {
            let (factor, new) = (self.comparisons[position as usize].factor, self.outcome(position as usize, state));
            let old = std::mem::replace(&mut state[factor.index()], new);
            changes.extend((old != new).then_some((factor, old)));
            count += 1;
        }
        count
    }

    /// Adds the words that the label changes, with their positions in the state.
    pub fn words_after(
        &self,
        label: Label,
        state: &[State],
        words: &mut Vec<(FactorId, State)>,
    ) -> std::result::Result<(), Overflow> {
        for (variable, run) in self.updates_by_variable(label) {
            let value = self.updated(variable, run, state).ok_or(Overflow(variable))?;
            words.extend(self.slots.words(variable, value, state.len()).filter(|&(at, new)| state[at.index()] != new));
        }
        Ok(())
    }

    /// The exact value of a variable after these updates of it, of which all fire.
    pub fn value_after<'a>(
        variable: Variable,
        firing: impl Iterator<Item = &'a Update>,
        value_of: &impl Fn(Variable) -> Number,
    ) -> Number {
        firing.fold(value_of(variable), |value, Update { is_increase, amount, .. }| {
            if *is_increase { value + amount.value(value_of) } else { amount.value(value_of) }
        })
    }

    fn updated(&self, variable: Variable, run: &[u32], state: &[State]) -> Option<Stored> {
        let firing = run.iter().map(|&number| number as usize).filter(|&own| all_hold(&self.updates[own].when, state));
        if run.iter().any(|&number| self.amounts[number as usize].is_none()) {
            let firing = firing.map(|number| &self.updates[number]);
            return self.slots.stored(variable, &Self::value_after(variable, firing, &|read| self.value(read, state)));
        }
        Stored::of_units(firing.fold(self.slots.units(variable, state).into(), |units, number| {
            let amount = self.amounts[number].as_ref().map_or(0, |sum| sum.value(state));
            if self.updates[number].is_increase { units + amount } else { amount }
        }))
    }

    /// For each variable, whether a comparison depends on it. The others matter to the metric alone.
    pub fn are_compared(&self) -> Vec<bool> {
        let mut is_compared = Vec::from_iter((0..self.variable_count()).map(|own| !self.readers[own].is_empty()));
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for Update { variable, amount, .. } in &self.updates {
                for read in is_compared[*variable].then(|| amount.variables()).into_iter().flatten() {
                    has_grown |= !std::mem::replace(&mut is_compared[read], true);
                }
            }
        }
        is_compared
    }

    /// The same `numbers`, if any, with one more variable. It starts at 0, and some further labels add their `amounts` to it.
    pub fn with_tally(
        numbers: Option<&Self>,
        start: &[State],
        amounts: Vec<(Label, Number)>,
    ) -> Result<(Self, Vec<State>)> {
        let named = numbers.iter().flat_map(|own| {
            own.names.iter().enumerate().map(|(number, name)| (name.clone(), own.value(number, start)))
        });
        let variables = Vec::from_iter(named.chain([("the weight of violated preferences".into(), Number::ZERO)]));
        let (comparisons, mut updates) =
            numbers.map(|own| (own.comparisons.clone(), own.updates.clone())).unwrap_or_default();
        let old = numbers.iter().flat_map(|own| {
            (0..own.of_labels.count()).flat_map(|label| own.of_labels[label].iter().map(move |&update| (label, update)))
        });
        let mut entries = Vec::from_iter(old);
        for (label, amount) in amounts {
            entries.push((label.index(), updates.len() as u32));
            updates.push(Update {
                variable: variables.len() - 1,
                is_increase: true,
                amount: Expression::constant(amount),
                when: Vec::new(),
            });
        }
        let of_labels = Lists::new(entries.last().map_or(0, |last| last.0 + 1), entries.into_iter());
        Self::new(variables, comparisons, updates, of_labels)
    }

    /// The same with one more comparison, whose factor comes after the others'.
    pub fn with_comparison(&self, comparison: Comparison, start: &[State]) -> (Self, Vec<State>) {
        let variables = self.names.iter().enumerate().map(|(own, name)| (name.clone(), self.value(own, start)));
        let comparisons = self.comparisons.iter().cloned().chain([comparison]).collect();
        Self::new(variables.collect(), comparisons, self.updates.clone(), self.of_labels.clone())
            .expect("the values are those of a state")
    }
}
