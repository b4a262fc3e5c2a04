//! What labels do with one numeric variable.

use crate::run::Number;
use crate::task::{Label, Numbers, Relation, Task, Update, Variable, sorted_set};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Usage<'a> {
    /// Its preconditions that compare this variable alone: their places among the comparisons, and the label's loops there.
    conditions: Vec<(usize, &'a Relation)>,
    updates: &'a [u32],
}

/// For each variable, each with its labels.
pub(super) type Usages<'a> = Vec<IndexMap<Usage<'a>, Vec<Label>, FxBuildHasher>>;

/// Some of a usage's updates, and values of the other variables that they read.
pub(super) struct Situation<'a> {
    pub firing: Vec<&'a Update>,
    /// Each with the place of its value among those that it can have.
    pub others: Vec<(Variable, usize)>,
}

/// For each comparison, the variable that it reads, if that is just one.
pub(super) fn sole_variables(numbers: &Numbers) -> Vec<Option<Variable>> {
    let sole = |variables: Vec<Variable>| (variables.len() == 1).then(|| variables[0]);
    numbers.comparisons.iter().map(|comparison| sole(comparison.expression.variables())).collect()
}

pub(super) fn usages<'a>(task: &'a Task, numbers: &'a Numbers) -> Usages<'a> {
    let (sole, mut own) = (sole_variables(numbers), IndexMap::<Variable, Usage, FxBuildHasher>::default());
    let mut all: Usages = (0..numbers.variable_count()).map(|_| IndexMap::default()).collect();
    for label in task.labels() {
        for (factor, relation) in task.relations(label) {
            if let Some((position, variable)) = numbers.position_of(factor).and_then(|at| Some((at, sole[at]?))) {
                own.entry(variable).or_default().conditions.push((position, relation));
            }
        }
        numbers.updates_by_variable(label).for_each(|(variable, run)| own.entry(variable).or_default().updates = run);
        own.drain(..).for_each(|(variable, usage)| all[variable].entry(usage).or_default().push(label));
    }
    all
}

/// Each choice of one place for each of the `variables`, which have so many values.
pub(super) fn choices(variables: &[Variable], count_of: impl Fn(Variable) -> usize) -> Vec<Vec<(Variable, usize)>> {
    variables.iter().fold(vec![Vec::new()], |all, &variable| {
        let with_each =
            |so_far: Vec<_>| (0..count_of(variable)).map(move |at| [&so_far[..], &[(variable, at)]].concat());
        all.into_iter().flat_map(with_each).collect()
    })
}

impl Usage<'_> {
    fn others(&self, variable: Variable, numbers: &Numbers) -> Vec<Variable> {
        let read = self.updates.iter().flat_map(|&number| numbers.updates[number as usize].amount.variables());
        sorted_set(read.filter(|&other| other != variable))
    }

    pub fn situation_count(
        &self,
        variable: Variable,
        numbers: &Numbers,
        count_of: impl Fn(Variable) -> usize,
    ) -> usize {
        let conditional = self.updates.iter().filter(|&&number| !numbers.updates[number as usize].when.is_empty());
        conditional
            .map(|_| 2)
            .chain(self.others(variable, numbers).into_iter().map(count_of))
            .fold(1, usize::saturating_mul)
    }

    /// One in which more updates fire comes first, so the first whose conditions hold is the right one.
    pub fn situations<'n>(
        &self,
        variable: Variable,
        numbers: &'n Numbers,
        count_of: impl Fn(Variable) -> usize,
    ) -> Vec<Situation<'n>> {
        let mut subsets = vec![Vec::new()];
        for update in self.updates.iter().map(|&number| &numbers.updates[number as usize]) {
            let without = if update.when.is_empty() { Vec::new() } else { subsets.clone() };
            subsets.iter_mut().for_each(|firing| firing.push(update));
            subsets.extend(without);
        }
        let values = choices(&self.others(variable, numbers), count_of);
        let with_values = |firing: &Vec<&'n Update>| {
            Vec::from_iter(values.iter().map(|others| Situation { firing: firing.clone(), others: others.clone() }))
        };
        subsets.iter().flat_map(with_values).collect()
    }

    /// Nothing where a condition fails. `value_at` gives another variable's value at a place.
    pub fn successor(
        &self,
        (variable, value): (Variable, &Number),
        Situation { firing, others }: &Situation,
        numbers: &Numbers,
        value_at: impl Fn(Variable, usize) -> Number,
    ) -> Option<Number> {
        let value_of = &|read: Variable| {
            others.iter().find(|other| other.0 == read).map_or_else(|| value.clone(), |&(_, at)| value_at(read, at))
        };
        let holds = |&(position, loops): &(usize, &Relation)| {
            let comparison = &numbers.comparisons[position];
            loops.sources().contains(&comparison.state_at(comparison.expression.value(value_of)))
        };
        self.conditions.iter().all(holds).then(|| Numbers::value_after(variable, firing.iter().copied(), value_of))
    }
}
